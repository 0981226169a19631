package repl

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/diff"
	"github.com/rogpeppe/go-internal/txtar"

	"github.com/wherec/wherec/cmd/wherec/internal/console"
)

var update = flag.Bool("update", false, "rewrite the transcripts in testdata")

var times = regexp.MustCompile(`in [\d.,]+ (ns|µs|ms|s)\b`)

const root = "../../../.."

// A typist gives the REPL a transcript's lines one at a time, and shows each as it is read.
// A line that starts with "$ " is done behind the REPL's back.
type typist struct {
	t      *testing.T
	lines  []string
	screen *strings.Builder
}

func (p *typist) Read(b []byte) (int, error) {
	for len(p.lines) > 0 {
		line := p.lines[0]
		p.lines = p.lines[1:]
		switch words := strings.Fields(line); {
		case strings.HasPrefix(line, prompt), strings.HasPrefix(line, continuation):
			p.screen.WriteString(line)
			return copy(b, line[len(prompt):]), nil
		case strings.HasPrefix(line, "$ cat "):
			p.screen.WriteString(line + read(p.t, words[2]))
		case strings.HasPrefix(line, "$ cp "):
			p.screen.WriteString(line)
			write(p.t, words[3], read(p.t, words[2]))
		case line == "$ ls\n":
			names, _ := filepath.Glob("*")
			fmt.Fprintln(p.screen, line+strings.Join(names, " "))
		}
	}
	return 0, io.EOF
}

func read(t *testing.T, path string) string {
	t.Helper()
	b, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(b)
}

func write(t *testing.T, path, text string) {
	t.Helper()
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, []byte(text), 0o666)); err != nil {
		t.Fatal(err)
	}
}

// replay runs a transcript, whose first line is the command, and returns what the screen shows.
func replay(t *testing.T, transcript string) string {
	first, rest, _ := strings.Cut(transcript, "\n")
	_, args, ok := strings.Cut(first, "wherec repl")
	if !ok {
		t.Fatalf("a transcript starts with $ wherec repl, not %q", first)
	}
	var screen strings.Builder
	screen.WriteString(first + "\n")
	con := console.New(&typist{t, strings.SplitAfter(rest, "\n"), &screen}, &screen, &screen)
	cmd := Command(con)
	cmd.SilenceErrors, cmd.SilenceUsage = true, true
	cmd.SetArgs(append([]string{}, strings.Fields(args)...))
	if err := cmd.Execute(); err != nil {
		fmt.Fprintf(&screen, "[%v]\n", err)
	}
	return screen.String()
}

func compare(t *testing.T, want, got string) {
	t.Helper()
	mask := func(s string) []byte { return []byte(times.ReplaceAllString(s, "in TIME")) }
	if d := diff.Diff("want", mask(want), "got", mask(got)); len(d) > 0 {
		t.Errorf("%s", d)
	}
}

// Each transcript runs in a folder that holds its own files and the case study's tables.
func TestTranscripts(t *testing.T) {
	paths, _ := filepath.Glob("testdata/*.txt")
	if len(paths) == 0 {
		t.Fatal("there are no transcripts")
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			archive, folder := txtar.Parse([]byte(read(t, path))), t.TempDir()
			for _, name := range []string{"desired.csv", "store.csv"} {
				write(t, filepath.Join(folder, name), read(t, filepath.Join(root, "testdata", name)))
			}
			for _, f := range archive.Files {
				write(t, filepath.Join(folder, f.Name), strings.ReplaceAll(string(f.Data), "␛", "\x1b"))
			}
			path, _ := filepath.Abs(path)
			t.Chdir(folder)
			got := replay(t, string(archive.Comment))
			if *update {
				archive.Comment = times.ReplaceAll([]byte(got), []byte("in 1 ms"))
				write(t, path, string(txtar.Format(archive)))
			}
			compare(t, string(archive.Comment), got)
		})
	}
}

// Each block of the docs that is marked repl is a transcript, run at the top of the checkout.
func TestDocs(t *testing.T) {
	t.Chdir(root)
	for _, page := range []string{"README.md", "docs/repl.md"} {
		if _, err := os.Stat(page); page == "README.md" && err != nil {
			continue
		}
		text := strings.ReplaceAll(read(t, page), "\r\n", "\n")
		blocks := regexp.MustCompile("(?ms)^```repl\n(.*?)^```").FindAllStringSubmatch(text, -1)
		if len(blocks) == 0 {
			t.Errorf("%s shows no exchange with the REPL", page)
		}
		for _, block := range blocks {
			t.Run(page, func(t *testing.T) { compare(t, block[1], replay(t, block[1])) })
		}
	}
}
