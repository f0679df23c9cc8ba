//go:build !purego

#include "textflag.h"

#define TERM(offset, sum) \
	VMULPD offset(AX), Y8, Y9; \
	VADDPD Y9, sum, sum

// func convolveAVX(dst, src []float64, step int, weights []float64)
TEXT ·convolveAVX(SB), NOSPLIT, $0-80
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), R8
	MOVQ src_base+24(FP), SI
	MOVQ step+48(FP), R9

sixteen:
	SUBQ   $16, R8
	JB     done
	MOVQ   SI, AX
	MOVQ   weights_base+56(FP), BX
	MOVQ   weights_len+64(FP), CX
	VXORPD Y0, Y0, Y0
	VXORPD Y1, Y1, Y1
	VXORPD Y2, Y2, Y2
	VXORPD Y3, Y3, Y3

weight:
	VBROADCASTSD (BX), Y8
	TERM(0, Y0)
	TERM(32, Y1)
	TERM(64, Y2)
	TERM(96, Y3)
	LEAQ         (AX)(R9*8), AX
	ADDQ         $8, BX
	DECQ         CX
	JNZ          weight

	VMOVUPD Y0, (DI)
	VMOVUPD Y1, 32(DI)
	VMOVUPD Y2, 64(DI)
	VMOVUPD Y3, 96(DI)
	ADDQ    $128, SI
	ADDQ    $128, DI
	JMP     sixteen

done:
	VZEROUPPER
	RET
