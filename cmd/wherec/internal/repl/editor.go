package repl

import (
	"bufio"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/reeflective/readline"
	"github.com/reeflective/readline/inputrc"
	"github.com/rivo/uniseg"
	"golang.org/x/term"

	"github.com/wherec/wherec/cmd/wherec/internal/console"
	"github.com/wherec/wherec/predicate"
)

// This file reads entries at a terminal, with colours, completion and history.

const (
	prompt       = "wherec> "
	continuation = "   ...> " // where there is no editor
	choiceLines  = 6          // the most that a list of completions takes
)

// An editor reads entries from the terminal.
type editor struct {
	*session
	shell  *readline.Shell
	pasted *script // the rest of several entries that came at once
}

func newEditor(s *session) *editor {
	e := &editor{session: s, shell: readline.NewShell(inputrc.WithApp("wherec"))}
	for name, setting := range map[string]bool{
		"convert-meta":           false, // or é would be taken for Alt-i
		"enable-bracketed-paste": true,
		"multiline-column":       false, // it is drawn over lines that wrap
		"cursor-position-probe":  false, // it loses keys that are typed ahead, and hangs if there is no reply
	} {
		_ = e.shell.Config.Set(name, setting) // it only stores the setting
	}
	_ = e.shell.Config.Set("comment-begin", `\z.`) // matches nothing, so the shell colours nothing itself
	e.shell.Prompt.Primary(func() string { return prompt })
	e.shell.Hint.SetProvider(func(line []rune, _ int) []rune {
		if slices.Contains(line, '\n') && !e.shell.AcceptMultiline(line) {
			return []rune(console.Paint(s.con.Out, "2", "a bracket or quote is open; Ctrl-C drops the line"))
		}
		return nil
	})
	e.shell.AcceptMultiline = func(line []rune) bool { return !new(nesting).add(s.grammar, expressionIn(string(line))) }
	e.shell.SyntaxHighlighter = func(line []rune) string {
		e.makeRoom(string(line))
		return s.highlight(string(line))
	}
	e.shell.PasteTransformer = func(text string) string { return withoutControls(strings.TrimRight(text, "\n")) }
	// The library's own commands count bytes or cells where they should count characters.
	e.shell.Keymap.Register(map[string]func(){"complete": e.complete, "self-insert": e.insert, "drop-line": e.drop})
	accept := e.shell.Keymap.Commands()["accept-line"]
	e.shell.Keymap.Register(map[string]func(){"accept-line": func() { e.enter(accept) }})
	for _, keymap := range []string{"emacs", "vi-insert"} { // its own Ctrl-C is lost if another key has followed it
		_ = e.shell.Config.Bind(keymap, "\x03", "drop-line", false)
		for key, command := range e.shell.Config.Binds[keymap] { // within an entry of several lines, the arrows move
			moves := map[string]string{"previous-history": "up", "next-history": "down"}[command.Action]
			if moves != "" {
				_ = e.shell.Config.Bind(keymap, key, moves+"-line-or-history", false)
			}
		}
	}

	if past, err := openHistory(); err != nil {
		s.con.Notice("history will not be kept: %v", err)
	} else {
		e.shell.History.Add("history", past)
	}
	return e
}

// next returns the next entry, or io.EOF. Ctrl-C drops what has been typed.
func (e *editor) next() (string, error) {
	for {
		if e.pasted != nil {
			if entry, err := e.pasted.next(); err == nil {
				return entry, nil
			}
			e.pasted = nil
		}
		entry, err := e.shell.Readline()
		if errors.Is(err, readline.ErrInterrupt) {
			continue
		}
		if err != nil {
			return "", err
		}
		e.mendEcho(entry)
		if !strings.Contains(entry, "\n") || e.parses(expressionIn(entry)) {
			return entry, nil
		}
		e.pasted = &script{session: e.session, in: bufio.NewReader(strings.NewReader(entry)), whole: true}
	}
}

// mendEcho draws an entry again if a wide character in it did not fit the end of a row. The shell
// does not count the column that is then left empty, and erases the end of the entry.
func (e *editor) mendEcho(entry string) {
	width, rows, gapped := e.width(), 0, false
	if width == 0 {
		return
	}
	for line := range strings.SplitSeq(strings.ReplaceAll(entry, "\t", "     "), "\n") {
		used := len(prompt)
		for g := uniseg.NewGraphemes(line); g.Next(); used += g.Width() {
			gapped = gapped || used%width+g.Width() > width
		}
		rows += 1 + used/width
	}
	if gapped {
		echo := strings.ReplaceAll(e.highlight(entry), "\n", "\n"+strings.Repeat(" ", len(prompt)))
		fmt.Printf("\x1b[%dA\r\x1b[J%s%s\n", rows, prompt, echo) // where the shell draws
	}
}

