package explain

import (
	"io"
	"regexp"
	"strings"
	"testing"

	"github.com/wherec/wherec/cmd/wherec/internal/console"
)

func TestExplain(t *testing.T) {
	t.Chdir("../../../../testdata")
	for _, c := range []struct{ args, want []string }{
		{
			[]string{"NOT (Price > 1 + 1 OR Units < 5)", "store.csv"},
			[]string{`Price 1 1 \+ > Units 5 < OR NOT`, `stream: store`, `├ filter: Price <= 2`, `└ filter: Units >= 5`, `\[1\] +load +Price`},
		},
		{
			[]string{"--join", "anti", "d.Product = s.Product AND s.Units > 3", "d=desired.csv", "s=store.csv"},
			[]string{`hash anti join.*Product = `, `└ filter: s.Units > 3`},
		},
		{
			[]string{"--analyze", "Price < 5 AND Product LIKE '%q%'", "store.csv"},
			[]string{`rows in rows out kept +time cost`, `9 +0 none .* stream: store`, `0 none .* filter: Product LIKE '%q%'`, `0 rows in`},
		},
		{
			[]string{"--analyze", "/* dearest */ SELECT Product FROM store a WHERE NOT EXISTS (SELECT 1 FROM store b WHERE b.Price > a.Price)", "store.csv"},
			[]string{`b.Price a.Price >`, `sorted anti join`, `9 +9 .* stream: a`, `9 +9 .* hold: b`},
		},
		{
			[]string{"Product = '\x1b[2J'", "store.csv"},
			[]string{`Product '\\x1b\[2J' =`},
		},
	} {
		var out strings.Builder
		cmd := Command(console.New(nil, &out, io.Discard))
		cmd.SetArgs(c.args)
		err := cmd.Execute()
		if !regexp.MustCompile(strings.Join(c.want, `(?s:.*)`)).MatchString(out.String()) || err != nil || strings.Contains(out.String(), "\x1b") {
			t.Errorf("%q: want %q in order, got %v and\n%s", c.args, c.want, err, out.String())
		}
	}
}
