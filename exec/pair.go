package exec

import (
	"slices"

	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
)

// A PairFilter is a compiled predicate over one row from each of two tables, as an engine's own
// join needs. Its methods are those of [Filter].
type PairFilter struct{ statement }

// CompilePair compiles a predicate over two named tables.
func CompilePair(where string, left, right planner.Table, options ...Option) (*PairFilter, error) {
	v, c, err := parse(where, options)
	if err != nil {
		return nil, err
	}
	left.Columns, right.Columns = slices.Clone(left.Columns), slices.Clone(right.Columns)
	c.scope.Tables = []planner.Table{left, right}
	f := new(PairFilter)
	return unlessFailed(f, f.prepare(v, c))
}

// Bind returns the filter with new values for its parameters.
func (f *PairFilter) Bind(args ...any) (*PairFilter, error) {
	next := new(PairFilter)
	return unlessFailed(next, f.bind(&next.statement, args))
}

// Plan returns the typed plan.
func (f *PairFilter) Plan() *planner.Plan { return f.plan }

// Match reports whether a pair of rows passes.
func (f *PairFilter) Match(left, right []value.Value) (bool, error) {
	return f.match(typedRows(left, right))
}

// Eval returns TRUE, FALSE or NULL for a pair of rows.
func (f *PairFilter) Eval(left, right []value.Value) (value.Value, error) {
	return f.answer(evaluating, typedRows(left, right))
}

// Why returns the value of each part of the predicate for a pair of rows.
func (f *PairFilter) Why(left, right []value.Value) ([]Part, error) {
	return f.why(typedRows(left, right))
}

// MatchAny is Match for rows as database/sql gives them.
func (f *PairFilter) MatchAny(left, right []any) (bool, error) {
	return f.match(untypedRows(left, right))
}

// EvalAny is Eval for rows as database/sql gives them.
func (f *PairFilter) EvalAny(left, right []any) (value.Value, error) {
	return f.answer(evaluating, untypedRows(left, right))
}

// WhyAny is Why for rows as database/sql gives them.
func (f *PairFilter) WhyAny(left, right []any) ([]Part, error) {
	return f.why(untypedRows(left, right))
}
