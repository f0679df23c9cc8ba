package parse

import "bytes"

// Trim is bytes.TrimSpace, with a check for the usual case that can be inlined.
func Trim(field []byte) []byte {
	// Subtracting '!' wraps the bytes below it round to large ones, so that one
	// comparison finds visible ASCII.
	const visible = '~' - '!' + 1
	if len(field) > 0 && field[0]-'!' < visible && field[len(field)-1]-'!' < visible {
		return field
	}
	return bytes.TrimSpace(field)
}
