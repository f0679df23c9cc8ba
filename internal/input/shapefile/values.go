package shapefile

import (
	"bytes"
	"fmt"
	"strconv"

	"github.com/densitile/densitile/internal/input/parse"
	"github.com/densitile/densitile/internal/input/table"
)

// appendDate turns 20240301 into 2024-03-01. A null is all zeros.
func appendDate(dst, value []byte) []byte {
	if len(bytes.Trim(value, "0*")) == 0 {
		return dst
	}
	if len(value) != len("20240301") || len(bytes.Trim(value, "0123456789")) > 0 {
		return append(dst, value...)
	}
	return fmt.Appendf(dst, "%s-%s-%s", value[:4], value[4:6], value[6:])
}

// appendLogical appends nothing for a null, which is a question mark.
func appendLogical(dst []byte, letter byte) []byte {
	switch letter {
	case 'T', 't', 'Y', 'y', '1':
		return append(dst, "true"...)
	case 'F', 'f', 'N', 'n', '0':
		return append(dst, "false"...)
	}
	return dst
}

// appendNumber turns 12.500000 and 1.25e+001 into 12.5. A null is asterisks, or the lowest float64.
func appendNumber(dst, value []byte) []byte {
	const lowest = -1e308
	if value[0] == '*' || parse.IsMissing(value) {
		return dst
	}
	if bytes.IndexByte(value, ',') >= 0 { // Some writers follow their locale. None groups thousands.
		value = bytes.ReplaceAll(value, []byte(","), []byte("."))
	}
	whole, fraction, _ := bytes.Cut(value, []byte("."))
	if len(bytes.Trim(fraction, "0")) == 0 { // An id may have more digits than a float64 keeps.
		if n, err := strconv.ParseInt(string(whole), 10, 64); err == nil {
			return strconv.AppendInt(dst, n, 10)
		}
	}
	v, ok := parse.Float(value)
	switch {
	case !ok:
		return append(dst, value...)
	case v < lowest:
		return dst
	}
	return table.AppendFloat(dst, v)
}
