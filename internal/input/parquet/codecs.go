package parquet

import (
	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/compress"
	"github.com/parquet-go/parquet-go/format"
)

// codecs returns the library's codecs, made to accept an empty page.
func codecs() []compress.Codec {
	var all []compress.Codec
	for code := format.Snappy; code <= format.Lz4Raw; code++ {
		all = append(all, acceptsEmpty{parquet.LookupCompressionCodec(code)})
	}
	return all
}

// An acceptsEmpty decodes no bytes as no bytes. A version 2 page of only nulls
// may have none, although that is not how its codec would write nothing.
type acceptsEmpty struct{ compress.Codec }

func (c acceptsEmpty) Decode(dst, src []byte) ([]byte, error) {
	if len(src) == 0 {
		return dst[:0], nil
	}
	return c.Codec.Decode(dst, src)
}
