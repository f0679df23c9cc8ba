//go:build !purego

#include "textflag.h"

// func prefixAVX2(a, b []byte) int
// a and b have the same length, of at least 32.
TEXT ·prefixAVX2(SB), NOSPLIT, $0-56
	MOVQ a_base+0(FP), SI
	MOVQ b_base+24(FP), DI
	MOVQ a_len+8(FP), DX
	SUBQ $32, DX          // the offset of the last 32 bytes
	XORQ AX, AX           // the offset

loop:
	VMOVDQU   (SI)(AX*1), Y0
	VPCMPEQB  (DI)(AX*1), Y0, Y0
	VPMOVMSKB Y0, CX      // a bit for each equal byte
	INCL      CX          // This is zero if all are equal. Otherwise its lowest set bit is the first difference.
	JNZ       differs
	ADDQ      $32, AX
	CMPQ      AX, DX
	JLT       loop

	// The last 32 bytes may overlap those before them.
	MOVQ      DX, AX
	VMOVDQU   (SI)(AX*1), Y0
	VPCMPEQB  (DI)(AX*1), Y0, Y0
	VPMOVMSKB Y0, CX
	INCQ      CX          // If all are equal, this sets bit 32.

differs:
	BSFQ CX, CX
	ADDQ CX, AX
	MOVQ AX, ret+48(FP)
	VZEROUPPER
	RET
