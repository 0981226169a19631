package csv

import (
	"bytes"
	"cmp"
	"io"
	"slices"

	"github.com/wherec/wherec/exec/column"
	"github.com/wherec/wherec/exec/csv/internal/cell"
	"github.com/wherec/wherec/exec/csv/internal/scan"
)

// This file takes one chunk from bytes to a batch.

// A cursor owns the memory for one chunk and its batch.
type cursor struct {
	*source
	rows
	room    int        // bytes before the chunk in text, for the carry
	head    scan.Index // of the record that the carry starts
	place   int
	failed  error // while settling a locale
	vectors []column.Vector
	stores  []store
	scratch scratch
	lines   lineReader
}

func (c *cursor) Next() (column.Batch, int, error) {
	k, ok := c.take(c)
	if !ok {
		return column.Batch{}, 0, io.EOF
	}
	c.place, c.file = k.place, k.file
	defer c.endParse(k.place)

	var err error
	if k.file.json {
		err = c.readLines(k)
	} else {
		err = c.readRecords(k)
	}
	if bad := c.parse(); bad != nil {
		err = bad
	}
	if err != nil {
		c.ended.Store(true)
	}
	if len(c.starts) > 0 {
		c.anyRow.Store(true)
	}
	if k.final && err == nil {
		c.awaitParsed(k.place)
		c.conclude()
	}
	return column.Batch{Rows: len(c.starts), Columns: c.vectors}, k.place, err
}

// readRecords splits a chunk of delimited text into rows.
func (c *cursor) readRecords(k chunk) error {
	guess := -1
	if !k.first && c.turn.Load() != int64(k.place) {
		guess = c.guess()
	}
	c.awaitTurn(k.place)
	lead, err := c.join(k, guess)
	c.passTurn(k, err)
	c.split(lead)
	c.checkQuotes()
	c.checkExtra()
	c.checkEdges(k)
	return err
}

func (c *cursor) readLines(k chunk) error {
	lines := bytes.Count(c.text[c.room:], []byte{'\n'})
	c.awaitTurn(k.place)
	err := c.joinLines(k, lines)
	c.passTurn(k, err)
	c.splitLines()
	return err
}

func (c *cursor) passTurn(k chunk, err error) {
	if err != nil {
		c.carry.broken = true
	}
	c.endTurn()
	if k.last || k.err != nil {
		c.table.release(k.handle) // every earlier chunk has been read
	}
}

// conclude tells of what only the end of the table shows.
func (s *source) conclude() {
	if s.aside || s.ended.Load() {
		return
	}
	for _, column := range s.lateColumns {
		if w := &s.table.watches[column]; w.first(seenKey, seenKey) {
			w.seen.Or(seenMissing)
			s.table.notice("%s: no line has the key %q, so it is always NULL%s", s.table.files[0].name,
				s.table.columns[column].Name, w.hint)
		}
	}
	if s.skips == nil || s.anyRow.Load() {
		return
	}
	s.table.mu.Lock()
	first := slices.Clone(s.skips.first)
	s.table.mu.Unlock()
	if len(first) > 0 {
		advice := cmp.Or(first[0].advice, "no flag would read the first")
		s.table.notice("%s: every row was skipped as bad; %s", first[0].err.File, advice)
	}
}

// reserve returns n bytes after the room, for a chunk.
func (c *cursor) reserve(n int) []byte {
	// The room grows to suit long records, and memory taken for a huge one is given back.
	c.room = max(c.room, min(2*c.carried, c.table.chunk)&^63)
	if need := c.room + n + 1 + scan.Padding; cap(c.text) < need || cap(c.text) > 16*max(need, c.table.chunk) {
		c.text, c.index = make([]byte, need), scan.Index{}
	}
	c.text = c.text[:c.room+n]
	return c.text[c.room:]
}

// guess scans the chunk from what seems to be the end of its first record, and returns that offset.
func (c *cursor) guess() int {
	syntax, level := c.file.syntax, c.table.level
	outside := bytes.IndexAny(c.text[c.room:], "\r\n")
	if outside < 0 {
		return -1
	}
	c.index.Reset(len(c.file.columns))
	if syntax.Count(level, &c.index, c.text, c.room+outside) {
		return c.room + outside
	}
	// The quotes are inside out if that line end was within a cell.
	if inside, _ := syntax.RecordEnd(c.text[c.room+outside:], scan.Quoted); inside >= 0 &&
		syntax.Count(level, &c.index, c.text, c.room+outside+inside) {
		return c.room + outside + inside
	}
	syntax.Walk(&c.index, c.text, c.room+outside)
	return c.room + outside
}

