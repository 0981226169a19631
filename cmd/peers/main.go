// Command peers times wherec beside DuckDB, ClickHouse, Polars, expr, cel-go, Vitess's evalengine,
// TiDB's parser and plain Go loops, on data that it makes itself, and prints the ratios as Markdown.
//
//	go run . [-sections batches,rows] [-rows 2000000] [-match range]
//
// ClickHouse runs if -node can load the package chdb, and Polars if -python can import it.
// The command fails if two engines count different rows.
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

	"github.com/wherec/wherec/exec"
)

type section struct {
	name   string
	tables func(*data) ([]table, error)
}

var sections = []section{
	{"batches", batches},
	{"log", webLog},
	{"kernels", kernels},
	{"large", large},
	{"csv", csvFile},
	{"formats", formats},
	{"joins", joins},
	{"tpch", tpch},
	{"rows", oneRow},
	{"compile", compiling},
	{"parse", parsing},
	{"threads", threads},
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
	node := flags.String("node", "node", "the Node.js that runs ClickHouse; NODE_PATH says where chdb is")
	python := flags.String("python", "python3", "the Python that runs Polars")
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
	d.clickHouse = startOutsider("ClickHouse", *node, "-e", clickHouseScript)
	d.polars = startOutsider("Polars", *python, "-c", polarsScript)

	if _, err := io.WriteString(out, method(d, c)); err != nil {
		return err
	}
	for _, name := range wanted {
		if err := sections[slices.Index(names, name)].run(d, c, match, out); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
	}
	return nil
}

func (s section) run(d *data, c clock, match *regexp.Regexp, out io.Writer) error {
	tables, err := s.tables(d)
	if err != nil {
		return err
	}
	runtime.GC()
	for _, t := range tables {
		t.contests = slices.DeleteFunc(t.contests, func(c contest) bool { return !match.MatchString(c.name) })
		if len(t.contests) == 0 {
			continue
		}
		if err := t.measure(c); err != nil {
			return err
		}
		if _, err := io.WriteString(out, t.markdown()); err != nil {
			return err
		}
	}
	return nil
}

// method says what the figures were measured on.
func method(d *data, c clock) string {
	installed := func(name string, o *outsider) string {
		if o == nil {
			return name + " is not installed"
		}
		return name + " " + o.version
	}
	return fmt.Sprintf("%s (family %d), %d cores, kernels up to %s, %s %s/%s. %s; %s.\n%d rows; the best of %d turns, taken alternately.\n",
		cpuid.CPU.BrandName, cpuid.CPU.Family, runtime.GOMAXPROCS(0), exec.Kernels()[len(exec.Kernels())-1],
		runtime.Version(), runtime.GOOS, runtime.GOARCH, installed("ClickHouse", d.clickHouse), installed("Polars",
			d.polars), d.rows, c.rounds)
}
