package csv

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/wherec/wherec/exec/column"
	"github.com/wherec/wherec/exec/csv/internal/input"
	"github.com/wherec/wherec/exec/csv/internal/scan"
	"github.com/wherec/wherec/internal/chrono"
	"github.com/wherec/wherec/planner/value"
)

// This file hands a table's chunks to cursors, and keeps them in order where they must be.

// A Field is what one vector of each batch holds. The zero Field is a vector that is left out.
type Field struct {
	kind   fieldKind
	typ    value.Type
	column int

	// For a query of package table:
	sample   *sample // what it took the column's type from, unless that is declared
	guessed  bool    // a cell that would change that ends the scan
	compared bool
	zone     *chrono.Zone // of a time with no offset; nil for UTC
}

type fieldKind uint8

const (
	absent fieldKind = iota
	typed
	rawCell
	rawRecord
)

// Typed returns a column read as any type, whatever the sample suggests. Exact numbers widen as
// their cells need. A Date must have no time of day, whereas a Timestamp takes dates too. Null
// only tells which cells are NULL, and never fails.
func Typed(column int, t value.Type) Field { return Field{kind: typed, typ: t, column: column} }

// RawCell returns a column's cells as they were written, with their quotes and spaces, as Text.
// Package table writes rows out with it and the methods for raw cells; embedders need not use them.
func RawCell(column int) Field { return Field{kind: rawCell, typ: value.Text, column: column} }

// RawRecord returns each row as it was written, without its line end, as Text.
func RawRecord() Field { return Field{kind: rawRecord, typ: value.Text} }

// Source returns the table's rows, with one vector for each field. Where the sample's dates or
// numbers read either way, it first reads ahead to a cell that settles them.
func (t *Table) Source(fields ...Field) (column.Source, error) {
	if len(t.files) == 0 {
		return nil, errNoFile
	}
	width := t.shown()
	for _, field := range fields {
		if field.kind == absent || field.kind == rawRecord {
			continue
		}
		if uint(field.column) >= uint(width) || field.typ > value.Timestamp {
			return nil, fmt.Errorf("%s has no column %d of type %v", t.files[0].name, field.column, field.typ)
		}
		for _, f := range t.files {
			i, dates := f.at[field.column], field.typ.IsTime()
			if i < 0 || !dates && (!field.typ.IsNumber() || field.typ == value.Boolean) {
				continue
			}
			if example := f.columns[i].locale(dates).example; example != "" {
				if _, err := f.settle(i, example, dates); err != nil {
					return nil, err
				}
			}
		}
	}
	s := t.newSource(t.files, slices.Clone(fields))
	t.mu.Lock()
	defer t.mu.Unlock()
	t.skips = &skipLog{}
	if t.SkipBadRows {
		s.skips = t.skips
	}
	if _, total := t.Progress(); total >= 0 {
		t.read.Store(0)
	}
	return s, nil
}

// A source cuts files into chunks at fixed offsets, and gives each a place.
//
// A cursor reads and scans its chunk on a guess at where the first record ends. Then it waits its
// turn, takes the unfinished record from the chunk before, checks the guess, and passes on its own
// unfinished record. Only that step is serial, and it touches two records.
type source struct {
	table        *Table
	fields       []Field
	skips        *skipLog // nil if a bad row ends the table
	progress     *atomic.Int64
	aside        bool // it only reads ahead for another
	anyRow       atomic.Bool
	begun, ended atomic.Bool

	// For JSON Lines:
	keys         *keyTree
	lateColumns  []int // those in use that the sample lacks
	wantsRecords bool

	taking sync.Mutex // guards the next three, and is held while a stream is read
	files  []*file    // the first is being read, if pass has begun
	pass   pass
	places int

	turn  atomic.Int64 // the place that may use carry
	carry carry

	mu     sync.Mutex
	moved  sync.Cond // turn or parsed has grown
	parsed int       // every place below this has been parsed,
	ahead  []int     // and so have these
}

