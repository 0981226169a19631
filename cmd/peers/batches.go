package main

import (
	"math"
	"math/bits"
	"slices"
	"time"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/arrow/decimal128"
	"github.com/apache/arrow-go/v18/arrow/memory"

	"github.com/wherec/wherec/exec"
	wherearrow "github.com/wherec/wherec/exec/arrow"
	"github.com/wherec/wherec/exec/column"
)

func batches(d *data) ([]table, error) {
	l := d.lineitem()
	plain := l.batch(d.rows)
	compact, err := column.NewTable(plain)
	if err != nil {
		return nil, err
	}
	record := l.record()
	return tabled(table{
		title: "Batches in memory, one thread", unit: time.Nanosecond, per: d.rows, least: 2, mean: 4,
		note: "ns a row, and the ratio to DuckDB, whose fixed cost for a query is taken off. The targets are for the first column. " +
			"The kernels' columns read a column.Table. Slices are []int64, []float64 and []string, which the Go loop reads too. " +
			"Arrow has int64, decimal128, date32 and utf8, with dictionaries for flag and shipmode.",
	}, func(t *table, c condition) {
		var engines []engine
		for _, kernels := range slices.Backward(exec.Kernels()) {
			engines = append(engines, engine{name: kernels + " kernels", job: counting(c.sql, compact.Batches(), exec.WithKernels(kernels))})
		}
		t.add(c.name, append(engines,
			engine{name: "slices", job: counting(c.sql, []column.Batch{plain})},
			engine{name: "Arrow", job: countingArrow(c.sql, record)},
			d.duck.scan("lineitem", c.sql),
			engine{name: "Go loop", role: reference, job: func() (int, error) { return c.loop(l), nil }})...)
	}), d.loadDuck("lineitem", 1)
}

func large(d *data) ([]table, error) {
	compact, err := d.large()
	if err != nil {
		return nil, err
	}
	return tabled(table{
		title: "Ten times the rows, one thread", unit: time.Nanosecond, per: copies * d.rows, least: 2, mean: 4,
		note: "ns a row, and the ratio to DuckDB. Both hold ten separate copies of the rows.",
	}, func(t *table, c condition) {
		t.add(c.name, engine{name: "wherec", job: counting(c.sql, compact.Batches())}, d.duck.scan("large", c.sql))
	}), d.loadDuck("large", copies)
}

func counting(where string, batches []column.Batch, options ...exec.Option) job {
	f, err := exec.Compile(where, schema, options...)
	if err != nil {
		return failing(err)
	}
	return func() (total int, err error) {
		for _, b := range batches {
			n, err := f.Count(b)
			if err != nil {
				return 0, err
			}
			total += n
		}
		return total, nil
	}
}

func countingArrow(where string, record arrow.RecordBatch) job {
	f, err := wherearrow.Compile(where, record.Schema())
	if err != nil {
		return failing(err)
	}
	var mask []uint64
	return func() (n int, err error) {
		mask, err = f.Mask(mask, record)
		for _, word := range mask {
			n += bits.OnesCount64(word)
		}
		return n, err
	}
}

// record returns the table in the types that a Parquet reader would give it.
func (l *lineitem) record() arrow.RecordBatch {
	mem, n := memory.DefaultAllocator, len(l.price)
	ints := func(x []int64) arrow.Array { return build(array.NewInt64Builder(mem), x, nil) }
	money := func(x []int64) arrow.Array {
		b := array.NewDecimal128Builder(mem, &arrow.Decimal128Type{Precision: 12, Scale: 2})
		return build(b, tabulate(n, func(i int) decimal128.Num { return decimal128.FromI64(x[i]) }), nil)
	}
	dates := func(x []int64) arrow.Array {
		return build(array.NewDate32Builder(mem), tabulate(n, func(i int) arrow.Date32 { return arrow.Date32(x[i]) }), nil)
	}
	labels := func(x []string) arrow.Array {
		var distinct []string
		codes := tabulate(n, func(i int) int32 {
			if !slices.Contains(distinct, x[i]) {
				distinct = append(distinct, x[i])
			}
			return int32(slices.Index(distinct, x[i]))
		})
		return array.NewDictionaryArray(&arrow.DictionaryType{IndexType: arrow.PrimitiveTypes.Int32, ValueType: arrow.BinaryTypes.String},
			build(array.NewInt32Builder(mem), codes, nil), build(array.NewStringBuilder(mem), distinct, nil))
	}
	columns := []arrow.Array{
		ints(l.orderkey), ints(l.partkey), ints(l.quantity), money(l.price), money(l.discount), money(l.tax), labels(l.flag),
		dates(l.shipdate), dates(l.commitdate), dates(l.receiptdate), labels(l.shipmode),
		build(array.NewFloat64Builder(mem), l.weight, tabulate(n, func(i int) bool { return !math.IsNaN(l.weight[i]) })),
		build(array.NewStringBuilder(mem), l.comment, nil),
	}
	fields := tabulate(len(schema), func(i int) arrow.Field {
		return arrow.Field{Name: schema[i].Name, Type: columns[i].DataType(), Nullable: true}
	})
	return array.NewRecordBatch(arrow.NewSchema(fields, nil), columns, int64(n))
}

func build[T any](b interface {
	AppendValues([]T, []bool)
	NewArray() arrow.Array
}, values []T, valid []bool) arrow.Array {
	b.AppendValues(values, valid)
	return b.NewArray()
}
