//go:build !amd64 || purego

package cell

func readNarrow(cells []Cell, packed *narrowBlock, pos Pos, widths fieldWidths) {
	readNarrowPortable(cells, packed, pos, widths)
}
