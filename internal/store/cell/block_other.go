//go:build !amd64 || purego

package cell

func readNarrow(cells []Cell, packed *narrowBlock, pos Pos, stepWidth, setWidth, countWidth uint) {
	readNarrowPlain(cells, packed, pos, stepWidth, setWidth, countWidth)
}
