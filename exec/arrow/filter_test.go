package arrow_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/arrow/memory"

	wherearrow "github.com/wherec/wherec/exec/arrow"
	"github.com/wherec/wherec/exec/column"
	"github.com/wherec/wherec/exec/internal/fixture"
	"github.com/wherec/wherec/exec/internal/kernel"
	"github.com/wherec/wherec/predicate"
)

var (
	int8s   = arrow.PrimitiveTypes.Int8
	int64s  = arrow.PrimitiveTypes.Int64
	texts   = arrow.BinaryTypes.String
	labels  = &arrow.DictionaryType{IndexType: int8s, ValueType: texts}
	nanos   = &arrow.TimestampType{Unit: arrow.Nanosecond}
	seconds = &arrow.TimestampType{Unit: arrow.Second, TimeZone: "Asia/Kolkata"}
)

func fromJSON(t testing.TB, mem memory.Allocator, dt arrow.DataType, text string) arrow.Array {
	t.Helper()
	a, _, err := array.FromJSON(mem, dt, strings.NewReader(text))
	if err != nil {
		t.Fatalf("%.80s as %s: %v", text, dt, err)
	}
	return a
}

// recordOf returns the record whose columns are x, y and so on.
func recordOf(columns ...arrow.Array) arrow.RecordBatch {
	var fields []arrow.Field
	for i, c := range columns {
		fields = append(fields, arrow.Field{Name: string(rune('x' + i)), Type: c.DataType(), Nullable: true})
	}
	return array.NewRecordBatch(arrow.NewSchema(fields, nil), columns, int64(columns[0].Len()))
}

func compile(t testing.TB, where string, record arrow.RecordBatch) *wherearrow.Filter {
	t.Helper()
	f, err := wherearrow.Compile(where, record.Schema())
	if err != nil {
		t.Fatalf("%s: %v", where, err)
	}
	return f
}

func passing(t *testing.T, where string, record arrow.RecordBatch) []int {
	t.Helper()
	mask, err := compile(t, where, record).Mask(nil, record)
	if err != nil {
		t.Fatalf("%s: %v", where, err)
	}
	return kernel.AppendRows[int](nil, mask)
}

func TestMeaning(t *testing.T) {
	for _, c := range []struct {
		dt          arrow.DataType
		rows, where string
		want        []int
	}{
		{arrow.PrimitiveTypes.Uint64, `[1, 18446744073709551615, 9223372036854775808]`, "x > 9223372036854775807", []int{1, 2}},
		{arrow.PrimitiveTypes.Uint64, `[1, 18446744073709551615]`, "x + 1 = 18446744073709551616", []int{1}},
		{arrow.PrimitiveTypes.Uint8, `[255, 127, null]`, "x > 200", []int{0}},
		{arrow.PrimitiveTypes.Float32, `[0.1, 0.5, "NaN"]`, "x IN (0.1, 0.5) OR x IS NULL", []int{1, 2}},
		{nanos, `[999, 1000, 1001, 2000]`, "x = TIMESTAMP '1970-01-01 00:00:00.000001'", []int{1, 2}},
		{nanos, `[-1, 0, 1]`, "x < TIMESTAMP '1970-01-01 00:00:00'", []int{0}},
		{seconds, `[0, 3600]`, "HOUR(x) = 1", []int{1}},
		{arrow.PrimitiveTypes.Date64, `["1969-12-31", "1970-01-01"]`, "x = '1969-12-31'", []int{0}},
		{arrow.Null, `[null, null]`, "x IS NULL", []int{0, 1}},
		{arrow.Null, `[null, null]`, "x = 1 OR x LIKE 'a%' OR NOT x OR x + 1 > 0 OR YEAR(x) = 1970 OR x IN ('a', 'b') OR x = x", nil},
		{arrow.Null, `[null, null]`, "COALESCE(x, 'a') = 'a' AND COALESCE(x, 2) = 2 AND x <=> NULL", []int{0, 1}},
		{labels, `["a", null, "b", "a"]`, "x <> 'b'", []int{0, 3}},
	} {
		if got := passing(t, c.where, recordOf(fromJSON(t, memory.DefaultAllocator, c.dt, c.rows))); !slices.Equal(got, c.want) {
			t.Errorf("%s on %s %s: got %v, want %v", c.where, c.dt, c.rows, got, c.want)
		}
	}
}

func TestBind(t *testing.T) {
	record := recordOf(fromJSON(t, memory.DefaultAllocator, int8s, "[1, 2, 3]"))
	f := compile(t, "x > ?", record)
	if _, err := f.Mask(nil, record); err == nil || !strings.Contains(err.Error(), "has no value") {
		t.Errorf("unbound: got %v", err)
	}
	for limit, want := range []uint64{0b111, 0b110, 0b100} {
		bound, err := f.Bind(limit)
		if err != nil {
			t.Fatal(err)
		}
		if mask, err := bound.Mask(nil, record); err != nil || mask[0] != want {
			t.Errorf("x > %d: got %b, %v", limit, mask, err)
		}
	}
}

