package exec_test

import (
	"testing"

	"github.com/wherec/wherec/exec"
	"github.com/wherec/wherec/exec/internal/fixture"
)

// Where the guesses are right and the predicate is well typed, guessed types must give the rows that declared ones do.
func TestLooseColumnsEqualDeclaredOnes(t *testing.T) {
	schema := fixture.Schema()
	for i := range schema {
		schema[i].Loose, schema[i].Resembles = true, schema[i].Type
	}
	eachTable(func(g fixture.Gen, _, trials int) {
		rows, _ := g.Table(20)
		for range trials {
			text := g.Predicate(1 + g.IntN(3))
			f, err := exec.Compile(text, schema)
			if err != nil {
				t.Errorf("%s: %v", text, err)
				continue
			}
			for i, want := range oracle(t, text, rows) {
				if got, err := f.MatchAny(asDriverGives(rows[i])); err != nil || got != want.Bool() {
					t.Errorf("%s: got %v, %v, want %v for %v", text, got, err, want, rows[i])
					break
				}
			}
		}
	})
}
