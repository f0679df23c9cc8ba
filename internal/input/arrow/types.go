package arrow

import (
	"slices"
	"time"

	"github.com/densitile/densitile/internal/input/columnar"
	"github.com/densitile/densitile/internal/input/flatbuf"
	"github.com/densitile/densitile/internal/input/table"
)

// A kind is a member of the union Type in Arrow's Schema.fbs.
type kind byte

const (
	nullKind kind = iota + 1
	intKind
	floatKind
	binaryKind
	textKind
	boolKind
	decimalKind
	dateKind
	timeKind
	timestampKind
	intervalKind
	listKind
	structKind
	unionKind
	fixedBinaryKind
	fixedListKind
	mapKind
	durationKind
	largeBinaryKind
	largeTextKind
	largeListKind
	runEndKind
	binaryViewKind
	textViewKind
	listViewKind
	largeListViewKind

	lastKind = largeListViewKind
)

// The slots of the kinds' parameters. The first is a width, a unit or a mode.
const (
	firstParameter = 0
	intIsSigned    = 1
	decimalPlaces  = 1
	decimalBits    = 2
	timestampZone  = 1
)

var (
	int32Type = columnar.Numeric{Kind: columnar.Signed, Size: 4}
	int64Type = columnar.Numeric{Kind: columnar.Signed, Size: 8}

	// ticks are the units of time, by their codes.
	ticks = [...]time.Duration{time.Second, time.Millisecond, time.Microsecond, time.Nanosecond}
)

// A dataType says how the values of a field are stored, and what they mean.
type dataType struct {
	kind    kind
	buffers int

	// Values of a fixed size have either a valid number or a format.
	size   int64
	number columnar.Numeric
	format func(dst, raw []byte) []byte
	zone   string

	// Strings and lists have offsets of some type, or else all have one length.
	offset columnar.Numeric
	length int64
}

// parseType returns a type. One whose parameters make no sense is laid out as its kind is, but cannot be read.
func parseType(k kind, parameters flatbuf.Table, version int64) dataType {
	var t dataType
	switch k {
	case nullKind, runEndKind: // These have no buffers.
	case structKind:
		t = dataType{buffers: 1}
	case fixedListKind:
		t = dataType{buffers: 1, length: max(parameters.Int32(firstParameter, 0), 0)}
	case boolKind, binaryViewKind, textViewKind, mapKind:
		t = dataType{buffers: 2}
	case listKind:
		t = dataType{buffers: 2, offset: int32Type}
	case largeListKind:
		t = dataType{buffers: 2, offset: int64Type}
	case binaryKind, textKind, listViewKind:
		t = dataType{buffers: 3, offset: int32Type}
	case largeBinaryKind, largeTextKind, largeListViewKind:
		t = dataType{buffers: 3, offset: int64Type}
	case unionKind:
		t = unionType(parameters, version)
	default:
		t = fixedSizeType(k, parameters)
		t.buffers = 2
	}
	t.kind = k
	return t
}

// indexType returns the type of a dictionary's indices.
func indexType(parameters flatbuf.Table) dataType {
	t := parseType(intKind, parameters, 0)
	if !parameters.Exists() {
		t.number = int32Type
		t.size = int32Type.Size
	}
	return t
}

func unionType(parameters flatbuf.Table, version int64) dataType {
	t := dataType{buffers: 1}
	if isDense := parameters.Uint16(firstParameter, 0) != 0; isDense {
		t.buffers++
	}
	if hasValidity := version == version4; hasValidity {
		t.buffers++
	}
	return t
}