func TestUnsupportedTypeIsAnErrorOnlyIfRead(t *testing.T) {
	for _, dt := range []arrow.DataType{
		arrow.ListOf(int8s), arrow.StructOf(), arrow.FixedWidthTypes.Duration_s, arrow.FixedWidthTypes.Time32s,
		&arrow.DictionaryType{IndexType: int8s, ValueType: arrow.FixedWidthTypes.Time32s},
		&arrow.DictionaryType{IndexType: int8s, ValueType: labels},
		&arrow.Decimal128Type{Precision: 38, Scale: math.MinInt32},
	} {
		schema := arrow.NewSchema([]arrow.Field{{Name: "x", Type: int8s}, {Name: "y", Type: dt}}, nil)
		if _, err := wherearrow.Compile("x = 1", schema); err != nil {
			t.Errorf("%s: %v", dt, err)
		}
		for _, where := range []string{"x = 1 OR y = 1", "x = 1 OR y LIKE 'a'", "x = 1 OR y"} {
			var fault *predicate.Error
			if _, err := wherearrow.Compile(where, schema); !errors.As(err, &fault) || !strings.HasPrefix(err.Error(), `1:10: column "y" has the Arrow type`) {
				t.Errorf("%s on %s: got %v", where, dt, err)
			}
		}
	}
}

