// Package repl is the loop in which someone works a predicate out, at a terminal or from a pipe.
package repl

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/wherec/wherec/cmd/wherec/internal/console"
	"github.com/wherec/wherec/cmd/wherec/internal/job"
	"github.com/wherec/wherec/cmd/wherec/internal/memory"
	"github.com/wherec/wherec/cmd/wherec/internal/tables"
	"github.com/wherec/wherec/predicate"
)

// A session is all that one entry leaves for the next. An entry that fails changes none of it.
type session struct {
	con     *console.Console
	options job.Options
	csv     tables.Flags
	grammar *predicate.Grammar
	store   *memory.Store
	tables  []*loaded
	params  map[string]string // by name, each as --param takes it

	last   *subject // the last entry that was not a command
	result *job.Job // the last one that had rows
}

// Command returns wherec repl.
func Command(con *console.Console) *cobra.Command {
	s := &session{con: con, csv: tables.Flags{HoldStreams: true}, params: map[string]string{}}
	cmd := &cobra.Command{
		Use:   "repl [TABLE...]",
		Short: "Work a predicate out, a line at a time",
		Long: `Work a predicate out, a line at a time. A line is a predicate over the tables,
a constant expression, a SELECT statement, or a command: .help lists those.

From a pipe there are no prompts or colours, every line is run, and the exit
status is 2 if any failed.`,
		Example: `  wherec repl desired.csv store.csv`,
		RunE:    func(cmd *cobra.Command, args []string) error { return s.start(cmd.Context(), args) },
	}
	s.options.Register(cmd, "join", "param", "grammar", "ignore-case", "timezone", "threads", "memory-limit")
	s.csv.Register(cmd)
	return cmd
}

func (s *session) start(ctx context.Context, args []string) error {
	s.grammar, s.store = s.options.Grammar(), memory.New(s.con, s.options.Threads)
	defer func() { s.all().Close() }()
	if err := s.takeParams(s.options.Params); err != nil {
		return err
	}
	if _, err := s.open(args); err != nil {
		return err
	}
	if err := s.csv.Check(s.all()); err != nil && len(args) > 0 {
		return err
	}
	if !s.con.Interactive() {
		return s.runScript(ctx, s.con.In)
	}
	return s.converse(ctx)
}

var errQuit = errors.New("quit")

// runScript runs every entry. The error is status 2 if any failed.
func (s *session) runScript(ctx context.Context, text io.Reader) (status error) {
	for lines := (script{session: s, in: bufio.NewReader(text)}); ; {
		entry, err := lines.next()
		if errors.Is(err, io.EOF) {
			return status
		} else if err != nil {
			return fmt.Errorf("cannot read standard input: %w", err)
		}
		if err = s.run(ctx, entry); errors.Is(err, errQuit) || errors.Is(err, console.Status(0)) {
			return status
		} else if err != nil {
			s.report(err)
			status = console.Status(2)
		}
	}
}

// converse runs what is typed. Ctrl-C cancels an entry, and never ends the session.
func (s *session) converse(ctx context.Context) error {
	between := make(chan os.Signal, 1)
	signal.Notify(between, os.Interrupt)
	defer signal.Stop(between)

	s.say("Type a predicate, an expression or a SELECT. .help lists commands; Ctrl-D quits.\n")
	next := (&script{session: s, in: bufio.NewReader(s.con.In), prompt: prompt}).next
	cancelled := " cancelled\n"
	if s.width() > 0 && os.Getenv("TERM") != "dumb" {
		next, cancelled = newEditor(s).next, "\r\x1b[Kcancelled\n" // a progress bar erases only part of the ^C after it
	}
	for {
		entry, err := next()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return fmt.Errorf("cannot read the terminal: %w", err)
		}
		running, stop := signal.NotifyContext(ctx, os.Interrupt)
		err = s.run(running, entry)
		interrupted := running.Err() != nil
		stop()
		switch {
		case errors.Is(err, errQuit), errors.Is(err, console.Status(0)):
			return nil
		case err != nil && interrupted:
			s.say(cancelled)
		case err != nil:
			s.report(err)
		}
	}
}

// say writes to standard error, whose failure there is nowhere to report.
func (s *session) say(text string) { _, _ = io.WriteString(s.con.Err, text) }

func (s *session) report(err error) {
	if e, ok := errors.AsType[*predicate.Error](err); ok && e.Kind == predicate.UnknownName {
		if name, ok := strings.CutPrefix(e.Message, "no value is given for parameter "); ok {
			err = fmt.Errorf("%w; give it one with .set %s VALUE", err, name)
		} else if len(s.tables) == 0 && !strings.HasPrefix(e.Message, "unknown function") &&
			err.Error() == e.Error() { // one hint is enough
			err = fmt.Errorf("%w; no table is loaded: .load FILE", err)
		}
	}
	s.con.Error(err)
}

// run runs one entry.
func (s *session) run(ctx context.Context, entry string) error {
	name, rest := splitCommand(entry)
	if name == "" {
		if s.isBlank(entry) {
			return nil
		}
		return suggestCommand(entry, s.answer(ctx, entry))
	}
	c, err := findCommand(name)
	if err != nil {
		return err
	}
	if rest = strings.TrimSpace(rest); c.takes == nothing && rest != "" {
		return fmt.Errorf("%s takes nothing after it", c.name)
	}
	return c.run(s, ctx, rest)
}

func (s *session) isBlank(text string) bool {
	return !slices.ContainsFunc(slices.Collect(s.grammar.Lexemes(text)), func(l predicate.Lexeme) bool {
		return l.Class != predicate.CommentLexeme || l.Open
	})
}

func (s *session) width() int { return console.Width(s.con.Out) }
