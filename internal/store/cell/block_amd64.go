//go:build !purego

package cell

import "golang.org/x/sys/cpu"

// readNarrow is readNarrowPortable, in assembly if the processor has the instructions.
func readNarrow(cells []Cell, packed *narrowBlock, pos Pos, widths fieldWidths) {
	if cpu.X86.HasBMI2 {
		readNarrowBMI2(cells, packed, pos, widths.step, widths.set, widths.count)
	} else {
		readNarrowPortable(cells, packed, pos, widths)
	}
}

//go:noescape
func readNarrowBMI2(cells []Cell, packed *narrowBlock, pos Pos, stepWidth, setWidth, countWidth uint)
