// Command csvfilter is a Beam pipeline that filters a table of CSV files, or joins two.
//
//	go run ./csvfilter --where "a.id = b.id" --output out.csv a=orders-*.csv b=customers.csv
//
// It takes Beam's own flags too, such as --runner. Flags come before the tables.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/x/beamx"

	"github.com/wherec/wherec/exec"
	wherebeam "github.com/wherec/wherec/exec/beam"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

// A job is what the command line asks for.
type job struct {
	where, join, output string
	types               map[string]value.Type
	tables              []string
}

func main() {
	j := job{types: map[string]value.Type{}}
	flag.StringVar(&j.where, "where", "", "the predicate")
	flag.StringVar(&j.join, "join", "inner", "for two tables: inner, semi or anti")
	flag.StringVar(&j.output, "output", "", "the CSV file to write")
	flag.Func("type", "`COLUMN=TYPE`, for a column whose first rows mislead; may be repeated", func(arg string) error {
		name, spelling, _ := strings.Cut(arg, "=")
		t, ok := value.ParseType(spelling)
		if !ok {
			return fmt.Errorf("%q is not a type", spelling)
		}
		j.types[name] = t
		return nil
	})
	flag.Parse()
	beam.Init() // on a worker, this does not return
	j.tables = flag.Args()

	if err := j.run(context.Background()); err != nil {
		fmt.Fprintln(os.Stderr, "csvfilter:", err)
		if fault, ok := errors.AsType[*predicate.Error](err); ok {
			fmt.Fprintln(os.Stderr, fault.Excerpt())
		}
		os.Exit(2)
	}
}

func (j job) run(ctx context.Context) error {
	kind, ok := map[string]predicate.Join{"inner": predicate.Inner, "semi": predicate.Semi, "anti": predicate.Anti}[j.join]
	if !ok || j.where == "" || j.output == "" || len(j.tables) < 1 || len(j.tables) > 2 {
		return errors.New("usage: csvfilter --where PREDICATE --output FILE [--join inner|semi|anti] " +
			"[ALIAS=]GLOB [[ALIAS=]GLOB]")
	}
	sources, schemas := make([]source, len(j.tables)), make([]planner.Table, len(j.tables))
	for i, arg := range j.tables {
		var err error
		if sources[i], err = sample(ctx, arg, j.types); err != nil {
			return err
		}
		schemas[i] = sources[i].Table
	}
	if err := checkTypes(j.types, schemas); err != nil {
		return err
	}
	query, err := exec.CompileJoin(j.where, kind, schemas) // to learn which columns have to be parsed
	if err != nil {
		return err
	}
	for _, warning := range query.Plan().Warnings {
		fmt.Fprintln(os.Stderr, "csvfilter: warning:", warning)
	}

	p, s := beam.NewPipelineWithRoot()
	var rows beam.PCollection
	first := sources[0].read(s, query.Plan(), 0)
	if len(sources) == 1 {
		rows, err = wherebeam.Filter(s, j.where, first, wherebeam.Options{})
	} else {
		rows, err = wherebeam.Join(s, j.where, kind, first, sources[1].read(s, query.Plan(), 1), wherebeam.Options{})
	}
	if err != nil {
		return err
	}
	if kind != predicate.Inner {
		schemas = schemas[:1]
	}
	write(s, j.output, schemas, rows)
	return beamx.Run(ctx, p)
}

// checkTypes refuses a --type that names no column.
func checkTypes(types map[string]value.Type, tables []planner.Table) error {
	for name := range types {
		found := false
		for _, table := range tables {
			for _, c := range table.Columns {
				found = found || strings.EqualFold(c.Name, name)
			}
		}
		if !found {
			return fmt.Errorf("--type names the column %q, which no table has", name)
		}
	}
	return nil
}
