// Package beam filters and joins Apache Beam collections by a SQL predicate.
//
// A transform compiles its predicate when the pipeline is built, so a fault in it is an error
// then. It sends the text, the parameters and the time to the workers, and each compiles it once.
package beam

import (
	"bytes"
	"database/sql"
	"encoding/gob"
	"errors"
	"fmt"
	"reflect"
	"time"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/wherec/wherec/exec"
	"github.com/wherec/wherec/internal/param"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/predicate"
)

// A Table is a collection of [Row], and what a predicate calls it and its columns.
type Table struct {
	Name   string
	Schema exec.Schema
	Rows   beam.PCollection
}

// Options are the options of a compilation that can be sent to a worker. The zero Options are the default.
type Options struct {
	Params   []any     // as for [exec.WithParams]
	Now      time.Time // what NOW() is on every worker; if zero, the time when the transform is added
	MySQL    bool      // parse under MySQL's grammar
	Postgres bool      // parse under PostgreSQL's grammar; not together with MySQL
	Zone     string    // an IANA name, as for [exec.WithTimeZone], which every worker must know; empty is UTC
}

// A spec is all that a worker needs to compile what the pipeline's builder did.
type spec struct {
	Where    string
	Kind     predicate.Join
	Tables   []planner.Table
	Params   []packedParam
	Now      int64 // in microseconds
	MySQL    bool
	Postgres bool
	Zone     string
}

// A packedParam is a [param.Arg] whose values are each encoded as a Row.
type packedParam struct {
	Name          string // "" for one that goes by position
	Values, Dates []byte
	IsList        bool
	Width         int
}

// pack returns an encoded spec. It is not JSON, as a DoFn's own fields are, since that changes text
// that is not UTF-8.
func pack(where string, kind predicate.Join, o Options, tables ...Table) ([]byte, error) {
	if o.Now.IsZero() {
		o.Now = time.Now()
	}
	if o.MySQL && o.Postgres {
		return nil, errors.New("the options choose two grammars: set only one of MySQL and Postgres")
	}
	if o.Zone == "Local" {
		return nil, errors.New(`the zone "Local" may differ on each worker: give an IANA name, such as Europe/Oslo`)
	}
	s := spec{Where: where, Kind: kind, Now: o.Now.UnixMicro(), MySQL: o.MySQL, Postgres: o.Postgres, Zone: o.Zone}
	for _, t := range tables {
		if !t.Rows.IsValid() || t.Rows.Type().Type() != reflect.TypeFor[Row]() {
			return nil, fmt.Errorf("table %q is not a PCollection of Row", t.Name)
		}
		table := planner.Table{Name: t.Name}
		for _, c := range t.Schema {
			c.Loose = false // rows come typed
			table.Columns = append(table.Columns, c)
		}
		s.Tables = append(s.Tables, table)
	}
	for i, x := range o.Params {
		named, ok := x.(sql.NamedArg)
		if !ok {
			named.Value = x
		}
		arg, err := param.Of(named.Value)
		if err != nil {
			return nil, fmt.Errorf("parameter %d: %w", i+1, err)
		}
		values, dates := encodeRow(Row{arg.Values}), encodeRow(Row{arg.Dates})
		s.Params = append(s.Params, packedParam{named.Name, values, dates, arg.IsList, arg.Width})
	}
	var packed bytes.Buffer
	err := gob.NewEncoder(&packed).Encode(s)
	return packed.Bytes(), err
}

func unpack(packed []byte) (s spec, options []exec.Option, err error) {
	if err := gob.NewDecoder(bytes.NewReader(packed)).Decode(&s); err != nil {
		return s, nil, err
	}
	params := make([]any, len(s.Params))
	for i, p := range s.Params {
		values, valuesErr := decodeRow(p.Values)
		dates, datesErr := decodeRow(p.Dates)
		if err := errors.Join(valuesErr, datesErr); err != nil {
			return s, nil, err
		}
		params[i] = param.Arg{Values: values.Values, Dates: dates.Values, IsList: p.IsList, Width: p.Width}
		if p.Name != "" {
			params[i] = sql.Named(p.Name, params[i])
		}
	}
	options = []exec.Option{
		exec.WithParams(params...),
		exec.WithClock(func() time.Time { return time.UnixMicro(s.Now) }),
		exec.WithThreads(1), // the runner keeps the cores busy
	}
	zone, err := time.LoadLocation(s.Zone)
	if err != nil {
		return s, nil, fmt.Errorf("%w: give an IANA name, and import time/tzdata if the system has no zones", err)
	}
	options = append(options, exec.WithTimeZone(zone))
	if s.Postgres {
		options = append(options, exec.WithGrammar(predicate.Postgres()))
	}
	if s.MySQL {
		options = append(options, exec.WithGrammar(predicate.MySQL()))
	}
	return s, options, nil
}
