package main

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"time"

	"vitess.io/vitess/go/sqltypes"

	"github.com/wherec/wherec/exec"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
)

// This file times the engines that take one row at a time.

// rowSample is few enough rows to stay in cache in any engine's form, so that evaluation is what is timed.
const rowSample = 10_000

// An item is a row of lineitem. Its integers are int, which expr is fastest on.
type item struct {
	Orderkey    int      `expr:"orderkey"`
	Partkey     int      `expr:"partkey"`
	Quantity    int      `expr:"quantity"`
	Price       int      `expr:"price"`
	Discount    int      `expr:"discount"`
	Tax         int      `expr:"tax"`
	Flag        string   `expr:"flag"`
	Shipdate    int      `expr:"shipdate"`
	Commitdate  int      `expr:"commitdate"`
	Receiptdate int      `expr:"receiptdate"`
	Shipmode    string   `expr:"shipmode"`
	Weight      *float64 `expr:"weight"`
	Comment     string   `expr:"comment"`
}

func (l *lineitem) items(n int) []item {
	return tabulate(n, func(i int) item {
		weight := &l.weight[i]
		if math.IsNaN(*weight) {
			weight = nil
		}
		return item{
			int(l.orderkey[i]), int(l.partkey[i]), int(l.quantity[i]), int(l.price[i]), int(l.discount[i]), int(l.tax[i]), l.flag[i],
			int(l.shipdate[i]), int(l.commitdate[i]), int(l.receiptdate[i]), l.shipmode[i], weight, l.comment[i],
		}
	})
}

// fields returns the row by name, as expr takes it. Every value is an int, a string, a float64 or nil.
func (t item) fields() map[string]any {
	fields := map[string]any{
		"orderkey": t.Orderkey, "partkey": t.Partkey, "quantity": t.Quantity, "price": t.Price, "discount": t.Discount, "tax": t.Tax,
		"flag": t.Flag, "shipdate": t.Shipdate, "commitdate": t.Commitdate, "receiptdate": t.Receiptdate,
		"shipmode": t.Shipmode, "weight": nil, "comment": t.Comment,
	}
	if t.Weight != nil {
		fields["weight"] = *t.Weight
	}
	return fields
}

// typed returns fields with no nil, for an engine to take its types from.
func typed(fields map[string]any) map[string]any {
	fields = maps.Clone(fields)
	fields["weight"] = 0.0
	return fields
}

// values returns the first n rows as wherec's typed values, side by side in memory.
func (l *lineitem) values(n int) [][]value.Value {
	batch, width := l.batch(n), len(schema)
	cells := tabulate(n*width, func(i int) value.Value { return batch.Columns[i%width].Value(i / width) })
	return tabulate(n, func(i int) []value.Value { return cells[i*width:][:width] })
}

// eachRow returns the job of counting the rows that pass, unless the engine's setup failed.
func eachRow[Row any](rows []Row, setup error, passes func(Row) (bool, error)) job {
	if setup != nil {
		return failing(setup)
	}
	return func() (n int, err error) {
		for _, row := range rows {
			ok, err := passes(row)
			if err != nil {
				return 0, err
			}
			if ok {
				n++
			}
		}
		return n, nil
	}
}

func oneRow(d *data) ([]table, error) {
	n := min(d.rows, rowSample)
	l := d.dice(0).lineitem(n)
	values, items := l.values(n), l.items(n)
	pointers := tabulate(n, func(i int) *item { return &items[i] })
	fields := tabulate(n, func(i int) map[string]any { return items[i].fields() })
	celRows := tabulate(n, func(i int) *celRow { return newCELRow(fields[i]) })
	sample := typed(fields[0])
	compare := func(title, note string, text sqltypes.Type, conditions []condition) table {
		t := table{title: title, note: note, unit: time.Nanosecond, per: n, allocations: true}
		vitessRows := tabulate(n, func(i int) vitessRow { return newVitessRow(fields[i], text) })
		for _, c := range conditions {
			if c.expr == "" {
				continue
			}
			scaled := cmp.Or(c.scaled, c.sql)
			filter, err := exec.Compile(c.sql, schema)
			structs, structErr := exec.CompileStruct[item](scaled)
			t.add(c.name,
				engine{name: "typed values", job: eachRow(values, err, filter.Match)},
				engine{name: "structs", job: eachRow(pointers, structErr, structs.Match)},
				engine{name: "expr, struct", role: peer, job: exprJob(c.expr, &item{}, pointers)},
				engine{name: "expr, map", role: peer, job: exprJob(c.expr, sample, fields)},
				engine{name: "cel-go", role: peer, job: celJob(cmp.Or(c.cel, c.expr), sample, celRows)},
				engine{name: "evalengine", role: peer, job: vitessJob(cmp.Or(c.vitess, scaled), newVitessRow(sample, text), vitessRows)})
		}
		return t
	}
	const note = "ns a row, the ratio to the fastest peer, and [allocations]."
	few := slices.Clone(items[:min(n, mapSample)])
	few[0].Partkey = int(parts[0]) // or so few rows might have none in the long list
	decoded, err := onMaps(tabulate(len(few), func(i int) map[string]any { return few[i].fields() }),
		slices.Concat(headline, further, onFunctions))
	return []table{
		compare("One row at a time", note, sqltypes.VarBinary, slices.Concat(headline, further)),
		compare("One row at a time, with functions", note, sqltypes.VarChar, onFunctions),
		decoded,
	}, err
}

// mapSample is few enough maps to stay in cache, as one that a service has just decoded is.
const mapSample = 500

// onMaps compares wherec with expr on the same maps, with their types taken from the predicate or declared.
func onMaps(rows []map[string]any, conditions []condition) (table, error) {
	const note = "ns a row, the ratio to expr, and [allocations]."
	t := table{title: "Maps", note: note, unit: time.Nanosecond, per: len(rows), allocations: true}
	var declared exec.Schema
	for name, x := range typed(rows[0]) {
		v, err := value.Of(x)
		if err != nil {
			return t, err
		}
		declared = append(declared, planner.Column{Name: name, Type: v.Type()})
	}
	for _, c := range conditions {
		if c.expr == "" {
			continue
		}
		open, openErr := exec.Compile(cmp.Or(c.scaled, c.sql), nil, exec.WithOpenSchema())
		closed, closedErr := exec.Compile(cmp.Or(c.scaled, c.sql), declared)
		t.add(c.name,
			engine{name: "no schema", job: eachRow(rows, openErr, open.MatchMap)},
			engine{name: "a schema", job: eachRow(rows, closedErr, closed.MatchMap)},
			engine{name: "expr", role: peer, job: exprJob(c.expr, typed(rows[0]), rows)})
	}
	return t, nil
}
