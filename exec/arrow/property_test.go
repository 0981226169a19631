package arrow_test

import (
	"encoding/binary"
	"math"
	"math/big"
	"slices"
	"testing"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/arrow/memory"
	"github.com/shopspring/decimal"

	"github.com/wherec/wherec/exec"
	wherearrow "github.com/wherec/wherec/exec/arrow"
	"github.com/wherec/wherec/exec/internal/fixture"
	"github.com/wherec/wherec/planner/value"
)

// A maker lays out random arrays byte by byte, as the format allows and Arrow's builders never
// do: at any offset, without padding or alignment, and with junk under the NULLs.
type maker struct{ fixture.Gen }

func pick[T any](m maker, from ...T) T { return from[m.IntN(len(from))] }

func (m maker) integerType() arrow.DataType {
	p := arrow.PrimitiveTypes
	return pick(m, p.Int8, p.Int16, p.Int32, p.Int64, p.Uint8, p.Uint16, p.Uint32, p.Uint64)
}

func (m maker) dataType(t value.Type) arrow.DataType {
	scale := pick[int32](m, 0, 2, 2, 2, -3, -18, -30, 18, 19, 38, 45)
	return pick(m, map[value.Type][]arrow.DataType{
		value.Boolean: {arrow.FixedWidthTypes.Boolean},
		value.Bigint:  {m.integerType()},
		value.Decimal: {
			&arrow.Decimal32Type{Precision: 9, Scale: scale}, &arrow.Decimal64Type{Precision: 18, Scale: scale},
			&arrow.Decimal128Type{Precision: 38, Scale: scale}, &arrow.Decimal128Type{Precision: 38, Scale: scale},
			&arrow.Decimal256Type{Precision: 76, Scale: scale},
		},
		value.Double:    {arrow.FixedWidthTypes.Float16, arrow.PrimitiveTypes.Float32, arrow.PrimitiveTypes.Float64},
		value.Text:      {arrow.BinaryTypes.String, arrow.BinaryTypes.LargeString, arrow.BinaryTypes.StringView},
		value.Date:      {arrow.PrimitiveTypes.Date32, arrow.PrimitiveTypes.Date64},
		value.Timestamp: {&arrow.TimestampType{Unit: arrow.TimeUnit(m.IntN(4)), TimeZone: pick(m, "", "UTC", "+05:30")}},
	}[t]...)
}

func (m maker) junk(n int) []byte {
	b := make([]byte, n)
	for i := range b {
		b[i] = byte(m.Uint32())
	}
	return b
}

func (m maker) buffer(b []byte) *memory.Buffer {
	skew := pick(m, 0, 0, 0, 1, 4)
	return memory.NewBufferBytes(slices.Clip(append(make([]byte, skew, skew+len(b)+16), b...)[skew:]))
}

func (m maker) bitmap(offset, n int, bit func(int) bool) *memory.Buffer {
	b := m.junk((offset + n + 7) / 8)
	for i := range n {
		at := offset + i
		b[at/8] &^= 1 << (at % 8)
		if bit(i) {
			b[at/8] |= 1 << (at % 8)
		}
	}
	return m.buffer(b)
}

// littleEndian returns n in two's complement, cut to a width, and the number that those bytes hold.
func littleEndian(n *big.Int, width int, signed bool) ([]byte, *big.Int) {
	modulus := new(big.Int).Lsh(big.NewInt(1), uint(8*width))
	n = new(big.Int).Mod(n, modulus)
	b := n.FillBytes(make([]byte, width))
	slices.Reverse(b)
	if signed && b[width-1] >= 0x80 {
		n.Sub(n, modulus)
	}
	return b, n
}

func int64Bytes(n int64, width int) []byte {
	return binary.LittleEndian.AppendUint64(nil, uint64(n))[:width]
}

