//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// This is readNarrowPortable (block.go) with two instructions of BMI2, which
// the Go compiler does not use unless GOAMD64 is v3 or later:
//
//	SHRXQ n, src, dst    dst = src >> n
//	BZHIQ n, src, dst    dst = the lowest n bits of src
//
// Both take n from any register, so the loop needs no masks and keeps all its
// values in registers. BenchmarkReadNarrow shows the gain. Operands read left
// to right, with the destination last. The compiler writes go_asm.h, which
// gives the size of a Cell and the offsets of its fields.
//
// Nothing here checks bounds. The caller ensures that there are at most
// BlockSize cells, and that the widths add up to at most bitpack.MaxWidth.

// func readNarrowBMI2(cells []Cell, packed *narrowBlock, pos Pos, stepWidth, setWidth, countWidth uint)
TEXT ·readNarrowBMI2(SB), NOSPLIT, $0-64
	MOVQ  cells_base+0(FP), DI   // DI: the cell to fill
	MOVQ  cells_len+8(FP), CX    // CX: the number of cells left
	MOVQ  packed+24(FP), SI      // SI: the packed bytes
	MOVQ  pos+32(FP), R8         // R8: the position so far
	MOVQ  stepWidth+40(FP), R9
	MOVQ  setWidth+48(FP), R10
	MOVQ  countWidth+56(FP), R11
	LEAQ  (R9)(R10*1), R12
	ADDQ  R11, R12               // R12: the width of a whole cell
	XORQ  BX, BX                 // BX: the bit at which the cell starts
	TESTQ CX, CX
	JZ    done

cell:
	// AX = the word at byte BX/8, shifted right by BX%8: the cell's fields.
	MOVQ  BX, AX
	SHRQ  $3, AX
	MOVL  BX, DX
	ANDL  $7, DX
	SHRXQ DX, (SI)(AX*1), AX

	// The first field is the step from the last position.
	BZHIQ R9, AX, DX
	ADDQ  DX, R8
	MOVQ  R8, Cell_Pos(DI)

	// The second is the set.
	SHRXQ R9, AX, AX
	BZHIQ R10, AX, DX
	MOVW  DX, Cell_Set(DI)

	// The third is the count less one.
	SHRXQ R10, AX, AX
	BZHIQ R11, AX, AX
	INCQ  AX
	MOVQ  AX, Cell_Count(DI)

	// Go on to the next cell.
	ADDQ R12, BX
	ADDQ $Cell__size, DI
	DECQ CX
	JNZ  cell

done:
	RET
