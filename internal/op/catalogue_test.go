package op_test

import (
	"errors"
	"slices"
	"testing"

	"github.com/wherec/wherec/internal/op"
	"github.com/wherec/wherec/predicate"
)

func TestADialectHidesOnlyItsOwnSpellings(t *testing.T) {
	const other = predicate.MySQLDialect
	type definition = op.Definition[int, int, int]
	entries := []definition{
		{Code: op.Length, Name: "LENGTH"},
		{Name: "CHARS", Spellings: []op.Spelling{{Name: "LENGTH", Dialect: other}, {Name: "LEN", Dialect: other}}},
		{Name: "WORDS"},
	}
	catalogue := op.NewCatalogue([]op.Family[int, int, int]{{Entries: entries}}, func(*definition) {})

	means := func(dialect predicate.Dialect, name string) *definition {
		s, err := catalogue.Library(dialect).Lookup(name, "")
		if errors.Is(err, op.ErrUnknown) {
			return &definition{}
		}
		return op.Open(s)
	}
	for _, c := range []struct {
		dialect    predicate.Dialect
		name, want string
	}{
		{predicate.StandardDialect, "LENGTH", "LENGTH"}, {predicate.StandardDialect, "LEN", ""},
		{other, "LENGTH", "CHARS"}, {other, "LEN", "CHARS"}, {other, "WORDS", "WORDS"}, {other + 1, "LENGTH", "LENGTH"},
	} {
		if got := means(c.dialect, c.name).Name; got != c.want {
			t.Errorf("%v: got %q", c, got)
		}
	}
	if got := catalogue.Library(other).Names(); !slices.Equal(got, []string{"CHARS", "LEN", "LENGTH", "WORDS"}) {
		t.Errorf("the names are %v", got)
	}
	if chars, words := means(other, "CHARS").Code, means(other, "WORDS").Code; chars == op.None || chars == words {
		t.Errorf("two unnamed operations have the codes %d and %d", chars, words)
	}
}
