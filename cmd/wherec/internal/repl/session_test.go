package repl

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/wherec/wherec/cmd/wherec/internal/console"
	"github.com/wherec/wherec/predicate"
)

func TestCompletions(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "shop.csv", "Price,Product,unit price,bad\x1b[2J\n1,a,2,3\n")
	write(t, "data/my file.csv", "Price\n1\n")
	s := &session{con: console.New(nil, io.Discard, io.Discard), grammar: predicate.Standard(), params: map[string]string{"least": "least=1"}}
	set, err := s.open([]string{"shop.csv", "other=data/my file.csv"})
	if err != nil {
		t.Fatal(err)
	}
	defer set.Close()
	for _, c := range []struct{ before, word, choices string }{
		{"pr", "pr", "Price|Product"},
		{"1+(sh", "sh", "shop."},
		{"shop.p", "shop.p", "shop.Price|shop.Product"},
		{"other.", "other.", "other.Price"},
		{`x AND "unit p`, `"unit p`, `"unit price"`},
		{"uni", "uni", `"unit price"`},
		{"bad", "bad", ""},
		{"x > :l", ":l", ":least"},
		{"x betw", "betw", "BETWEEN"},
		{"coal", "coal", "COALESCE("},
		{"x = 'pr", "", ""},
		{".t", ".t", ".tables |.trace "},
		{".explain prod", "prod", "Product"},
		{".join s", "s", "semi"},
		{".schema o", "o", "other"},
		{".load d", "d", "data/"},
		{".load a=data/m", "data/m", `"data/my file.csv"`},
		{`.save "data/my f`, `"data/my f`, `"data/my file.csv"`},
	} {
		word, choices := s.completions(c.before)
		if got := filepath.ToSlash(strings.Join(choices, "|")); word != c.word || got != c.choices {
			t.Errorf("%q: got %q and %q, want %q and %q", c.before, word, got, c.word, c.choices)
		}
	}
}

func TestFailedSaveLeavesTheOldFile(t *testing.T) {
	folder := t.TempDir()
	path, full := filepath.Join(folder, "out.csv"), errors.New("the disk is full")
	write(t, path, "old")
	err := replaceFile(path, func(w io.Writer) error {
		_, _ = io.WriteString(w, "half")
		return full
	})
	if left, _ := os.ReadDir(folder); !errors.Is(err, full) || read(t, path) != "old" || len(left) != 1 {
		t.Errorf("got %v, with %q in the file and %v in its folder", err, read(t, path), left)
	}
}

// Past the sample and past the first batch, a time of day must not fail or be skipped.
func TestLateTimeOfDay(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "t.csv", "day\n"+strings.Repeat("2024-01-01\n", 300_000)+"2024-01-02 12:00\n"+strings.Repeat("2024-01-01\n", 100_000))
	for _, flags := range []string{"", "--on-error skip "} {
		want := "$ wherec repl " + flags + `t.csv
wherec> day > '2024-01-02'
     #  day
------  ----------------
300001  2024-01-02 12:00
1 of 400,001 rows in 1 ms
`
		compare(t, want, replay(t, want))
	}
}

func TestBench(t *testing.T) {
	t.Chdir(root)
	got := replay(t, "$ wherec repl testdata/store.csv\nwherec> .set most 1\nwherec> Price < :most\nwherec> .bench\n")
	for _, want := range []string{"matched  5 rows", "\nscalar ", "\nrow ", "\nbatch go "} {
		if !strings.Contains(got, want) {
			t.Errorf("there is no %q in\n%s", want, got)
		}
	}
}