// join puts the carry before the chunk and leaves in it what follows the chunk's last record.
// The index then lists the cells of text[from:] from Ends[lead] on.
func (c *cursor) join(k chunk, guess int) (lead int, err error) {
	f, carry := k.file, &c.carry
	if k.first {
		carry.text, carry.state, carry.line = carry.text[:0], scan.LineStart, f.line
	}
	own := c.text[c.room:]
	c.from, c.line, c.carried = c.room, carry.line, len(carry.text)
	end, state := f.syntax.RecordEnd(own, carry.state)
	if !carry.broken && carry.exceeds(own, end, c.table.record) {
		end, err = -1, f.tooLong(carry.firstLine())
	}
	if end < 0 || carry.broken {
		if size := len(carry.text) + len(own); size > cap(carry.text) {
			// Append alone would copy a long record five times over.
			carry.text = append(make([]byte, 0, 2*size), carry.text...)
		}
		carry.text, carry.state = append(carry.text, own...), state
		c.text = c.text[:c.room]
		c.index.Reset(0)
	} else {
		lead = c.scanFrom(c.room+end, guess)
	}
	switch {
	case err != nil || carry.broken:
	case k.err != nil:
		err = f.failure(carry.firstLine(), k.err)
	case k.last && carry.state == scan.Quoted:
		err = f.unclosed(carry.firstLine(), carry.text)
	}
	return lead, err
}

// prependCarry puts the carry before the chunk, and reports whether the chunk has kept its place.
func (c *cursor) prependCarry() (inPlace bool) {
	carried := c.carry.text
	if len(carried)+cell.Margin <= c.room {
		c.from -= len(carried)
		copy(c.text[c.from:], carried)
		return true
	}
	c.from = cell.Margin
	own := c.text[c.room:]
	c.text = append(append(make([]byte, c.from, c.from+len(carried)+len(own)+scan.Padding), carried...), own...)
	return false
}

// scanFrom does join's work when the first record ends at the given offset.
func (c *cursor) scanFrom(end, guess int) (lead int) {
	f, carry, index := c.file, &c.carry, &c.index
	width := len(f.columns)
	fits := c.prependCarry() && guess == end
	if fits {
		c.head.Reset(0)
		f.syntax.Walk(&c.head, c.text[:end+1], c.from)
	}
	if fits && len(c.head.Ends) <= width && len(c.head.Flaws) == 0 {
		lead = width - len(c.head.Ends)
		copy(index.Ends[lead:], c.head.Ends)
		index.Records++
		index.Lines += c.head.Lines - 1 // both have counted the line end between them
		index.NonASCII = index.NonASCII || c.head.NonASCII
		index.Escapes = index.Escapes || c.head.Escapes
	} else {
		c.rescan()
	}

	rest := c.dropUnfinished(lead)
	carry.text = append(carry.text[:0], rest...)
	_, carry.state = f.syntax.RecordEnd(rest, scan.LineStart)
	carry.line += index.Lines - scan.CountLines(rest)
	if index.NonASCII && f.charset.Load() == unseen {
		if i := firstNonASCII(c.text[c.from:]); i >= 0 {
			line := c.text[c.from+i:]
			f.chooseCharset(line[:bytes.IndexAny(line, "\r\n")])
		}
	}
	return lead
}

// exceeds reports whether the carry's record, which goes on in text up to end or past it, is over
// the limit. So are too many blank lines before it. No other record of a chunk can be.
func (c *carry) exceeds(text []byte, end, limit int) bool {
	if end >= 0 {
		text = text[:end]
	}
	if len(c.text)+len(text) <= limit {
		return false
	}
	size := len(bytes.TrimLeft(c.text, "\r\n")) + len(text)
	if size == len(text) {
		size = len(bytes.TrimLeft(text, "\r\n"))
	}
	return max(size, len(c.text)+len(text)-size) > limit
}

// firstLine returns the line that the carry's record starts in.
func (c *carry) firstLine() int {
	return c.line + scan.CountLines(c.text[:len(c.text)-len(bytes.TrimLeft(c.text, "\r\n"))])
}

// parse fills the vectors with the good rows: those before the first bad one, or all of them if
// bad rows are skipped.
func (c *cursor) parse() error {
	c.failed = nil
	size, records := len(c.text), len(c.faults)
	c.fill()
	if len(c.faults) == 0 {
		return nil
	}
	again := len(c.faults) > records
	slices.SortStableFunc(c.faults, func(a, b fault) int { return cmp.Or(a.row-b.row, cmp.Compare(a.from, b.from)) })
	var err error
	if stop := slices.IndexFunc(c.faults, func(x fault) bool { return c.skips == nil || x.final }); stop >= 0 {
		x := c.faults[stop]
		if err = c.failed; err == nil || x.problem < eitherNumber {
			err = c.explain(x)
		}
		c.starts, c.faults, again = c.starts[:x.row], c.faults[:stop], true
	}
	c.faults = slices.CompactFunc(c.faults, func(a, b fault) bool {
		return a.row == b.row && min(a.problem, b.problem) >= notNumber
	})
	if c.skips != nil {
		c.table.mu.Lock()
		c.skips.add(c.place, &c.rows)
		c.table.mu.Unlock()
	}
	if again {
		c.dropFaults()
		c.text = c.text[:size]
		c.fill()
	}
	return err
}
