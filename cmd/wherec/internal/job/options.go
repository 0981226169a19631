package job

import (
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"
	_ "time/tzdata" // for systems that have no zones of their own

	"github.com/spf13/cobra"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/wherec/wherec/cmd/wherec/internal/choice"
	"github.com/wherec/wherec/cmd/wherec/internal/console"
	"github.com/wherec/wherec/exec"
	"github.com/wherec/wherec/internal/chrono"
	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

// This file has the flags that say how text is read and run.

// Options say how text is read and run. The zero Options are the defaults.
type Options struct {
	File        string
	IgnoreCase  bool
	Dialect     predicate.Dialect
	Zone        *time.Location // nil for UTC
	Params      []string       // each VALUE, NAME=VALUE or NAME:TYPE=VALUE; a name's last value wins
	Join        predicate.Join
	Select      string
	Threads     int
	MemoryLimit int64
	Verbatim    bool // plan the text as it is written
}

// Register adds the flags with these names to a command.
func (o *Options) Register(cmd *cobra.Command, names ...string) {
	set := cmd.Flags()
	for _, name := range names {
		switch name {
		case "file":
			set.StringVarP(&o.File, name, "f", "", "read the text from `FILE`, not from an argument")
		case "grammar":
			choice.Word(cmd, name, "", "the `GRAMMAR`", []string{"standard", "mysql", "postgres"}, func(i int) {
				dialects := []predicate.Dialect{predicate.StandardDialect, predicate.MySQLDialect, predicate.PostgresDialect}
				o.Dialect = dialects[i]
			})
		case "timezone":
			set.Func(name, "the time `ZONE`, such as Europe/Oslo, if not UTC", o.setZone)
		case "ignore-case":
			set.BoolVarP(&o.IgnoreCase, name, "i", false, "compare text in any letter case")
		case "param":
			set.StringArrayVar(&o.Params, name, nil, "`[NAME=]VALUE` of :NAME, or of the next ?")
		case "join":
			choice.Word(cmd, name, "", "a `KIND`", Joins(), func(i int) { o.Join = predicate.Join(i) })
		case "select":
			set.Func(name, "write only these `COLUMNS`, as a,b", func(list string) error {
				o.Select = strings.TrimPrefix(o.Select+","+list, ",")
				return nil
			})
		case "threads":
			choice.Number(cmd, name, 1, "work on `N` threads, not one for each core",
				func(n int64) { o.Threads = int(min(n, 1024)) })
		case "memory-limit":
			set.Func(name, "the `SIZE` that a join may hold, such as 2GiB", o.setMemoryLimit)
		}
	}
}

// setMemoryLimit reads a size. K, M, G and T are powers of 1024, unless a B alone follows.
func (o *Options) setMemoryLimit(s string) error {
	digits := strings.TrimRight(strings.ToUpper(s), "KMGTIB ")
	n, err := strconv.ParseFloat(digits, 64)
	unit := slices.Index([]string{"", "", "B", "K", "KIB", "KB", "M", "MIB", "MB", "G", "GIB", "GB", "T", "TIB", "TB"},
		strings.TrimSpace(strings.ToUpper(s)[len(digits):]))
	n *= math.Pow([...]float64{1024, 1024, 1000}[max(unit, 0)%3], float64(unit/3))
	if err != nil || unit < 0 || !(n >= 1) {
		return errors.New("it takes a size such as 500MB or 2GiB")
	}
	o.MemoryLimit = int64(min(n, 1<<62))
	return nil
}

// Grammar returns the grammar that was chosen.
func (o *Options) Grammar() *predicate.Grammar {
	switch o.Dialect {
	case predicate.MySQLDialect:
		return predicate.MySQL()
	case predicate.PostgresDialect:
		return predicate.Postgres()
	default:
		return predicate.Standard()
	}
}

func (o *Options) setZone(name string) error {
	o.Zone = chrono.LoadLocation(name)
	if o.Zone == nil {
		return errors.New("it takes an IANA name such as Europe/Oslo, or an offset such as +02:00")
	}
	return nil
}

// Shown returns a value as it is to be printed: a timestamp as the zone's clock reads it.
func (o *Options) Shown(v value.Value) value.Value {
	micros, _, _ := v.Scaled()
	if v.Type() == value.Timestamp {
		return value.OfTimestamp(chrono.ZoneOf(o.Zone).Wall(micros))
	}
	return v
}

// Exec returns the options that the machine takes.
func (o *Options) Exec() (options []exec.Option) {
	if o.Threads > 0 {
		options = append(options, exec.WithThreads(o.Threads))
	}
	if o.MemoryLimit > 0 {
		options = append(options, exec.WithMemoryLimit(o.MemoryLimit))
	}
	return options
}

// Text returns what --file holds, or else the first argument, and the arguments that are left.
// What is the word for the text, such as "a predicate".
func (o *Options) Text(con *console.Console, what string, args []string) (text string, rest []string, err error) {
	if o.File == "" {
		if len(args) == 0 {
			return "", nil, fmt.Errorf("give %s, as an argument or with --file; --help has examples", what)
		}
		return args[0], args[1:], nil
	}
	r := con.In
	if o.File != "-" {
		f, err := os.Open(o.File)
		if err != nil {
			return "", nil, fmt.Errorf("--file: %w", err)
		}
		defer func() { _ = f.Close() }() // it was only read
		r = f
	}
	// Editors add a byte-order mark, or save UTF-16. One byte past the limit lets the parser name it.
	b, err := io.ReadAll(io.LimitReader(transform.NewReader(r, unicode.BOMOverride(transform.Nop)), predicate.MaxText+1))
	if err != nil {
		return "", nil, fmt.Errorf("--file: %w", err)
	}
	return string(b), args, nil
}

// Joins returns the names of the kinds that two tables can be joined by, in the order of their values.
func Joins() (names []string) {
	for kind := range predicate.Mark {
		names = append(names, kind.String())
	}
	return names
}
