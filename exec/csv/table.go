package csv

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"iter"
	"os"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/wherec/wherec/exec/column"
	"github.com/wherec/wherec/internal/textual"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
)

// This file makes one table of several files.

var errNoFile = errors.New("a table needs at least one file")

// A Table is one or more files of delimited text or JSON Lines. Its methods are safe for concurrent use.
type Table struct {
	settings
	files        []*file
	columns      []Column
	width        int // of JSON Lines, whose further columns are spare; mu guards it
	sampledWidth int
	strayKey     atomic.Bool // a notice has told of a key that is no column
	samples      []sample    // by column
	watches      []watch     // by column
	locales      sync.Map    // of a localeKey, until a file settles another
	read         atomic.Int64
	stop         chan struct{} // closed by Close

	mu       sync.Mutex
	closers  map[io.Closer]bool // nil after Close
	skips    *skipLog
	telling  sync.Mutex
	settling sync.Mutex // held while locales is filled or cleared
}

// A Column is what the header and the sample say of a column.
type Column struct {
	Name string
	Raw  string // the header's cell as it was written

	// Type is the declared type, or else the one that fits every cell of the sample. It is Null if
	// they are all NULL, and Text for digits with leading zeros.
	Type     value.Type
	Declared bool

	// Resembles is, for undeclared text, the type that most of the sample's cells would have
	// alone: a number for postal codes, or Date for dates with a misprint. Otherwise it is Type.
	Resembles value.Type
	Padded    bool // it is text only because some of its numbers look like codes, as 007 does
}

// A Dialect is the way a file is written.
type Dialect struct {
	Delimiter   byte   // 0 for JSON Lines
	LineEnd     string // of the first record
	Encoding    string
	Compression string // "gzip", "zstd" or ""
	Skipped     int    // lines above the header
}

// Open samples the files, which make one table. Their columns are aligned by name, and one that a
// file lacks is NULL there. Each file has a dialect of its own.
func Open(options Options, paths ...string) (*Table, error) {
	return open(settings{Options: options, limits: defaultLimits()}, nil, paths...)
}

// OpenReader samples the text in r, which errors call by the given name. The table reads r ahead
// until it is closed, and gives only one Source unless the sample holds all of r.
func OpenReader(options Options, name string, r io.Reader) (*Table, error) {
	if r == nil { // which open would take as leave to read the file of that name
		return nil, fmt.Errorf("%s: the reader is nil", name)
	}
	_, hold := r.(textual.Held)
	return open(settings{Options: options, limits: defaultLimits(), hold: hold}, guarded{r}, name)
}

// guarded turns a reader's panic into an error. On the goroutine that reads ahead, no caller could.
type guarded struct{ io.Reader }

func (g guarded) Read(p []byte) (n int, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v", cause)
		}
	}()
	return g.Reader.Read(p)
}

func open(s settings, r io.Reader, names ...string) (*Table, error) {
	if err := s.check(); err != nil {
		return nil, err
	}
	t := &Table{settings: s, stop: make(chan struct{}), closers: map[io.Closer]bool{}, skips: &skipLog{}}
	var empty []error
	for _, name := range names {
		f := &file{table: t, name: name}
		switch err := f.open(r, len(names) == 1); {
		case errors.Is(err, errEmpty):
			empty = append(empty, err)
		case err != nil:
			_ = t.Close() // err says more
			return nil, err
		default:
			t.files = append(t.files, f)
		}
	}
	if len(t.files) == 0 {
		_ = t.Close()
		return nil, append(empty, errNoFile)[0]
	}
	for _, err := range empty {
		t.notice("%v, and is left out", err)
	}
	if err := t.align(); err != nil {
		_ = t.Close()
		return nil, err
	}
	return t, nil
}

// align finds each file's columns in the table, and gives each column a type.
func (t *Table) align() error {
	first := t.files[0]
	if i := slices.IndexFunc(t.files, func(f *file) bool { return f.json != first.json }); i >= 0 {
		return fmt.Errorf("%s and %s cannot be one table, since only one of them is JSON Lines", first.name,
			t.files[i].name)
	}
	align := t.alignDelimited
	if first.json {
		align = t.alignJSON
	}
	if err := align(); err != nil {
		return err
	}
	t.sampledWidth, t.watches = t.width, make([]watch, len(t.columns))
	for i := range t.width {
		t.describe(i)
	}
	return nil
}

func (t *Table) describe(i int) {
	c, x := &t.columns[i], t.samples[i].infer()
	c.Type, c.Resembles, c.Padded = x.typ, x.resembles, x.padded
	if unit := t.samples[i].unit(); unit != "" {
		t.watches[i].unit.Store(&unit)
	}
	if declared := t.declared(c.Name); declared != value.Null {
		*c = Column{Name: c.Name, Raw: c.Raw, Type: declared, Declared: true, Resembles: declared}
	}
}

// shown returns how many columns there are, without the spare ones.
func (t *Table) shown() int {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.width
}

