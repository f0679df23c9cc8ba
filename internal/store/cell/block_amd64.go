//go:build !purego

package cell

import "golang.org/x/sys/cpu"

func readNarrow(cells []Cell, packed *narrowBlock, pos Pos, stepWidth, setWidth, countWidth uint) {
	if cpu.X86.HasBMI2 {
		readNarrowBMI2(cells, packed, pos, stepWidth, setWidth, countWidth)
	} else {
		readNarrowPlain(cells, packed, pos, stepWidth, setWidth, countWidth)
	}
}

//go:noescape
func readNarrowBMI2(cells []Cell, packed *narrowBlock, pos Pos, stepWidth, setWidth, countWidth uint)
