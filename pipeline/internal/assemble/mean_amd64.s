//go:build !purego

#include "textflag.h"

#define CONSTANT(value, register) \
	MOVQ $value, AX; \
	VMOVQ AX, X0; \
	VBROADCASTSD X0, register

// func meanAVX2(pixels []uint32, values []float64, cover []uint8, terms [][256]paint.Color) (done int)
TEXT ·meanAVX2(SB), NOSPLIT, $0-104
	MOVQ pixels_base+0(FP), DI
	MOVQ pixels_len+8(FP), R8
	MOVQ values_base+24(FP), SI
	MOVQ cover_base+48(FP), R9
	MOVQ terms_base+72(FP), R10
	MOVQ terms_len+80(FP), R11
	CONSTANT(0x3ff0000000000000, Y8)  // 1
	CONSTANT(0x3f70101010101010, Y9)  // 1/255
	CONSTANT(0x406fe00000000000, Y10) // 255
	CONSTANT(0x3fe0000000000000, Y11) // 1/2
	VMULPD Y11, Y9, Y12               // the least alpha that shows
	VXORPD Y13, Y13, Y13
	XORQ   BX, BX

bin:
	CMPQ   BX, R8
	JGE    done
	VXORPD Y0, Y0, Y0 // the sum of the terms
	XORQ   R12, R12   // and of the values
	MOVQ   R10, DX
	MOVQ   R11, CX

class:
	VCVTTSD2SIQ (SI), AX
	CMPQ        AX, $256
	JAE         done // It is not in the table.
	ADDQ        AX, R12
	SHLQ        $5, AX
	VADDPD      (DX)(AX*1), Y0, Y0
	ADDQ        $8, SI
	ADDQ        $(256*32), DX
	DECQ        CX
	JNZ         class

	// Divide by the total, and fade by the cover. An empty bin becomes NaN.
	VCVTSI2SDQ   R12, X13, X1
	VDIVSD       X1, X8, X1
	VBROADCASTSD X1, Y1
	VMULPD       Y1, Y0, Y0
	MOVBLZX      (R9)(BX*1), AX
	VCVTSI2SDQ   AX, X13, X1
	VMULSD       X9, X1, X1
	VBROADCASTSD X1, Y1
	VMULPD       Y1, Y0, Y0

	// paint.Color.NRGBA
	VPERMPD      $0xff, Y0, Y2
	VDIVSD       X2, X10, X1
	VBROADCASTSD X1, Y1
	VBLENDPD     $8, Y10, Y1, Y1
	VMULPD       Y1, Y0, Y0
	VADDPD       Y11, Y0, Y0
	VCMPPD       $0x1d, Y12, Y2, Y2 // alpha is at least that, and not NaN
	VANDPD       Y2, Y0, Y0
	VCVTTPD2DQY  Y0, X0
	VPACKUSDW    X0, X0, X0
	VPACKUSWB    X0, X0, X0
	VMOVD        X0, (DI)(BX*4)
	INCQ         BX
	JMP          bin

done:
	VZEROUPPER
	MOVQ BX, done+96(FP)
	RET