func fixedSizeType(k kind, parameters flatbuf.Table) dataType {
	switch k {
	case intKind:
		number := columnar.Numeric{Kind: columnar.Unsigned, Size: parameters.Int32(firstParameter, 0) / 8}
		if parameters.Bool(intIsSigned) {
			number.Kind = columnar.Signed
		}
		return numberType(number)
	case floatKind: // Its precision is 0 for two bytes, 1 for four and 2 for eight.
		return numberType(columnar.Numeric{Kind: columnar.Float, Size: 2 << parameters.Uint16(firstParameter, 0)})
	case durationKind: // Parquet keeps a duration as a plain number too.
		return numberType(int64Type)
	case fixedBinaryKind:
		format := func(dst, raw []byte) []byte { return append(dst, raw...) }
		return dataType{size: max(parameters.Int32(firstParameter, 0), 0), format: format}
	case decimalKind:
		return decimalType(parameters)
	case intervalKind:
		return intervalType(parameters)
	case dateKind:
		return dateType(parameters)
	case timeKind:
		return timeType(parameters)
	case timestampKind:
		return timestampType(parameters)
	}
	return dataType{}
}

func numberType(number columnar.Numeric) dataType { return dataType{size: number.Size, number: number} }

func decimalType(parameters flatbuf.Table) dataType {
	const (
		defaultBits = 128
		mostBits    = 256
	)
	bits := parameters.Int32(decimalBits, defaultBits)
	places := int(parameters.Int32(decimalPlaces, 0))
	if bits <= 0 || bits > mostBits {
		return dataType{}
	}
	return dataType{size: bits / 8, format: func(dst, raw []byte) []byte {
		bigEndian := slices.Clone(raw)
		slices.Reverse(bigEndian)
		return columnar.AppendDecimal(dst, columnar.BigInt(bigEndian), places)
	}}
}

func intervalType(parameters flatbuf.Table) dataType {
	const (
		months = iota
		daysAndMilliseconds
	)
	switch parameters.Uint16(firstParameter, months) {
	case months:
		return dataType{size: 4, format: func(dst, raw []byte) []byte {
			return columnar.AppendInterval(dst, int32Type.Int(raw), 0, 0)
		}}
	case daysAndMilliseconds:
		return dataType{size: 8, format: func(dst, raw []byte) []byte {
			return columnar.AppendInterval(dst, 0, int32Type.Int(raw), int32Type.Float(raw[4:])/1e3)
		}}
	}
	return dataType{size: 16, format: func(dst, raw []byte) []byte { // months, days and nanoseconds
		return columnar.AppendInterval(dst, int32Type.Int(raw), int32Type.Int(raw[4:]), int64Type.Float(raw[8:])/1e9)
	}}
}

func dateType(parameters flatbuf.Table) dataType {
	const (
		days = iota
		milliseconds
	)
	if parameters.Uint16(firstParameter, milliseconds) == days {
		return dataType{size: 4, format: func(dst, raw []byte) []byte {
			return columnar.AppendDay(dst, int32Type.Int(raw))
		}}
	}
	return dataType{size: 8, format: func(dst, raw []byte) []byte {
		return columnar.SinceEpoch(int64Type.Int(raw), time.Millisecond).AppendFormat(dst, time.DateOnly)
	}}
}

func timeType(parameters flatbuf.Table) dataType {
	const milliseconds = 1
	unit := parameters.Uint16(firstParameter, milliseconds)
	if unit >= int64(len(ticks)) {
		return dataType{}
	}
	stored := int64Type
	if unit <= milliseconds {
		stored = int32Type
	}
	return dataType{size: stored.Size, format: func(dst, raw []byte) []byte {
		return columnar.SinceEpoch(stored.Int(raw), ticks[unit]).AppendFormat(dst, table.ClockLayout)
	}}
}

// timestampType reads a timestamp as it is stored. One with a zone, whichever that is, is stored in UTC.
func timestampType(parameters flatbuf.Table) dataType {
	unit := parameters.Uint16(firstParameter, 0)
	if unit >= int64(len(ticks)) {
		return dataType{}
	}
	return dataType{size: 8, zone: string(parameters.Bytes(timestampZone)), format: func(dst, raw []byte) []byte {
		return table.AppendTime(dst, columnar.SinceEpoch(int64Type.Int(raw), ticks[unit]))
	}}
}
