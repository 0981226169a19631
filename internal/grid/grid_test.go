package grid_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"github.com/wherec/wherec/internal/grid"
)

func Example() {
	g := grid.New(os.Stdout, 20, grid.Column{Name: "n", Right: true}, grid.Column{Name: "city"})
	g.Row("7", "two\nlines")
	g.Row("120", "Llanfairpwllgwyngyll")
	if err := g.Flush(); err != nil {
		fmt.Println(err)
	}
	// Output:
	//   n  city
	// ---  ---------------
	//   7  two\nlines
	// 120  Llanfairpwllgw…
}

func TestLinesFitAndAreHarmless(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	pieces := []string{"a", " ", "東", "e\u0301", "👩‍🔬", "\x1b[2J", "\n", "\t", "\xff", "\u009b", "\u202e"}
	for range 100 {
		var out strings.Builder
		fit, columns, rows := 6+r.IntN(100), make([]grid.Column, 1+r.IntN(15)), r.IntN(20)
		g := grid.New(&out, fit, columns...)
		for range rows {
			cells := make([]string, len(columns))
			for i := range cells {
				for range r.IntN(12) {
					cells[i] += pieces[r.IntN(len(pieces))]
				}
			}
			g.Row(cells...)
		}
		if err := g.Flush(); err != nil || strings.Count(out.String(), "\n") != rows+2 {
			t.Fatalf("%v; want %d rows in\n%s", err, rows, &out)
		}
		for line := range strings.SplitSeq(out.String(), "\n") {
			if grid.Width(line) > fit || strings.ContainsAny(line, "\x1b\t\u009b\u202e") || strings.Contains(line, "\xff") {
				t.Fatalf("%q does not suit %d columns", line, fit)
			}
		}
	}
}

func TestSpareColumnsGoFirst(t *testing.T) {
	var out strings.Builder
	g := grid.New(&out, 13, grid.Column{Name: "one", Spare: true}, grid.Column{Name: "other", Spare: true},
		grid.Column{Name: "key"})
	g.Row("1", "2", "3")
	if err, want := g.Flush(), "one  key  …\n---  ---  …\n1    3    …\n"; err != nil || out.String() != want {
		t.Errorf("got %q, %v, want %q", &out, err, want)
	}
}

func TestLongResultIsNotHeld(t *testing.T) {
	var out strings.Builder
	g := grid.New(&out, 0, grid.Column{Name: "a"}, grid.Column{Name: "b"})
	_, err := g.Write([]byte(strings.Repeat("x\ty\n", 2000) + "wider\ty\nx\ty\n"))
	if got := out.String(); err != nil || !strings.HasSuffix(got, "x  y\nwider  y\nx      y\n") {
		t.Errorf("before Flush: %v, and %d bytes", err, len(got))
	}
}
