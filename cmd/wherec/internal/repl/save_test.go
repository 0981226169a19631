package repl

import (
	"os"
	"strings"
	"testing"

	"github.com/wherec/wherec/cmd/wherec/internal/console"
)

// piped runs lines that all arrive at once, and returns what the screen shows.
func piped(lines string, args ...string) string {
	var screen strings.Builder
	cmd := Command(console.New(strings.NewReader(lines), &screen, &screen))
	cmd.SilenceErrors, cmd.SilenceUsage = true, true
	cmd.SetArgs(args)
	_ = cmd.Execute() // the screen shows any error
	return screen.String()
}

func TestSaveWritesWhatTheNamePromises(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "t.jsonl", `{"n": 1}`+"\n")
	for name, start := range map[string]string{
		"x.csv": "n\n1\n", "x.ndjson": `{"n": 1}`, "x.csv.gz": "\x1f\x8b", "x.jsonl.zst": "\x28\xb5",
		"x.csv.zstd": "\x28\xb5", "x.md": "",
		"x.json": "", "x.XLSX": "", "x.parquet": "", "x.json.gz": "",
	} {
		screen := piped("n = 1\n.save "+name+"\n.load back="+name+"\nback.n = 1\n", "t.jsonl")
		saved, err := os.ReadFile(name)
		if start == "" && (err == nil || !strings.Contains(screen, "cannot write")) ||
			start != "" && (!strings.HasPrefix(string(saved), start) || strings.Count(screen, "1 of 1 row") != 2) {
			t.Errorf("%s holds %q, after:\n%s", name, saved, screen)
		}
	}
}

func TestPipedEntriesOfSeveralLines(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "t.csv", "n\n1\n2\n3\n")
	screen := piped("SELECT COUNT(*) FROM t\nWHERE n > 1\nSELECT COUNT(*) FROM t\nWHERE n >> \n\nn > 1\nAND n < 3\n1 +\n40 + 2\n", "t.csv")
	for text, times := range map[string]int{"       2\n": 1, "       3\n": 0, "1 of 3 rows": 1, "error": 2, "42\n": 1} {
		if strings.Count(screen, text) != times {
			t.Errorf("%q is not there %d times:\n%s", text, times, screen)
		}
	}
}

func TestPipedStatementTakesTheLinesThatCannotStandAlone(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "t.csv", "n\n1\n2\n3\n")
	screen := piped("select count(*) from\nt\n\nwhere\nn\nnot in (1)\nn = 3\n", "t.csv")
	if !strings.Contains(screen, "       2\n") || !strings.Contains(screen, "1 of 3 rows") || strings.Contains(screen, "error") {
		t.Error(screen)
	}
}
