//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// func readNarrowBMI2(cells []Cell, packed *narrowBlock, pos Pos, stepWidth, setWidth, countWidth uint)
TEXT ·readNarrowBMI2(SB), NOSPLIT, $0-64
	MOVQ  cells_base+0(FP), DI
	MOVQ  cells_len+8(FP), CX
	MOVQ  packed+24(FP), SI
	MOVQ  pos+32(FP), R8
	MOVQ  stepWidth+40(FP), R9
	MOVQ  setWidth+48(FP), R10
	MOVQ  countWidth+56(FP), R11
	LEAQ  (R9)(R10*1), R12
	ADDQ  R11, R12           // the width of a cell
	XORQ  BX, BX             // and the bit that it starts at
	TESTQ CX, CX
	JZ    done

cell:
	MOVQ  BX, AX
	SHRQ  $3, AX
	MOVL  BX, DX
	ANDL  $7, DX
	SHRXQ DX, (SI)(AX*1), AX
	BZHIQ R9, AX, DX
	ADDQ  DX, R8
	MOVQ  R8, Cell_Pos(DI)
	SHRXQ R9, AX, AX
	BZHIQ R10, AX, DX
	MOVW  DX, Cell_Set(DI)
	SHRXQ R10, AX, AX
	BZHIQ R11, AX, AX
	INCQ  AX
	MOVQ  AX, Cell_Count(DI)
	ADDQ  R12, BX
	ADDQ  $Cell__size, DI
	DECQ  CX
	JNZ   cell

done:
	RET
