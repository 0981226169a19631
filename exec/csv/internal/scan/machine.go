// Package scan finds the cells of CSV text. A kernel counts quotes 64 bytes at a time, and gives
// up where counting would misread, as in 9" pan. The state machine, which defines the syntax,
// then reads the text.
package scan

import "bytes"

// A State is where the machine stands between two bytes.
type State uint8

// The states.
const (
	LineStart State = iota // a further line end here is a blank line, or the LF of a CRLF
	cellStart
	bare
	Quoted
	closed // after a quote that either ends the cell or is the first of a pair
	padded // in the spaces after a quoted cell
)

// A Syntax is what the machine needs to know of a dialect.
type Syntax struct {
	Delimiter byte
	Trim      bool // spaces may stand outside a cell's quotes
}

// IsEOL reports whether b is CR or LF. Either ends a record, in any mixture.
func IsEOL(b byte) bool { return b == '\n' || b == '\r' }

// IsSpace reports whether b may be trimmed from a cell.
func IsSpace(b byte) bool { return b == ' ' || b == '\t' }

// step reads b. It reports a flaw if b is text after a closing quote.
func (x Syntax) step(s State, b byte) (next State, flaw bool) {
	switch {
	case s == Quoted && b == '"':
		return closed, false
	case s == Quoted:
		return Quoted, false
	case b == x.Delimiter:
		return cellStart, false
	case IsEOL(b):
		return LineStart, false
	case s == bare:
		return bare, false
	case b == '"' && s != padded:
		return Quoted, false
	case IsSpace(b) && s >= closed:
		return padded, false
	case IsSpace(b) && x.Trim:
		return cellStart, false
	}
	return bare, s >= closed
}

// RecordEnd reads text from state s, and returns the offset of the first line end that ends a
// record. If there is none it returns -1 and the state after the text.
func (x Syntax) RecordEnd(text []byte, s State) (int, State) {
	for i := 0; i < len(text); i++ {
		if s == Quoted {
			n := bytes.IndexByte(text[i:], '"')
			if n < 0 {
				break
			}
			i += n
		}
		next, _ := x.step(s, text[i])
		if next == LineStart && s != LineStart {
			return i, next
		}
		s = next
	}
	return -1, s
}

// An Index lists the cells of some text. Of several line ends in a row only the first ends a
// cell, so blank lines leave no trace in it.
type Index struct {
	Ends     []int32 // the offset of the delimiter or line end after each cell
	Flaws    []int32 // the offsets of text that follows a closing quote
	Records  int     // how many of Ends are line ends
	Lines    int     // line ends of any kind, inside quotes too
	NonASCII bool
	Escapes  bool // some cell has a doubled quote
}

// Reset empties the index, leaving room for so many ends before those to come.
func (ix *Index) Reset(room int) {
	*ix = Index{Ends: append(ix.Ends[:0], make([]int32, room)...), Flaws: ix.Flaws[:0]}
}

// Walk adds the cells of text[from:], where a line starts, to ix with the state machine.
func (x Syntax) Walk(ix *Index, text []byte, from int) {
	var seen byte
	s := LineStart
	for i := from; i < len(text); i++ {
		b := text[i]
		seen |= b
		if b > '"' && b != x.Delimiter && (s == bare || s == Quoted) {
			continue
		}
		next, flaw := x.step(s, b)
		switch {
		case flaw:
			ix.Flaws = append(ix.Flaws, int32(i))
		case next == LineStart && s != LineStart:
			ix.Records++
			fallthrough
		case next == cellStart && b == x.Delimiter:
			ix.Ends = append(ix.Ends, int32(i))
		case next == Quoted && s == closed:
			ix.Escapes = true
		}
		s = next
	}
	ix.Lines += CountLines(text[from:])
	ix.NonASCII = ix.NonASCII || seen >= 0x80
}

// CountLines returns the number of line ends in text, where CRLF is one.
func CountLines(text []byte) int {
	n := bytes.Count(text, []byte{'\n'})
	if cr := bytes.Count(text, []byte{'\r'}); cr > 0 {
		n += cr - bytes.Count(text, []byte{'\r', '\n'})
	}
	return n
}