// cell returns the bytes of a random value of a fixed-width type, and what they mean.
func (m maker) cell(dt arrow.DataType, wildness int) ([]byte, value.Value) {
	width := dt.(arrow.FixedWidthDataType).BitWidth() / 8
	n, _, _ := m.Value(value.Bigint, wildness).Scaled()
	switch dt := dt.(type) {
	case *arrow.Float16Type:
		h := pick(m, 0, 0x3c00, 0xc000, 0x4200, 1, 0x83ff, 0x7c00, 0xfc00, 0x7e00, m.IntN(1<<16))
		f := math.Ldexp(float64(1024+h&1023), h>>10&31-25)
		switch h >> 10 & 31 {
		case 0:
			f = math.Ldexp(float64(h&1023), -24)
		case 31:
			f = math.Inf(1)
			if h&1023 != 0 {
				f = math.NaN()
			}
		}
		return int64Bytes(int64(h), 2), value.OfFloat(math.Copysign(f, float64(int16(h))))
	case *arrow.Float32Type:
		f := float32(m.Value(value.Double, wildness).Float())
		return int64Bytes(int64(math.Float32bits(f)), 4), value.OfFloat(float64(f))
	case *arrow.Float64Type:
		v := m.Value(value.Double, wildness)
		return int64Bytes(int64(math.Float64bits(v.Float())), 8), v
	case *arrow.Date32Type, *arrow.Date64Type:
		v := m.Value(value.Date, wildness)
		n, _, _ = v.Scaled()
		if width == 8 {
			n = n*86400e3 + pick(m, 0, 0, m.Int64N(86400e3))
		}
		return int64Bytes(n, width), v
	case *arrow.TimestampType:
		n, _, _ = m.Value(value.Timestamp, wildness).Scaled()
		if dt.Unit == arrow.Nanosecond {
			n %= 9e15
			return int64Bytes(n*1000+pick[int64](m, 0, 1, 999), 8), value.OfTimestamp(n)
		}
		micros := dt.Unit.Multiplier().Microseconds()
		return int64Bytes(n/micros, 8), value.OfTimestamp(n / micros * micros)
	case arrow.DecimalType:
		units := big.NewInt(n)
		if wildness == 3 && m.IntN(4) == 0 {
			units.Lsh(units, pick[uint](m, 20, 60, 64, 127, 180)).Sub(units, big.NewInt(m.Int64N(2)))
		}
		b, units := littleEndian(units, width, true)
		return b, value.OfDecimal(decimal.NewFromBigInt(units, -dt.GetScale()))
	}
	signed := arrow.IsSignedInteger(dt.ID())
	if !signed && wildness == 0 {
		n = max(n, -n)
	}
	b, units := littleEndian(big.NewInt(n), width, signed)
	if units.IsInt64() {
		return b, value.OfInt(units.Int64())
	}
	return b, value.OfDecimal(decimal.NewFromBigInt(units, 0))
}

// array returns n random rows of a type, and what they mean.
func (m maker) array(dt arrow.DataType, n int) (*array.Data, []value.Value) {
	offset, wildness, share := pick(m, 0, 0, 64, 8, m.IntN(100)), m.IntN(4), pick(m, 0, 0, 0.1, 0.1, 0.5, 1)
	values, valid, nulls := make([]value.Value, n), make([]bool, n), 0
	var dict *array.Data
	var entries []value.Value
	if dt, ok := dt.(*arrow.DictionaryType); ok {
		dict, entries = m.array(dt.ValueType, pick(m, 0, 1, 5, 5, 100, 250, 1000))
		entries = entries[:min(len(entries), 1<<min(dt.BitWidth()-1, 20)*pick(m, 1, 2))]
		if arrow.IsSignedInteger(dt.IndexType.ID()) {
			entries = entries[:min(len(entries), 1<<min(dt.BitWidth()-1, 20))]
		}
	}
	for i := range valid {
		valid[i] = m.Float64() >= share && (dict == nil || len(entries) > 0)
		if !valid[i] {
			nulls++
		}
	}
	buffers := []*memory.Buffer{m.bitmap(offset, n, func(i int) bool { return valid[i] })}
	if nulls == 0 && m.IntN(2) == 0 {
		buffers[0] = nil
	}
	switch dt.ID() {
	case arrow.BOOL:
		buffers = append(buffers, m.bitmap(offset, n, func(i int) bool {
			values[i] = m.Value(value.Boolean, 0)
			return values[i].Bool()
		}))
	case arrow.STRING, arrow.LARGE_STRING:
		width, text := dt.Layout().Buffers[1].ByteWidth, m.junk(m.IntN(9))
		offsets := append(make([]byte, offset*width), int64Bytes(int64(len(text)), width)...)
		for i := range values {
			values[i] = m.Value(value.Text, wildness)
			text = append(text, values[i].Text()...)
			offsets = append(offsets, int64Bytes(int64(len(text)), width)...)
		}
		buffers = append(buffers, m.buffer(offsets), m.buffer(text))
	case arrow.STRING_VIEW:
		views, texts := m.junk(16*offset), [2][]byte{}
		for i := range values {
			values[i] = m.Value(value.Text, wildness)
			text, k := values[i].Text(), m.IntN(2)
			view := slices.Concat(int64Bytes(int64(len(text)), 4), []byte(text), make([]byte, 12))[:16]
			if !valid[i] {
				view = m.junk(16)
			} else if len(text) > 12 {
				copy(view[8:], int64Bytes(int64(len(texts[k]))<<32|int64(k), 8))
				texts[k] = append(texts[k], text...)
			}
			views = append(views, view...)
		}
		buffers = append(buffers, m.buffer(views), m.buffer(texts[0]), m.buffer(texts[1]))
	default:
		width, tidy := dt.(arrow.FixedWidthDataType).BitWidth()/8, m.IntN(2) == 0
		cells := m.junk(width * offset)
		for i := range values {
			cell := make([]byte, width)
			switch {
			case !valid[i] && tidy:
			case !valid[i]:
				cell = m.junk(width)
			case dict != nil:
				k := m.IntN(len(entries))
				cell, values[i] = int64Bytes(int64(k), width), entries[k]
			default:
				cell, values[i] = m.cell(dt, wildness)
			}
			cells = append(cells, cell...)
		}
		buffers = append(buffers, m.buffer(cells))
	}
	for i := range values {
		if !valid[i] {
			values[i] = value.Value{}
		}
	}
	return array.NewDataWithDictionary(dt, n, buffers, pick(m, nulls, array.UnknownNullCount), offset, dict), values
}