func TestRecordMustMatchTheSchema(t *testing.T) {
	of := func(dt arrow.DataType) arrow.Array { return fromJSON(t, memory.DefaultAllocator, dt, "[1]") }
	f := compile(t, "x > 0 AND y IS NULL", recordOf(of(int64s), of(nanos)))
	renamed := arrow.NewSchema([]arrow.Field{{Name: "y", Type: nanos}, {Name: "y", Type: nanos}, {Name: "x", Type: nanos}}, nil)
	for want, record := range map[string]arrow.RecordBatch{
		"the record is nil":                   nil,
		`"y" is missing from the record`:      recordOf(of(int64s)),
		`"x" is int8, but the schema says`:    recordOf(of(int8s), of(nanos)),
		`"y" is timestamp[s, tz=Asia/Kolkata`: recordOf(of(int64s), of(seconds)),
		`"x" is timestamp[ns]`:                array.NewRecordBatch(renamed, []arrow.Array{of(nanos), of(nanos), of(nanos)}, 1),
	} {
		_, err := f.Record(nil, record)
		if _, ok := errors.AsType[*column.DataError](err); !ok || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func bufferOf[T int8 | int32 | int64](x ...T) *memory.Buffer {
	return memory.NewBufferBytes(kernel.LanesOf(x).Bytes)
}

// two returns an array of two rows without NULLs.
func two(dt arrow.DataType, dict *array.Data, buffers ...*memory.Buffer) *array.Data {
	return array.NewDataWithDictionary(dt, 2, append([]*memory.Buffer{nil}, buffers...), 0, 0, dict)
}

func TestMalformedBuffers(t *testing.T) {
	abc, view := memory.NewBufferBytes([]byte("abc")), arrow.BinaryTypes.StringView
	for i, c := range []struct {
		data *array.Data
		want string
	}{
		{two(int64s, nil), "too short"},
		{two(int64s, nil, bufferOf[int64](1)), "too short"},
		{two(arrow.FixedWidthTypes.Boolean, nil, nil), "too short"},
		{array.NewData(int8s, 2, []*memory.Buffer{nil, abc}, nil, 1, 0), "too short"},
		{array.NewData(int8s, 2, []*memory.Buffer{nil, abc}, nil, 0, 2), "too short"},
		{array.NewData(int8s, 2, []*memory.Buffer{nil, abc}, nil, 0, -1), "at offset -1"},
		{array.NewData(int8s, 2, []*memory.Buffer{nil, abc}, nil, 0, math.MaxInt), "at offset"},
		{two(texts, nil, bufferOf[int32](0, 1), abc), "too short"},
		{two(texts, nil, bufferOf[int32](0, 1, 4), abc), "do not ascend"},
		{two(texts, nil, bufferOf[int32](0, 9, 3), abc), "do not ascend"},
		{two(texts, nil, bufferOf[int32](-1, 1, 3), abc), "do not ascend"},
		{two(arrow.BinaryTypes.LargeString, nil, bufferOf[int64](0, 1<<32, 3), abc), "do not ascend"},
		{two(view, nil, bufferOf[int32](0, 0, 0, 0, 13, 0, 0, 0), abc), "view in row 1"},
		{two(view, nil, bufferOf[int32](0, 0, 0, 0, 13, 0, 7, 0), abc), "view in row 1"},
		{two(view, nil, bufferOf[int32](-1, 0, 0, 0, 0, 0, 0, 0), abc), "view in row 0"},
		{two(labels, nil, bufferOf[int8](0, 1)), "no dictionary"},
		{two(labels, two(int8s, nil, abc), bufferOf[int8](0, 1)), "no dictionary"},
		{two(labels, two(texts, nil, bufferOf[int32](0, 1, 4), abc), bufferOf[int8](0, 1)), "a dictionary that has offsets"},
		{two(labels, two(texts, nil, bufferOf[int32](0, 1, 3), abc), bufferOf[int8](0, 2)), "index 2 in row 1"},
		{two(labels, two(texts, nil, bufferOf[int32](0, 1, 3), abc), bufferOf[int8](-1, 0)), "index -1 in row 0"},
		{two(seconds, nil, bufferOf[int64](0, math.MinInt64)), "timestamp in row 1"},
	} {
		record := recordOf(raw{data: c.data})
		if mask, err := compile(t, "x IS NULL", record).Mask(nil, record); err == nil || !strings.Contains(err.Error(), c.want) || len(mask) > 0 {
			t.Errorf("case %d, %s: got %v, want %q", i, c.data.DataType(), err, c.want)
		}
	}
}

func TestLargeStringsPastThirtyTwoBits(t *testing.T) {
	if testing.Short() || math.MaxInt == math.MaxInt32 {
		t.Skip("reserves 2 GiB of addresses")
	}
	end := int64(1) << 31
	bytes := make([]byte, end+3) // all but one page stay untouched
	copy(bytes[end:], "abc")
	record := recordOf(raw{data: two(arrow.BinaryTypes.LargeString, nil, bufferOf(0, end, end+3), memory.NewBufferBytes(bytes))})
	if got := passing(t, "x = 'abc'", record); !slices.Equal(got, []int{1}) {
		t.Errorf("got %v", got)
	}
}

func TestConcurrentUse(t *testing.T) {
	const where = "i1 > 0 OR d1 < d2 OR s1 LIKE '%ab%' OR t1 > t2"
	m := maker{fixture.New(1)}
	schema := m.schema()
	shared, _ := m.record(schema, 500)
	f := compile(t, where, shared)
	var group sync.WaitGroup
	for range 4 {
		own, _ := m.record(schema, 300)
		for _, record := range []arrow.RecordBatch{own, shared} {
			want := passing(t, where, record)
			group.Go(func() {
				for range 50 {
					if mask, err := f.Mask(nil, record); err != nil || !slices.Equal(kernel.AppendRows[int](nil, mask), want) {
						t.Errorf("the rows differ: %v", err)
					}
				}
			})
		}
	}
	group.Wait()
}

// sample returns a column of each type that is converted differently, and a predicate that reads it.
func sample(t testing.TB, rows int, try func(name string, f *wherearrow.Filter, record arrow.RecordBatch)) {
	for cells, types := range map[string][]arrow.DataType{
		`1,200,null,7`: {
			int64s, arrow.PrimitiveTypes.Uint8, arrow.PrimitiveTypes.Float32, arrow.FixedWidthTypes.Float16,
			&arrow.Decimal128Type{Precision: 9, Scale: 2}, &arrow.Decimal256Type{Precision: 50, Scale: 2},
		},
		`true,false,null,true`:                        {arrow.FixedWidthTypes.Boolean},
		`"2024-01-01",null,"1960-05-05","2001-02-03"`: {nanos, &arrow.TimestampType{Unit: arrow.Second}, arrow.PrimitiveTypes.Date64},
		`"a",null,"more than twelve bytes",""`:        {texts, labels, arrow.BinaryTypes.LargeString, arrow.BinaryTypes.StringView},
	} {
		for _, dt := range types {
			whole := fromJSON(t, memory.DefaultAllocator, dt, "["+strings.Repeat(cells+",", rows/4)+cells+"]")
			record := recordOf(array.NewSlice(whole, 3, int64(3+rows)))
			first, _, _ := strings.Cut(strings.ReplaceAll(cells, `"`, "'"), ",")
			try(dt.String(), compile(t, "x = "+first, record), record)
		}
	}
}

func TestMaskDoesNotAllocate(t *testing.T) {
	sample(t, 10000, func(name string, f *wherearrow.Filter, record arrow.RecordBatch) {
		var mask []uint64
		allocs := testing.AllocsPerRun(20, func() { mask, _ = f.Mask(mask, record) })
		if allocs > 0 || kernel.Count(mask) < 2500 {
			t.Errorf("%s: %v allocations for %d rows", name, allocs, kernel.Count(mask))
		}
	})
}

func BenchmarkMask(b *testing.B) {
	const rows = 1 << 16
	sample(b, rows, func(name string, f *wherearrow.Filter, record arrow.RecordBatch) {
		b.Run(fmt.Sprintf("%.16s", name), func(b *testing.B) {
			b.ReportAllocs()
			var mask []uint64
			for b.Loop() {
				mask, _ = f.Mask(mask, record)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N)/rows, "ns/row")
		})
	})
}
