//go:build !purego

#include "textflag.h"

#define TERM(offset, sum) \
	VMOVUPS offset(SI), Y9; \
	VADDPS  offset(DX), Y9, Y9; \
	VMULPS  Y9, Y8, Y9; \
	VADDPS  Y9, sum, sum

// func convolveAVX(dst *[32]float32, src []float32, step int, weights []float32)
TEXT ·convolveAVX(SB), NOSPLIT, $0-64
	MOVQ  dst+0(FP), DI
	MOVQ  src_base+8(FP), SI     // goes forward from the first term
	MOVQ  step+32(FP), R9
	SHLQ  $2, R9
	MOVQ  weights_base+40(FP), BX
	MOVQ  weights_len+48(FP), CX
	SHRQ  $1, CX
	MOVQ  CX, AX
	IMULQ R9, AX
	LEAQ  (SI)(AX*2), DX         // and this back from the last

	VBROADCASTSS (BX)(CX*4), Y8
	VMULPS       (SI)(AX*1), Y8, Y0
	VMULPS       32(SI)(AX*1), Y8, Y1
	VMULPS       64(SI)(AX*1), Y8, Y2
	VMULPS       96(SI)(AX*1), Y8, Y3

pair:
	CMPQ         SI, DX
	JEQ          done
	VBROADCASTSS (BX), Y8
	TERM(0, Y0)
	TERM(32, Y1)
	TERM(64, Y2)
	TERM(96, Y3)
	ADDQ         R9, SI
	SUBQ         R9, DX
	ADDQ         $4, BX
	JMP          pair

done:
	VMOVUPS Y0, (DI)
	VMOVUPS Y1, 32(DI)
	VMOVUPS Y2, 64(DI)
	VMOVUPS Y3, 96(DI)
	VZEROUPPER
	RET
