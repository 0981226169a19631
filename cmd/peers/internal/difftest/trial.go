// Package difftest holds what the differential tests against MariaDB, MySQL and PostgreSQL share:
// starting a server, writing a random expression for both sides, and comparing their answers.
package difftest

import (
	"flag"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/wherec/wherec/exec"
	"github.com/wherec/wherec/exec/column"
	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

// The flags of a run.
var (
	Predicates = flag.Int("predicates", 3000, "the fewest predicates to compare")
	Seed       = flag.Uint64("seed", 1, "the seed of the tables and predicates")
)

// A Trial compares wherec's answers on a table with a server's.
type Trial struct {
	*testing.T

	// How the next predicate runs.
	Schema  exec.Schema
	Batch   column.Batch
	Grammar *predicate.Grammar
	Options []exec.Option
	Setting string // what a fault says of these

	// Unused holds the operators and functions that no predicate has had yet, as NameOf calls them.
	Unused map[string]bool
	NameOf func(predicate.Token) string

	Failed                  int // predicates that the server could not answer
	compared, mixed, faults int
}

// An Answer is the server's value for one row.
type Answer struct {
	Value     value.Value
	Undecided bool // it does not say what wherec's must be
}

// Run calls try until enough predicates are compared, and every operator and function is met.
// The server may fail on the given share of them.
func (t *Trial) Run(mayFail float64, try func(i int)) {
	const mostFaults, enoughForAll = 40, 30000
	for i := 0; t.faults < mostFaults && (t.compared < *Predicates || len(t.Unused) > 0 && i < enoughForAll); i++ {
		try(i)
	}
	t.Logf("compared %d predicates, of which %d passed some rows and not others; the server failed on %d more",
		t.compared, t.mixed, t.Failed)
	if t.mixed < t.compared/2 || float64(t.Failed) > mayFail*float64(t.compared) {
		t.Error("too few of the predicates test anything")
	}
	if len(t.Unused) > 0 {
		t.Errorf("no predicate used %q", slices.Sorted(maps.Keys(t.Unused)))
	}
}

// Tolerance is how far a DOUBLE whose last bits may differ can be from x.
func Tolerance(x float64) float64 { return 1e-12 * (math.Abs(x) + 1e-3) }

// SameValues reports whether e has the server's value in each row, to a [Tolerance] if it is approximate.
func (t *Trial) SameValues(e Expression, want []Answer, approximate bool) bool {
	compiled, err := exec.CompileExpression(e.Ours, t.Schema, t.options()...)
	if err != nil {
		return t.Fault(e, "%v", err)
	}
	got, err := compiled.Values(nil, t.Batch)
	if err != nil || len(got) != len(want) {
		return t.Fault(e, "got %d values and %v, want %d", len(got), err, len(want))
	}
	for row, v := range got {
		w := want[row].Value
		near := approximate && v.Type() == w.Type() && math.Abs(v.Float()-w.Float()) <= Tolerance(w.Float())
		if !want[row].Undecided && !near && value.Compare(v, w) != 0 {
			return t.Fault(e, "got %s, want %s, where%s", v.SQL(), w.SQL(), t.cells(e, row))
		}
	}
	return true
}

// SameRows filters by p and by its negation, which tells FALSE from NULL.
func (t *Trial) SameRows(p Expression, want []Answer) {
	if !t.passes(p, p.Ours, true, want) || !t.passes(p, "NOT ("+p.Ours+")", false, want) {
		return
	}
	t.compared++
	if slices.ContainsFunc(want, func(a Answer) bool { return a.Value.Bool() != want[0].Value.Bool() }) {
		t.mixed++
	}
	for _, token := range t.tokens(p) {
		delete(t.Unused, t.NameOf(token))
	}
}

// passes reports whether a filter passes just the rows for which the server gives p a truth value.
func (t *Trial) passes(p Expression, where string, truth bool, want []Answer) bool {
	filter, err := exec.Compile(where, t.Schema, t.options()...)
	if err != nil {
		return t.Fault(p, "%v", err)
	}
	mask, err := filter.Mask(nil, t.Batch)
	if err != nil {
		return t.Fault(p, "%v", err)
	}
	for row, a := range want {
		passed := mask[row/64]>>(row%64)&1 != 0
		if !a.Undecided && passed != (!a.Value.IsNull() && a.Value.Bool() == truth) {
			const message = "filtering for %v, passed is %v though the server gives %v, where%s"
			return t.Fault(p, message, truth, passed, a.Value, t.cells(p, row))
		}
	}
	return true
}

// Fault reports a difference, and returns false.
func (t *Trial) Fault(e Expression, format string, args ...any) bool {
	t.faults++
	message := fmt.Sprintf(format, args...)
	if e.Theirs != e.Ours {
		message = "the server has " + e.Theirs + "\n" + message
	}
	t.Errorf("%s: %s\n%s", t.Setting, e.Ours, message)
	return false
}

func (t *Trial) options() []exec.Option {
	return append([]exec.Option{exec.WithGrammar(t.Grammar)}, t.Options...)
}

func (t *Trial) tokens(e Expression) []predicate.Token {
	vector, _ := t.Grammar.Parse(e.Ours) // it has compiled
	return vector.Tokens
}

// cells lists those of a row that e reads.
func (t *Trial) cells(e Expression, row int) string {
	var s strings.Builder
	for i, c := range t.Schema {
		reads := func(t predicate.Token) bool { return t.Kind == predicate.Column && t.Name == c.Name }
		if slices.ContainsFunc(t.tokens(e), reads) {
			fmt.Fprintf(&s, " %s = %s", c.Name, t.Batch.Columns[i].Value(row).SQL())
		}
	}
	return s.String()
}
