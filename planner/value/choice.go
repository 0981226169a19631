package value

import (
	"slices"

	"github.com/wherec/wherec/internal/op"
)

// This file holds the functions that choose one of their arguments.

var choiceFunctions = []definition{
	{
		Code: op.Case, Name: "CASE", Unlisted: true,
		Spellings: []op.Spelling{{Name: "IF", Args: 3, Usage: "IF(c, a, b)"}},
		Usage:     "CASE WHEN c THEN a … [ELSE b] END",
		Help:      "the result of the first true condition, else `b`, else NULL",
		Min:       2, Max: many, ParamAt: branchParams(0, TruthParam), Derive: branchType(0),
		Values:   searchedCase,
		SeesNull: true, Lazy: op.ByTest, Layout: op.Layout{Form: op.CaseForm},
	},
	{
		Code: op.CaseOf, Name: "CASE OF", Unlisted: true,
		Usage: "CASE x WHEN v THEN a … [ELSE b] END", Help: "the same, testing `x = v`",
		Min: 3, Max: many, ParamAt: branchParams(1, ComparedParam), Derive: branchType(1),
		Values:   simpleCase,
		SeesNull: true, Lazy: op.BySubject, Layout: op.Layout{Form: op.CaseForm},
	},
	{
		Code: op.Coalesce, Name: "COALESCE", Spellings: []op.Spelling{{Name: "IFNULL", Args: 2, Usage: "IFNULL(a, b)"}},
		Usage: "COALESCE(a, …)", Help: "the first that is not NULL",
		Params: []Param{ChosenParam}, Repeats: true, Derive: atLeast(Null),
		Values:   coalesce,
		SeesNull: true, Lazy: op.UntilKnown,
	},
	{
		Code: op.NullIf, Name: "NULLIF",
		Usage: "NULLIF(a, b)", Help: "NULL if `a = b`, else `a`",
		Params: []Param{ComparedParam, ComparedParam}, Derive: func(args []Type) Type { return args[0] },
		Values:   nullIf,
		SeesNull: true, Echoes: true,
	},
	{
		Code: op.Greatest, Name: "GREATEST",
		Usage: "GREATEST(a, b, …)", Help: "the greatest, or NULL if any is",
		Params: []Param{ComparedParam, ComparedParam}, Repeats: true, Derive: atLeast(Null),
		Values: greatest,
		Echoes: true, Ordered: true,
	},
	{
		Code: op.Least, Name: "LEAST",
		Usage: "LEAST(a, b, …)", Help: "the least, or NULL if any is",
		Params: []Param{ComparedParam, ComparedParam}, Repeats: true, Derive: atLeast(Null),
		Values: least,
		Echoes: true, Ordered: true,
	},
}

// isBranchResult reports whether argument i of n is a result of a CASE, whose pairs of a test and
// a result start at the argument first.
func isBranchResult(first, i, n int) bool { return i >= first && ((i-first)%2 == 1 || i == n-1) }

func branchParams(first int, test Param) func(i, n int) Param {
	return func(i, n int) Param {
		if isBranchResult(first, i, n) {
			return ChosenParam
		}
		return test
	}
}

func branchType(first int) func([]Type) Type {
	return func(args []Type) (widest Type) {
		for i, t := range args {
			if isBranchResult(first, i, len(args)) {
				widest = max(widest, t)
			}
		}
		return widest
	}
}

// choose returns the result after the first test that passes, or else the odd argument at the end.
func choose(a []Value, passes func(Value) bool) Value {
	for ; len(a) > 1; a = a[2:] {
		if passes(a[0]) {
			return a[1]
		}
	}
	return coalesce(a)
}

func searchedCase(a []Value) Value { return choose(a, Value.Bool) }

func simpleCase(a []Value) Value {
	return choose(a[1:], func(v Value) bool { return equal.holds(a[0], v).Bool() })
}

func coalesce(a []Value) Value {
	for _, v := range a {
		if !v.IsNull() {
			return v
		}
	}
	return Value{}
}

func nullIf(a []Value) Value {
	if Compare(a[0], a[1]) == 0 {
		return Value{}
	}
	return a[0]
}

func greatest(a []Value) Value { return slices.MaxFunc(a, Compare) }

func least(a []Value) Value { return slices.MinFunc(a, Compare) }
