package submatch_test

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/wherec/wherec/internal/submatch"
)

func Example() {
	e, _ := submatch.Compile(`(\d+)px`, false)
	s := e.Search("12px by 340px", 0)
	defer s.Close()
	for s.Next() {
		fmt.Println(s.Group(1))
	}
	// Output:
	// 12 true
	// 340 true
}

func TestSameAsPackageRegexp(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	join := func(most int, pieces ...string) (s string) {
		for range r.IntN(most + 1) {
			s += pieces[r.IntN(len(pieces))]
		}
		return s
	}
	for range 20000 {
		pattern := join(6, "a", "b", "é", ".", "[^a]", "*", "+", "?", "|", "(a|ab)", "(b*)", "((a)|é)", "^", "$",
			`\b`, "(?i)", "(?m)", "{2}")
		text, longest := join(8, "a", "b", "ab", "A", "é", "É", " ", "\n", "\xff"), r.IntN(2) == 0 &&
			!strings.Contains(pattern, "?")
		oracle, wantErr := regexp.Compile(pattern)
		e, err := submatch.Compile(pattern, longest)
		if (err == nil) != (wantErr == nil) {
			t.Fatalf("%q: got %v, want %v", pattern, err, wantErr)
		}
		if err != nil {
			continue
		}
		if longest {
			oracle.Longest()
		}
		var got [][]int
		s := e.Search(text, 0)
		for previous := -1; s.Next(); {
			var spans []int
			for group := range e.Groups() + 1 {
				start, end := s.Span(group)
				spans = append(spans, start, end)
			}
			if spans[1] != previous { // package regexp skips an empty match that touches the last
				got = append(got, spans)
			}
			previous = spans[1]
		}
		s.Close()
		if want := oracle.FindAllStringSubmatchIndex(text, -1); !slices.EqualFunc(got, want, slices.Equal) {
			t.Fatalf("%q in %q, longest %v: got %v, want %v", pattern, text, longest, got, want)
		}
	}
}
