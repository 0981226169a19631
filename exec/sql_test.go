package exec_test

import (
	"testing"

	"github.com/wherec/wherec/exec"
	"github.com/wherec/wherec/exec/internal/fixture"
	"github.com/wherec/wherec/planner/value"
)

func TestSQLParsesBackToTheSameMeaning(t *testing.T) {
	eachTable(func(g fixture.Gen, n, trials int) {
		rows, _ := g.Table(min(n, 40))
		for range trials {
			text := g.Expression(1 + g.IntN(4))
			for _, option := range []exec.Option{nil, exec.WithoutRewrites()} {
				e, err := exec.CompileExpression(text, fixture.Schema(), option)
				if err != nil {
					t.Fatalf("%s: %v", text, err)
				}
				sql := e.Plan().SQL(e.Plan().Root)
				for i, got := range oracle(t, sql, rows) {
					want, err := e.Plan().Root.Eval(readsOf(e.Plan(), rows[i]))
					if err != nil || value.Compare(got, want) != 0 || got.String() != want.String() {
						t.Fatalf("%s is %v, but %s is %v for %v", text, want, sql, got, rows[i])
					}
				}
			}
		}
	})
}
