package parquet_test

import (
	"encoding/binary"
	"slices"
	"testing"

	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
)

// withFooter returns a file whose metadata a function has changed.
func withFooter(t *testing.T, data []byte, change func(*format.FileMetaData)) []byte {
	end := len(data) - 8
	start := end - int(binary.LittleEndian.Uint32(data[end:]))
	var meta format.FileMetaData
	check(t, thrift.Unmarshal(new(thrift.CompactProtocol), data[start:end], &meta))
	change(&meta)
	footer, err := thrift.Marshal(new(thrift.CompactProtocol), &meta)
	check(t, err)
	return slices.Concat(data[:start], footer, binary.LittleEndian.AppendUint32(nil, uint32(len(footer))), []byte("PAR1"))
}

// Polars 1.44 counts a dictionary column's NULLs once for each page, which can add up to all its rows.
func TestACountOfNullsThatTheBoundsContradictLosesNoRow(t *testing.T) {
	data, rows := randomFile(t, 1, 2, 100)
	for _, excess := range []int64{0, 20} {
		file, err := open(withFooter(t, data, func(meta *format.FileMetaData) {
			for _, g := range meta.RowGroups {
				for i := range g.Columns {
					if s := &g.Columns[i].MetaData.Statistics; s.MaxValue != nil {
						s.NullCount = g.NumRows + excess
					}
				}
			}
		}))
		check(t, err)
		for _, where := range []string{"i32 IS NOT NULL", "i32 > 0", "text >= ''"} {
			wantRows(t, where, file, rows)
		}
	}
}
