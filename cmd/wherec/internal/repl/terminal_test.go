//go:build unix

package repl

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/creack/pty"

	"github.com/wherec/wherec/cmd/wherec/internal/console"
)

// TestMain lets the test binary stand in for wherec repl.
func TestMain(m *testing.M) {
	if os.Getenv("WHEREC_TEST_REPL") == "" {
		os.Exit(m.Run())
	}
	if Command(console.New(os.Stdin, os.Stdout, os.Stderr)).Execute() != nil {
		os.Exit(2)
	}
}

// A tty is a running REPL, and what it has drawn that no expectation has yet used.
type tty struct {
	*testing.T
	cmd    *exec.Cmd
	keys   *os.File
	drawn  chan string
	unread string
}

func startTerminal(t *testing.T, folder string, args ...string) *tty {
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	term := &tty{T: t, cmd: exec.Command(self, args...), drawn: make(chan string, 1<<16)}
	term.cmd.Dir = folder
	term.cmd.Env = []string{"WHEREC_TEST_REPL=1", "TERM=xterm", "INPUTRC=" + os.DevNull, "HOME=" + folder, "XDG_STATE_HOME=" + folder}
	if term.keys, err = pty.StartWithSize(term.cmd, &pty.Winsize{Rows: 24, Cols: 60}); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _, _ = term.cmd.Process.Kill(), term.keys.Close() })
	go func() {
		defer close(term.drawn)
		for b := make([]byte, 4096); ; {
			n, err := term.keys.Read(b)
			term.drawn <- string(b[:n])
			if err != nil {
				return
			}
		}
	}()
	term.press("", prompt)
	return term
}

// press types some keys, and waits for each pattern in turn.
func (t *tty) press(keys string, patterns ...string) {
	t.Helper()
	if _, err := t.keys.WriteString(keys); err != nil {
		t.Fatal(err)
	}
	for _, pattern := range patterns {
		for re := regexp.MustCompile(pattern); ; {
			if at := re.FindStringIndex(t.unread); at != nil {
				t.unread = t.unread[at[1]:]
				break
			}
			select {
			case more, open := <-t.drawn:
				t.unread += more
				if open {
					continue
				}
			case <-time.After(time.Minute):
			}
			t.Fatalf("after %q there is no %q in %q", keys, pattern, t.unread[max(len(t.unread)-600, 0):])
		}
	}
}

func (t *tty) leave() {
	t.Helper()
	t.press("\x04")
	if err := t.cmd.Wait(); err != nil {
		t.Fatalf("after Ctrl-D: %v", err)
	}
}

func TestTerminal(t *testing.T) {
	folder := t.TempDir()
	var numbers strings.Builder
	for i := range 200_000 {
		fmt.Fprintln(&numbers, i)
	}
	write(t, filepath.Join(folder, "numbers.csv"), "n\n"+numbers.String())
	write(t, filepath.Join(folder, "towns.csv"), "名前,café,note\n東京,1,"+strings.Repeat("long ", 40)+"\n")
	write(t, filepath.Join(folder, "wide.csv"), "column_a,column_b,column_c,column_d,column_e,column_f,last_one\n1,2,3,4,5,6,7\n")

	term := startTerminal(t, folder, "a=numbers.csv", "b=numbers.csv")
	term.press("6 * 7\r", "\x1b\\[33m6", `\n.*42\r\n`, prompt)
	term.press("(100 +\r", "a bracket or quote is open")
	term.press("23)\r", `123\r\n`, prompt)
	term.press("1 +\r", "operand expected", `\^`, prompt)
	term.press("(dropped\x032 ^ 9\r", `512\r\n`, prompt)

	// The warning comes just before a run over 40 billion pairs.
	term.press("SIN(a.n * b.n) = 2 OR a.n = NULL\r", "warning")
	term.press("\x03", `\r\x1b\[Kcancelled`, prompt)
	term.press("a.n < 3\r", "3 of 200,000 rows", prompt)

	term.press(".lo\tto\t\r", "towns: 名前, café, note", prompt)
	term.press("名\t = '東京' AND caf\t = 1\r", `東京 +1  long [a-z ]{30,42}…\r\n`, "1 of 1 row", prompt)
	term.press(".step note = 'x'\r", `'long long long lon…  'x'`, prompt)
	term.press(".load wide.csv\r", "wide: ", prompt)
	term.press("last_one = 7\r", `column_a .* last_one  …`, "1 of 1 row", prompt)
	term.press("char_l\t'東京都') * 111\r", `333\r\n`, prompt)
	term.press(".s\t", `\.save +\.schema +\.set +\.step`)
	term.press("\x15'前後'\x02\x02中中\r", `前中中後\r\n`, prompt)
	term.press("\x1b[200~40 + 4\r50 + 5\r\x1b[201~\r", `44\r\n`, `55\r\n`, prompt)
	term.press("\x1b[200~60 +\r6\x1b[201~\r", `66\r\n`, prompt)
	term.press("\x1b[200~SELECT COUNT(*) FROM a\rWHERE n < 7\rSELECT\r  COUNT(*)\rFROM a -- few\r  WHERE n <\r8;\x1b[201~\r", ` 7\r\n`, ` 8\r\n`, prompt)
	term.press("SELECT COUNT(*)\rFROM a\r\rWHERE\r\tn < 9\r- 4\rSELECT COUNT(*) FROM towns\rWHERE 名前\rNOT LIKE '東%'\r",
		`\n +5\r\n`, `\n +0\r\n`, prompt)
	term.press("300 + 3\r'é中'\x02文\r", `303\r\n`, `é中文\r\n`, prompt)
	term.press("SELECT note FROM to\t LIMIT 0\r", "0 rows", prompt)
	term.press("(70 +\r", "a bracket or quote is open")
	term.press("7)\x1b[A\x01\x06100\r", `10077\r\n`, prompt)
	edge := strings.Repeat("x", 60-len(prompt)-len("LENGTH('")-1)
	term.press("LENGTH('"+edge+"東') + 1\r", `\x1b\[2A\r\x1b\[J`+prompt+`.*東.*1.*\r\n47\r\n`, prompt)
	term.press("1000 + 234\r", `1234\r\n`, prompt)
	term.leave()

	if info, err := os.Stat(filepath.Join(folder, "wherec", "history")); err != nil || info.Mode() != 0o600 {
		t.Fatalf("the history file: %v, %v", info, err)
	}
	term = startTerminal(t, folder)
	term.press("\x1b[A\r", `1234\r\n`, prompt)
	term.leave()
}

func TestPipeIsReadAgainAndAgain(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := syscall.Mkfifo("t", 0o600); err != nil {
		t.Fatal(err)
	}
	go func() {
		text := "n,word\n" + strings.Repeat("1,plain\n", 20_000) + `2,"a \"b\""` + "\n"
		_ = os.WriteFile("t", []byte(text), 0o600) // the screen shows what was read
	}()
	screen := piped("n = 2\nword = 'plain'\n", "t")
	if !strings.Contains(screen, `20001  2  a "b"`) || !strings.Contains(screen, "20,000 of 20,001 rows") {
		t.Error(screen)
	}
}
