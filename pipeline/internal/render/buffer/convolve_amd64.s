//go:build !purego

#include "textflag.h"

// This is convolvePlain, eight values at a time; read that first. It does the
// same operations in the same order, and never fuses a multiplication with an
// addition, so the two agree to the bit.
//
// In Go's assembly the destination comes last. A Y register holds eight float32
// values, which take 32 bytes, so a strip is four registers.
//
//	DI     dst
//	SI     the strip "before", which moves forward from the first term
//	DX     the strip "after", which moves back from the last term
//	R9     the step, in bytes
//	BX     the weight that SI and DX share
//	Y0-Y3  the 32 sums
//	Y8     eight copies of the weight
//	Y9     a temporary

// ADD_PAIR does sum += weight * (before + after) for the eight values that lie
// offset bytes into the strips.
#define ADD_PAIR(offset, sum) \
	VMOVUPS offset(SI), Y9; \
	VADDPS  offset(DX), Y9, Y9; \
	VMULPS  Y9, Y8, Y9; \
	VADDPS  Y9, sum, sum

// func convolveAVX(dst *[32]float32, src []float32, step int, weights []float32)
TEXT ·convolveAVX(SB), NOSPLIT, $0-64
	MOVQ  dst+0(FP), DI
	MOVQ  src_base+8(FP), SI
	MOVQ  step+32(FP), R9
	SHLQ  $2, R9                 // A float32 is four bytes.
	MOVQ  weights_base+40(FP), BX
	MOVQ  weights_len+48(FP), CX
	SHRQ  $1, CX                 // CX is the index of the middle weight.
	MOVQ  CX, AX
	IMULQ R9, AX                 // AX is the bytes from the first term to the middle one.
	LEAQ  (SI)(AX*2), DX         // The last term is twice as far.

	// Start each sum with its middle term, which has no partner.
	VBROADCASTSS (BX)(CX*4), Y8
	VMULPS       (SI)(AX*1), Y8, Y0
	VMULPS       32(SI)(AX*1), Y8, Y1
	VMULPS       64(SI)(AX*1), Y8, Y2
	VMULPS       96(SI)(AX*1), Y8, Y3

	// Add the other terms in pairs, from the outside in, until SI and DX meet.
pair:
	CMPQ         SI, DX
	JEQ          done
	VBROADCASTSS (BX), Y8
	ADD_PAIR(0, Y0)
	ADD_PAIR(32, Y1)
	ADD_PAIR(64, Y2)
	ADD_PAIR(96, Y3)
	ADDQ         R9, SI
	SUBQ         R9, DX
	ADDQ         $4, BX
	JMP          pair

done:
	VMOVUPS Y0, (DI)
	VMOVUPS Y1, 32(DI)
	VMOVUPS Y2, 64(DI)
	VMOVUPS Y3, 96(DI)

	// Go's own code uses SSE, which is slow while the upper halves of the Y registers are in use.
	VZEROUPPER
	RET
