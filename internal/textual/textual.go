// Package textual is what package table asks of a table whose cells are text, such as a CSV file,
// beyond what it asks of any table.
package textual

import "io"

// The kinds of table.Field that only a [Table] is asked for. They follow the exported ones.
const (
	Guessed   = iota + 2 // a column's values, but a cell that changes its type must end the scan
	RawCell              // a column's cells as they were written, as text
	RawRecord            // whole rows as they were written, as text
)

// A Held is a stream that its table reads into memory, so that it can be scanned more than once.
type Held struct{ io.Reader }

// A Table knows its columns' types only from a sample, and has its cells as they were written.
// Its methods are safe for concurrent use.
type Table interface {
	// Sampled reports whether there may be rows that the sample lacks.
	Sampled() bool
	// Rereadable reports whether the table can be scanned more than once.
	Rereadable() bool
	// ReadAhead adds to the sample of these columns, which is all NULL, the first cells that are
	// not. It reports whether the schema has changed.
	ReadAhead(columns []int) (changed bool)
	// Learn adds to the sample the cell that ended a scan with err, if there is one. It reports
	// whether the schema has changed, and whether the way that the text is split into cells has.
	Learn(err error) (retyped, requoted bool)
	// Admit adds a column for a key that the sample lacks, and reports whether it has. The hint
	// ends the notice if no row has the key.
	Admit(name, hint string) bool
	// HasMissingKey reports whether a scan has found that no row has a key that was admitted.
	HasMissingKey() bool

	// Delimiter is the byte between the cells of a raw record, or 0 if a record is a JSON object.
	Delimiter() byte
	// Heading returns a column's name as a raw cell.
	Heading(column int) string
	// Text returns the text of a raw cell, or false if it is NULL.
	Text(raw string) (text string, ok bool)
	// AppendCell appends a raw cell as CSV with the given delimiter.
	AppendCell(dst []byte, raw string, delimiter byte) []byte
	// AppendJSON appends a raw cell as JSON, unless it is a string there.
	AppendJSON(dst []byte, column int, raw string) (_ []byte, ok bool)
}
