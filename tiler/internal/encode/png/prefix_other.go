//go:build !amd64 || purego

package png

func commonPrefix(a, b []byte) int { return portablePrefix(a, b) }