func (t *Table) alignDelimited() error {
	places := make([][]int, len(t.files))
	for i, f := range t.files {
		places[i] = t.match(f)
		for c, at := range places[i] {
			own := &f.columns[c]
			if at < 0 {
				at, places[i][c] = len(t.columns), len(t.columns)
				raw := string(t.requote(nil, own.raw, t.files[0].syntax.Delimiter, f.syntax.Delimiter))
				t.columns = append(t.columns, Column{Name: own.name, Raw: raw})
				t.samples = append(t.samples, sample{})
			}
			t.samples[at].merge(&own.sample)
		}
		if len(t.columns) > maxColumns {
			return f.tooWide()
		}
	}
	for i, f := range t.files {
		f.at = slices.Repeat([]int{-1}, len(t.columns))
		for c, at := range places[i] {
			f.at[at] = c
		}
		f.aligned = len(f.columns) == len(f.at) && slices.IsSorted(f.at) && f.syntax == t.files[0].syntax
	}
	t.width = len(t.columns)
	return nil
}

// match returns the table's column for each of f's, or -1. As in a predicate, an exact name wins
// and then one that ignores case. Repeated names pair off in order.
func (t *Table) match(f *file) []int {
	places := slices.Repeat([]int{-1}, len(f.columns))
	taken := make([]bool, len(t.columns))
	for _, key := range [...]func(string) string{strings.Clone, strings.ToLower} {
		free := map[string][]int{}
		for at, c := range t.columns {
			k := key(c.Name)
			if !taken[at] {
				free[k] = append(free[k], at)
			}
		}
		for c := 0; c < len(f.columns) && len(free) > 0; c++ {
			if k := key(f.columns[c].name); places[c] < 0 && len(free[k]) > 0 {
				places[c], free[k] = free[k][0], free[k][1:]
				taken[places[c]] = true
			}
		}
	}
	return places
}

// Columns returns the table's columns.
func (t *Table) Columns() []Column { return slices.Clone(t.columns[:t.shown()]) }

// Schema describes the batches of [Table.All], for compiling a filter or a join over them. Each
// column has its Type, or is text if that is Null: [Options.Types] gives it another.
func (t *Table) Schema() []planner.Column {
	columns := t.columns[:t.shown()]
	schema := make([]planner.Column, len(columns))
	for i, c := range columns {
		schema[i] = planner.Column{Name: c.Name, Type: cmp.Or(c.Type, value.Text)}
	}
	return schema
}

// Dialect returns the dialect of the first file. Raw cells and records always have its delimiter.
func (t *Table) Dialect() Dialect {
	f := t.first()
	return Dialect{f.syntax.Delimiter, f.lineEnd, f.encodingName(), f.format.Compression, f.skipped}
}

// first returns the first file, or a blank one for the zero Table.
func (t *Table) first() *file {
	if len(t.files) == 0 {
		return &file{table: t}
	}
	return t.files[0]
}

// All returns the table's rows in order, with every column read as [Table.Schema] says.
// A batch lasts until the next.
func (t *Table) All() iter.Seq2[column.Batch, error] {
	return func(yield func(column.Batch, error) bool) {
		var fields []Field
		for i, c := range t.Schema() {
			fields = append(fields, Typed(i, c.Type))
		}
		source, err := t.Source(fields...)
		if err == nil {
			for cursor := source.Cursor(); err == nil; {
				var batch column.Batch
				if batch, _, err = cursor.Next(); batch.Rows > 0 && !yield(batch, nil) {
					return
				}
			}
		}
		if !errors.Is(err, io.EOF) {
			yield(column.Batch{}, err)
		}
	}
}

// Progress returns how many stored bytes have been read, and how many there are, or -1 if that is not known.
func (t *Table) Progress() (read, total int64) {
	for _, f := range t.files {
		if f.info == nil {
			return t.read.Load(), -1
		}
		total += f.info.Size()
	}
	return min(t.read.Load(), total), total
}

// Skipped returns how many bad rows the latest Source has left out, and the first few of them.
func (t *Table) Skipped() (count int, first []*Error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.skips == nil {
		return 0, nil
	}
	for _, s := range t.skips.first {
		first = append(first, s.err)
	}
	return t.skips.count, first
}

// Close releases the table's files. A cursor that is waiting for a stream returns an error at once.
// A reader given to OpenReader is not closed.
func (t *Table) Close() (err error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.closers != nil {
		close(t.stop)
	}
	for c := range t.closers {
		err = errors.Join(err, c.Close())
	}
	t.closers = nil
	return err
}

// keep has c closed by release, or else with the table.
func (t *Table) keep(c io.Closer) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.closers == nil {
		return errors.Join(os.ErrClosed, c.Close())
	}
	t.closers[c] = true
	return nil
}

func (t *Table) release(c io.Closer) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.closers[c] {
		delete(t.closers, c)
		_ = c.Close() // it was only read
	}
}

func (t *Table) notice(format string, args ...any) {
	if t.Notice != nil {
		t.telling.Lock()
		defer t.telling.Unlock()
		t.Notice(fmt.Sprintf(format, args...))
	}
}