// makeRoom scrolls until there are rows below the cursor for the entry to grow into. The shell
// needs them, and without asking where the cursor is it cannot tell that it is at the bottom.
func (e *editor) makeRoom(entry string) {
	width, height, err := term.GetSize(int(os.Stdout.Fd()))
	if err != nil || width == 0 {
		return
	}
	rows := 0
	for line := range strings.SplitSeq(entry, "\n") {
		rows += 1 + (len(prompt)+uniseg.StringWidth(line))/width
	}
	if rows = min(rows, height-rows); rows > 0 {
		fmt.Printf("%s\x1b[%dA", strings.Repeat("\x1bD", rows), rows) // where the shell draws
	}
}

func withoutControls(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			return -1
		}
		return r
	}, text)
}

// enter accepts the entry, unless more text has come with the key. That is a paste from a terminal
// which does not mark them, and all of it belongs to the entry.
func (e *editor) enter(accept func()) {
	var waiting []byte
	for key, empty := e.shell.Keys.Pop(); !empty; key, empty = e.shell.Keys.Pop() {
		waiting = append(waiting, key)
	}
	text := strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace("\r" + string(waiting))
	if text != withoutControls(text) { // keys that were typed ahead
		e.shell.Keys.Feed(false, []rune(string(waiting))...)
		text = "\n"
	}
	text, ended := strings.CutSuffix(text, "\n")
	if text != "" {
		e.shell.Cursor().InsertAt([]rune(text)...)
		e.shell.Display.Refresh()
	}
	if ended {
		accept()
	}
}

func (e *editor) drop() {
	e.shell.Display.AcceptLine()
	e.shell.History.Accept(false, false, readline.ErrInterrupt)
}

func (e *editor) insert() {
	e.shell.History.SkipSave()
	e.shell.Cursor().InsertAt([]rune(withoutControls(string(e.shell.Keys.Caller())))...)
}

// complete extends the word at the cursor as far as it is certain, and lists the choices left.
func (e *editor) complete() {
	line, cursor := e.shell.Line(), e.shell.Cursor()
	end := cursor.Pos()
	word, choices := e.completions(string((*line)[:end]))
	if len(choices) == 0 {
		return
	}
	if common, typed := []rune(commonStart(choices)), utf8.RuneCountInString(word); len(common) >= typed {
		line.Cut(end-typed, end)
		cursor.Set(end - typed)
		cursor.InsertAt(common...)
	}
	if len(choices) > 1 {
		e.shell.Hint.SetTemporary(listChoices(choices, e.width()))
	}
}

// listChoices fills a few lines with the choices.
func listChoices(choices []string, width int) string {
	lines := []string{""}
	for i, c := range choices {
		c = c[strings.LastIndexByte(c[:len(c)-1], filepath.Separator)+1:]
		if last := lines[len(lines)-1]; last != "" && uniseg.StringWidth(last+c)+2 >= width {
			if lines = append(lines, ""); len(lines) == choiceLines {
				lines[choiceLines-1] = fmt.Sprintf("and %d more", len(choices)-i)
				break
			}
		}
		lines[len(lines)-1] += c + "  "
	}
	return strings.Join(lines, "\r\n")
}

// highlight colours an entry by the lexemes that the converter will see.
func (s *session) highlight(entry string) string {
	var b strings.Builder
	paint := func(code, text string) {
		// The shell draws each line on its own.
		for line := range strings.Lines(text) {
			bare := strings.TrimSuffix(line, "\n")
			b.WriteString(console.Paint(s.con.Out, code, bare) + line[len(bare):])
		}
	}
	text, done := expressionIn(entry), 0
	if head := entry[:len(entry)-len(text)]; head != "" {
		name, _ := splitCommand(head)
		before, after, _ := strings.Cut(head, name)
		b.WriteString(before)
		paint("1", name)
		b.WriteString(after)
	}
	codes := map[predicate.Class]string{
		predicate.InvalidLexeme: "31", predicate.StringLexeme: "32", predicate.NumberLexeme: "33",
		predicate.ParameterLexeme: "35", predicate.KeywordLexeme: "36", predicate.CommentLexeme: "2",
	}
	for l := range s.grammar.Lexemes(text) {
		if code := codes[l.Class]; code != "" {
			b.WriteString(text[done:l.Span.Start])
			paint(code, text[l.Span.Start:l.Span.End])
			done = int(l.Span.End)
		}
	}
	return b.String() + text[done:]
}
