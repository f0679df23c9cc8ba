//go:build !purego

#include "textflag.h"

// func addScaledAVX(dst, src []float64, k float64)
TEXT ·addScaledAVX(SB), NOSPLIT, $0-56
	MOVQ         dst_base+0(FP), DI
	MOVQ         dst_len+8(FP), CX
	MOVQ         src_base+24(FP), SI
	VBROADCASTSD k+48(FP), Y0

four:
	CMPQ    CX, $4
	JB      one
	VMULPD  (SI), Y0, Y1
	VADDPD  (DI), Y1, Y1
	VMOVUPD Y1, (DI)
	ADDQ    $32, SI
	ADDQ    $32, DI
	SUBQ    $4, CX
	JMP     four

one:
	TESTQ  CX, CX
	JZ     done
	VMULSD (SI), X0, X1
	VADDSD (DI), X1, X1
	VMOVSD X1, (DI)
	ADDQ   $8, SI
	ADDQ   $8, DI
	DECQ   CX
	JMP    one

done:
	VZEROUPPER
	RET
