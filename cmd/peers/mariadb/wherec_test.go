package mariadb

import (
	"time"

	"github.com/wherec/wherec/exec"
	"github.com/wherec/wherec/exec/column"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

var grammars = map[string]*predicate.Grammar{"standard": predicate.Standard(), "mysql": predicate.MySQL()}

// A setup is how one predicate is compiled and run.
type setup struct{ grammar, kernels string }

func (s setup) options() []exec.Option {
	return []exec.Option{exec.WithGrammar(grammars[s.grammar]), exec.WithKernels(s.kernels), exec.WithClock(func() time.Time { return now })}
}

func schema(b column.Batch) (s exec.Schema) {
	for i, f := range fields {
		s = append(s, planner.Column{Name: f.name, Type: b.Columns[i].Type()})
	}
	return s
}

func (s setup) values(text string, b column.Batch) ([]value.Value, error) {
	e, err := exec.CompileExpression(text, schema(b), s.options()...)
	if err != nil {
		return nil, err
	}
	return e.Values(nil, b)
}

func (s setup) mask(text string, b column.Batch) ([]uint64, error) {
	f, err := exec.Compile(text, schema(b), s.options()...)
	if err != nil {
		return nil, err
	}
	return f.Mask(nil, b)
}