// A carry is the text of a file that follows its last whole record so far.
type carry struct {
	text   []byte
	state  scan.State // after text
	line   int        // that text starts in
	broken bool       // by an error, so the chunks that follow mean nothing
}

func (t *Table) newSource(files []*file, fields []Field) *source {
	s := &source{table: t, files: files, fields: fields, progress: &t.read}
	s.moved.L = &s.mu
	if files[0].json {
		s.keys = newKeyTree(t, fields)
		for _, f := range fields {
			s.wantsRecords = s.wantsRecords || f.kind == rawRecord
			if (f.kind == typed || f.kind == rawCell) && f.column >= t.sampledWidth {
				s.lateColumns = append(s.lateColumns, f.column)
			}
		}
	}
	return s
}

func (s *source) Cursor() column.Cursor {
	return &cursor{source: s, room: 256, vectors: make([]column.Vector, len(s.fields)),
		stores: make([]store, len(s.fields))}
}

func (s *source) Spent() bool { return s.begun.Load() }

func (s *source) Size() (size int64) {
	for _, f := range s.table.files {
		switch {
		case f.whole != nil:
			size += int64(len(f.whole))
		case f.info == nil:
			return -1
		case f.format.Compression != "":
			size += 4 * f.info.Size()
		default:
			size += f.info.Size()
		}
	}
	return size
}

// A chunk is the bytes that have been given one place.
type chunk struct {
	place       int
	file        *file
	handle      *os.File
	first, last bool // of the file
	final       bool // of the table
	err         error
}

// take reads the next chunk into c's text, after its room.
func (s *source) take(c *cursor) (k chunk, ok bool) {
	s.taking.Lock()
	if len(s.files) == 0 || s.ended.Load() {
		s.taking.Unlock()
		return k, false
	}
	k = chunk{place: s.places, file: s.files[0], first: s.pass.size == 0}
	s.places++
	s.begun.Store(true)
	if k.first {
		s.pass, k.err = k.file.begin(s.progress)
	}
	var part input.Section
	n := 0
	switch whole := s.pass.section; {
	case k.err != nil:
		c.reserve(0)
	case whole != nil:
		part = *whole
		n = int(min(int64(s.pass.size), whole.Size-whole.Offset))
		whole.Offset += int64(n)
		k.last = whole.Offset == whole.Size
	default:
		n, k.err = s.pass.stream.Read(c.reserve(s.pass.size))
		if errors.Is(k.err, io.EOF) {
			k.last, k.err = true, nil
		}
	}
	k.handle = s.pass.handle
	if k.err != nil {
		s.ended.Store(true)
	} else if k.last {
		s.files, s.pass = s.files[1:], pass{}
		k.final = len(s.files) == 0
	}
	s.taking.Unlock()

	if part.File != nil {
		buf := c.reserve(n)
		if n > 0 {
			n, k.err = part.Read(buf)
			s.progress.Add(int64(n))
		}
	}
	c.text = c.text[:c.room+n]
	if k.last && k.err == nil {
		c.text = append(c.text, '\n')
	}
	return k, true
}

// awaitTurn returns when the chunks before place are done with the carry.
func (s *source) awaitTurn(place int) {
	// The chunk before was taken earlier, so spinning for part of the time that one takes nearly
	// always saves a sleep.
	for spins := s.table.chunk / 4; spins > 0 && s.turn.Load() == int64(place-1); {
		spins--
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	for s.turn.Load() != int64(place) {
		s.moved.Wait()
	}
}

func (s *source) endTurn() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.turn.Add(1)
	s.moved.Broadcast()
}

// awaitParsed returns when the chunks before place have been parsed.
func (s *source) awaitParsed(place int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for s.parsed < place {
		s.moved.Wait()
	}
}

func (s *source) endParse(place int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.ahead = append(s.ahead, place)
	for i := slices.Index(s.ahead, s.parsed); i >= 0; i = slices.Index(s.ahead, s.parsed) {
		s.ahead = slices.Delete(s.ahead, i, i+1)
		s.parsed++
	}
	s.moved.Broadcast()
}
