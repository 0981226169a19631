package value_test

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"github.com/wherec/wherec/planner/value"
)

func TestLikeAgainstRegexp(t *testing.T) {
	r := rand.New(rand.NewPCG(9, 10))
	letters := []string{"a", "a", "a", "b", "é", "É", `\%`, `\_`}
	matched := 0
	for range 4000 {
		// The text is made to fit the pattern, and then is sometimes spoiled.
		var pattern, expr, text strings.Builder
		length := []int{4, 12, 200}[r.IntN(3)]
		for range r.IntN(length) {
			letter := letters[r.IntN(len(letters))]
			plain := strings.TrimPrefix(letter, `\`)
			switch {
			case r.IntN(length) < 2:
				pattern.WriteString("%")
				expr.WriteString(".*")
				plain = strings.Repeat(plain, r.IntN(4))
			case r.IntN(5) == 0:
				pattern.WriteString("_")
				expr.WriteString(".")
			default:
				pattern.WriteString(letter)
				expr.WriteString(plain)
			}
			if r.IntN(length) == 0 {
				plain = []string{"", "ab", "É"}[r.IntN(3)]
			}
			text.WriteString(plain)
		}
		for name, flags := range map[string]string{"LIKE": "", "ILIKE": "(?i)"} {
			want := regexp.MustCompile(flags + "^" + expr.String() + "$").MatchString(text.String())
			if got := call(t, name, "", value.OfText(text.String()), value.OfText(pattern.String())); got.Bool() != want {
				t.Fatalf("%q %s %q = %v", &text, name, &pattern, got)
			}
			if want {
				matched++
			}
		}
	}
	if matched < 2000 || matched > 7000 {
		t.Errorf("%d of 8000 matched, which tests too little of one outcome", matched)
	}
}

func TestPattern(t *testing.T) {
	like, _ := value.Lookup("LIKE", "")
	for pattern, want := range map[string]string{
		"":        `[""] true true`,
		`a\%`:     `["a%"] true true`,
		"%":       `["" ""] true true`,
		"a%%b%":   `["a" "b" ""] true true`,
		"_a%_b_c": `["" "a" "b" "c"] false true`,
	} {
		f, _ := like.Prepare([]value.Value{{}, value.OfText(pattern)}, []bool{false, true})
		if parts, exact, ok := f.Pattern(); fmt.Sprintf("%q %v %v", parts, exact, ok) != want {
			t.Errorf("%q: got %q %v %v, want %s", pattern, parts, exact, ok, want)
		}
	}
	if _, _, ok := like.Pattern(); ok {
		t.Error("a LIKE that is not prepared has a pattern")
	}
}

func TestBadPatternFromARowIsNull(t *testing.T) {
	f, _ := value.Lookup("REGEXP", "")
	if v, err := f.Call([]value.Value{value.OfText("a"), value.OfText("(")}); err != nil || !v.IsNull() {
		t.Errorf("got %v, %v", v, err)
	}
}

func BenchmarkLikeThatWouldBacktrack(b *testing.B) {
	for _, n := range []int{10_000, 100_000} {
		text, pattern := value.OfText(strings.Repeat("a", n)), value.OfText("%"+strings.Repeat("a_", 200)+"b%")
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			for b.Loop() {
				call(b, "LIKE", "", text, pattern)
			}
		})
	}
}