func (m maker) schema() *arrow.Schema {
	var fields []arrow.Field
	for _, c := range fixture.Schema() {
		dt := m.dataType(c.Type)
		if m.IntN(4) == 0 {
			dt = &arrow.DictionaryType{IndexType: m.integerType(), ValueType: dt}
		}
		fields = append(fields, arrow.Field{Name: c.Name, Type: dt, Nullable: true})
	}
	return arrow.NewSchema(fields, nil)
}

func (m maker) record(schema *arrow.Schema, n int) (arrow.RecordBatch, [][]value.Value) {
	var arrays []arrow.Array
	var columns [][]value.Value
	for _, field := range schema.Fields() {
		data, values := m.array(field.Type, n)
		arrays, columns = append(arrays, raw{data: data}), append(columns, values)
	}
	return array.NewRecordBatch(schema, arrays, int64(n)), columns
}

// raw is an array that none of Arrow's own checks has seen.
type raw struct {
	arrow.Array
	data arrow.ArrayData
}

func (r raw) Data() arrow.ArrayData    { return r.data }
func (r raw) DataType() arrow.DataType { return r.data.DataType() }
func (r raw) Len() int                 { return r.data.Len() }
func (r raw) Retain()                  {}

// checkMask holds a filter's mask equal to the scalar evaluator on the predicate as written.
func checkMask(t *testing.T, text string, f *wherearrow.Filter, record arrow.RecordBatch, columns [][]value.Value) {
	t.Helper()
	oracle, err := exec.CompileExpression(text, fixture.Schema(), exec.WithoutRewrites())
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	n, plan := int(record.NumRows()), oracle.Plan()
	mask, err := f.Mask(nil, record)
	if err != nil || len(mask) != (n+63)/64 {
		t.Fatalf("%s: %d words for %d rows, %v", text, len(mask), n, err)
	}
	reads := make([]value.Value, len(plan.Reads))
	for i := range 64 * len(mask) {
		var want value.Value
		if i < n {
			for k, read := range plan.Reads {
				reads[k] = columns[read.Column][i]
			}
			want, _ = plan.Root.Eval(reads)
		}
		if got := mask[i/64]>>(i%64)&1 != 0; got != want.Bool() {
			t.Fatalf("%s: row %d of %d is %v for %v\n%s", text, i, n, got, reads, record.Schema())
		}
	}
}

func TestMaskEqualsScalarEvaluator(t *testing.T) {
	for seed := range uint64(100) {
		m := maker{fixture.New(seed)}
		n, trials := [...]int{70, 1, 64, 129, 300, 0, 63, 200}[seed%8], 25
		if seed%50 == 7 {
			n, trials = 8192+m.IntN(200), 5
		}
		schema := m.schema()
		record, columns := m.record(schema, n)
		other, otherColumns := m.record(schema, 90) // what scratch keeps from one record must not matter to the next
		var texts []string
		for range trials {
			texts = append(texts, m.Predicate(1+m.IntN(3)))
		}
		for i, field := range schema.Fields() { // random predicates are blunt about single values
			if n > 0 {
				texts = append(texts, field.Name+pick(m, " = ", " < ", " >= ")+pick(m, columns[i]...).SQL())
			}
		}
		for _, text := range texts {
			f, err := wherearrow.Compile(text, schema, exec.WithKernels(pick(m, exec.Kernels()...)))
			if _, limit := exec.Compile(text, fixture.Schema()); limit != nil && err != nil {
				continue // a value that no literal can spell
			} else if err != nil {
				t.Fatalf("%s: %v", text, err)
			}
			checkMask(t, text, f, other, otherColumns)
			checkMask(t, text, f, record, columns)
		}
	}
}
