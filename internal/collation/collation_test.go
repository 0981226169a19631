package collation_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"testing"

	"golang.org/x/text/collate"
	"golang.org/x/text/language"

	"github.com/wherec/wherec/internal/collation"
)

func Example() {
	fmt.Printf("%s\n", collation.AppendBaseLetters(nil, "Ærø Straße"))
	c := collation.Named("UTF8MB4_0900_AS_CI")
	fmt.Println(bytes.Compare(c.AppendKey(nil, "Éclair"), c.AppendKey(nil, "fig")))
	// Output:
	// aero strasse
	// -1
}

func TestSameOrderAsTheLibrary(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	for name, c := range map[string]struct {
		oracle     *collate.Collator
		characters []rune
	}{
		"UTF8MB4_0900_AI_CI": {collate.New(language.Und, collate.Loose),
			[]rune("aAáeÉèsßæøOłz _-~1²٣σςΣйиЯあア日本😀ǅﬁf\t\x01")},
		"UTF8MB4_0900_AS_CI": {collate.New(language.Und, collate.IgnoreCase), []rune("aAáÁeÉèøOz _1σςΣЯя日")},
		"UTF8MB4_0900_AS_CS": {collate.New(language.Und), []rune("aAáÁeÉèøOz _1σΣЯя日")},
	} {
		text := func() (s string) {
			for range r.IntN(3) {
				s += string(c.characters[r.IntN(len(c.characters))])
			}
			return s
		}
		ours := collation.Named(name)
		for range 20000 {
			a, b := text(), text()
			var buffer collate.Buffer
			want := bytes.Compare(c.oracle.KeyFromString(&buffer, a), c.oracle.KeyFromString(&buffer, b))
			if got := bytes.Compare(ours.AppendKey(nil, a), ours.AppendKey(nil, b)); got != want {
				t.Fatalf("%s: %q against %q is %d, want %d", name, a, b, got, want)
			}
			sameLetters := bytes.Equal(collation.AppendBaseLetters(nil, a), collation.AppendBaseLetters(nil, b))
			if ours.Has(collation.NoAccents) && sameLetters != (want == 0) {
				t.Fatalf("%q and %q: their base letters disagree with their keys", a, b)
			}
		}
	}
}
