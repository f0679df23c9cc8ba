//go:build !purego

#include "textflag.h"

#define CONSTANT(value, register) \
	MOVQ $value, AX; \
	VMOVQ AX, X0; \
	VBROADCASTSD X0, register

// TERMS adds to the sums of two bins the terms whose offsets are the halves of AX.
#define TERMS(first, second) \
	MOVL   AX, R10; \
	SHRQ   $32, AX; \
	VADDPD (DX)(R10*1), first, first; \
	VADDPD (DX)(AX*1), second, second

// FACTORS loads the factors of two bins, whose totals are the halves of AX.
#define FACTORS(pair) \
	MOVL    AX, R10; \
	SHRQ    $32, AX; \
	VMOVSD  (R13)(R10*8), pair; \
	VMOVHPD (R13)(AX*8), pair, pair

// FADE multiplies every channel of four bins by their factors.
#define FADE(factors) \
	VMULPD factors, Y0, Y0; \
	VMULPD factors, Y1, Y1; \
	VMULPD factors, Y2, Y2; \
	VMULPD factors, Y3, Y3

// CHANNEL rounds one channel of four bins, each times its factor, to whole numbers.
#define CHANNEL(y, factors, x) \
	VMULPD      factors, y, y; \
	VADDPD      Y11, y, y; \
	VANDPD      Y6, y, y; \
	VCVTTPD2DQY y, x

// func meanAVX2(pixels []uint32, values []float64, cover []uint8, tables []termTable, factors []float64) (done int)
//
// DI is pixels, R9 is cover, R13 is factors, BX is the first of the four bins in hand, and R8 is
// where the last whole four end. SI walks the values of the first of the four,
// up to CX, while DX walks the tables of the classes.
TEXT ·meanAVX2(SB), NOSPLIT, $0-128
	MOVQ  pixels_base+0(FP), DI
	MOVQ  pixels_len+8(FP), R8
	ANDQ  $-4, R8
	MOVQ  values_base+24(FP), SI
	MOVQ  cover_base+48(FP), R9
	MOVQ  tables_len+80(FP), R11
	MOVQ  factors_base+96(FP), R13
	SHLQ  $3, R11           // the bytes of one bin's values
	LEAQ  (R11)(R11*2), R12 // and of three
	CONSTANT(0x3f70101010101010, Y9)  // 1/255
	CONSTANT(0x406fe00000000000, Y10) // 255
	CONSTANT(0x3fe0000000000000, Y11) // 1/2
	CONSTANT(0xffffff00ffffff00, Y13) // the bits that no index into a table has
	VMULPD Y11, Y9, Y12               // the least alpha that shows
	XORQ   BX, BX

four:
	CMPQ   BX, R8
	JGE    done
	VXORPD Y0, Y0, Y0 // the sum of the terms of each of four bins
	VXORPD Y1, Y1, Y1
	VXORPD Y2, Y2, Y2
	VXORPD Y3, Y3, Y3
	VXORPD Y7, Y7, Y7 // the four sums of their values
	MOVQ   tables_base+72(FP), DX
	LEAQ   (SI)(R11*1), CX

class:
	VMOVSD      (SI), X4
	VMOVHPD     (SI)(R11*1), X4, X4
	VMOVSD      (SI)(R11*2), X5
	VMOVHPD     (SI)(R12*1), X5, X5
	VINSERTF128 $1, X5, Y4, Y4
	VADDPD      Y4, Y7, Y7
	VCVTTPD2DQY Y4, X4
	VPTEST      X13, X4
	JNZ         done // One of the values is too large for the table.
	VPSLLD      $5, X4, X4 // A term is 32 bytes.
	VMOVQ       X4, AX
	TERMS(Y0, Y1)
	VPEXTRQ     $1, X4, AX
	TERMS(Y2, Y3)
	ADDQ        $(256*32), DX
	ADDQ        $8, SI
	CMPQ        SI, CX
	JNE         class
	ADDQ        R12, SI

	// Transpose: from a register for each bin to one for each channel.
	VUNPCKLPD  Y1, Y0, Y4
	VUNPCKHPD  Y1, Y0, Y5
	VUNPCKLPD  Y3, Y2, Y6
	VUNPCKHPD  Y3, Y2, Y3
	VPERM2F128 $0x20, Y6, Y4, Y0
	VPERM2F128 $0x20, Y3, Y5, Y1
	VPERM2F128 $0x31, Y6, Y4, Y2
	VPERM2F128 $0x31, Y3, Y5, Y3

	// Multiply by the factor of the total, and fade by the cover.
	VCVTTPD2DQY Y7, X7
	VMOVQ       X7, AX
	FACTORS(X4)
	VPEXTRQ     $1, X7, AX
	FACTORS(X5)
	VINSERTF128 $1, X5, Y4, Y7
	FADE(Y7)
	VPMOVZXBD (R9)(BX*1), X7
	VCVTDQ2PD X7, Y7
	VMULPD    Y9, Y7, Y7
	FADE(Y7)

	// Round as paint.Color.NRGBA does, and pack the channels into pixels.
	VCMPPD  $0x1d, Y12, Y3, Y6 // alpha is at least the least
	VDIVPD  Y3, Y10, Y7
	CHANNEL(Y0, Y7, X0)
	CHANNEL(Y1, Y7, X1)
	CHANNEL(Y2, Y7, X2)
	CHANNEL(Y3, Y10, X3)
	VPSLLD  $8, X1, X1
	VPSLLD  $16, X2, X2
	VPSLLD  $24, X3, X3
	VPOR    X1, X0, X0
	VPOR    X3, X2, X2
	VPOR    X2, X0, X0
	VMOVDQU X0, (DI)(BX*4)
	ADDQ    $4, BX
	JMP     four

done:
	VZEROUPPER
	MOVQ BX, done+120(FP)
	RET
