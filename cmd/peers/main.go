// Command peers times wherec beside DuckDB, expr, cel-go, Vitess's evalengine, TiDB's parser and
// hand-written Go, on data that it makes itself, and prints the ratios as Markdown.
//
//	go run . [-sections batches,rows] [-rows 2000000] [-match range]
//
// It fails if two engines count different rows. A missed target is reported, and is no failure.
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/klauspost/cpuid/v2"
)

type section struct {
	name   string
	tables func(*data) ([]table, error)
}

var sections = []section{
	{"batches", batches}, {"rows", oneRow}, {"compile", compiling}, {"parse", parsing},
	{"csv", csvFile}, {"joins", joins}, {"large", large}, {"threads", threads},
}

func main() {
	if err := run(os.Args[1:], os.Stdout); err != nil && !errors.Is(err, flag.ErrHelp) {
		fmt.Fprintln(os.Stderr, "peers:", err)
		os.Exit(1)
	}
}

func run(args []string, out io.Writer) (err error) {
	var names []string
	for _, s := range sections {
		names = append(names, s.name)
	}
	flags, c := flag.NewFlagSet("peers", flag.ContinueOnError), clock{}
	chosen := flags.String("sections", strings.Join(names, ","), "what to compare")
	rows := flags.Int("rows", 2_000_000, "rows in the main table; the others are in proportion")
	seed := flags.Uint64("seed", 1, "seed of the data")
	pattern := flags.String("match", "", "time only the cases whose names match this regular expression")
	flags.IntVar(&c.rounds, "rounds", 5, "turns that each engine takes; its best run counts")
	flags.DurationVar(&c.turn, "turn", 20*time.Millisecond, "how long an engine repeats its run in one turn")
	if err := flags.Parse(args); err != nil {
		return err
	}
	if *rows < 100 || *rows > 20_000_000 || c.rounds < 1 || flags.NArg() > 0 {
		return errors.New("-rows is from 100 to 20000000, -rounds is at least 1, and there are no other arguments")
	}
	match, err := regexp.Compile(*pattern)
	if err != nil {
		return err
	}
	wanted := strings.Split(*chosen, ",")
	if i := slices.IndexFunc(wanted, func(s string) bool { return !slices.Contains(names, s) }); i >= 0 {
		return fmt.Errorf("there is no section %q; there are %s", wanted[i], strings.Join(names, ", "))
	}
	d, err := newData(*rows, *seed)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, d.close()) }()

	if _, err := fmt.Fprintf(out, "%s (family %d), %d cores, %s %s/%s. %d rows; the best of %d turns, taken alternately.\n",
		cpuid.CPU.BrandName, cpuid.CPU.Family, runtime.GOMAXPROCS(0), runtime.Version(), runtime.GOOS, runtime.GOARCH, *rows, c.rounds); err != nil {
		return err
	}
	for _, name := range wanted {
		tables, err := sections[slices.Index(names, name)].tables(d)
		runtime.GC()
		for i := 0; err == nil && i < len(tables); i++ {
			t := tables[i]
			t.contests = slices.DeleteFunc(t.contests, func(c contest) bool { return !match.MatchString(c.name) })
			if err = t.measure(c); err == nil && len(t.contests) > 0 {
				_, err = io.WriteString(out, t.markdown())
			}
		}
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
	}
	return nil
}
