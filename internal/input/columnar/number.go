package columnar

import (
	"encoding/binary"
	"math"
	"strconv"

	"github.com/densitile/densitile/internal/input/table"
)

// A Kind says what the bits of a number mean.
type Kind uint8

// The kinds of number. The zero Kind is none.
const (
	Signed Kind = iota + 1
	Unsigned
	Float
)

// A Numeric is a type of little-endian binary number. Its methods take the number's bytes.
type Numeric struct {
	Kind Kind
	// Size is in bytes.
	Size int64
}

// IsValid reports whether the type is one that can be read.
func (n Numeric) IsValid() bool {
	return n.Kind != 0 && (n.Size == 1 && n.Kind != Float || n.Size == 2 || n.Size == 4 || n.Size == 8)
}

func (n Numeric) bits(raw []byte) uint64 {
	switch n.Size {
	case 8:
		return binary.LittleEndian.Uint64(raw)
	case 4:
		return uint64(binary.LittleEndian.Uint32(raw))
	case 2:
		return uint64(binary.LittleEndian.Uint16(raw))
	}
	return uint64(raw[0])
}

// Int returns a whole number. An unsigned one of 2^63 or more comes out negative.
func (n Numeric) Int(raw []byte) int64 {
	if n.Kind == Unsigned {
		return int64(n.bits(raw))
	}
	// Shifting the sign bit to the top and back fills the spare bits with it.
	spare := 64 - 8*n.Size
	return int64(n.bits(raw)) << spare >> spare
}

// Float returns a number of any kind.
func (n Numeric) Float(raw []byte) float64 {
	switch {
	case n.Kind == Signed:
		return float64(n.Int(raw))
	case n.Kind == Unsigned:
		return float64(n.bits(raw))
	case n.Size == 8:
		return math.Float64frombits(n.bits(raw))
	case n.Size == 4:
		return float64(math.Float32frombits(uint32(n.bits(raw))))
	}
	return Float16(uint16(n.bits(raw)))
}

// Append appends a number as text. The shortest text of a float32 is another
// float64, so exact asks for the longer text that is the same one.
func (n Numeric) Append(dst, raw []byte, exact bool) []byte {
	switch {
	case n.Kind == Signed:
		return strconv.AppendInt(dst, n.Int(raw), 10)
	case n.Kind == Unsigned:
		return strconv.AppendUint(dst, n.bits(raw), 10)
	case n.Size == 4 && !exact:
		return strconv.AppendFloat(dst, n.Float(raw), 'f', -1, 32)
	}
	return table.AppendFloat(dst, n.Float(raw))
}

// Float16 widens a number that has a sign, five bits of exponent and ten of fraction.
func Float16(bits uint16) float64 {
	sign := 1 - 2*float64(bits>>15)
	exponent := int(bits >> 10 & 31)
	fraction := float64(bits & 1023)
	switch {
	case exponent == 0:
		return sign * math.Ldexp(fraction, -24)
	case exponent < 31:
		return sign * math.Ldexp(1024+fraction, exponent-25)
	case fraction == 0:
		return sign * math.Inf(1)
	}
	return math.NaN()
}

// IsFinite relies on v-v being NaN for an infinity as well as for NaN.
func IsFinite(v float64) bool { return !math.IsNaN(v - v) }
