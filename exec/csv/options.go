// Package csv reads delimited text as people save it, and JSON Lines, on every core.
//
// Opening a [Table] reads a sample, which gives its dialect and suggests a type for each column.
// [Table.Source] then parses only the fields that the caller asks for. Nothing is misread or
// dropped in silence: a cell that does not fit, or that reads two ways, is an [*Error]. The rows
// never depend on the number of goroutines that read them.
package csv

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/wherec/wherec/exec/csv/internal/cell"
	"github.com/wherec/wherec/exec/csv/internal/input"
	"github.com/wherec/wherec/exec/csv/internal/scan"
	"github.com/wherec/wherec/exec/internal/kernel"
	"github.com/wherec/wherec/planner/value"
)

// Options settle what a table does not show by itself. The zero Options suit an ordinary file.
// Errors name each option by its flag in the wherec command.
type Options struct {
	Delimiter byte   // an ASCII character
	Encoding  string // such as "windows-1250" or "shift_jis"
	Skip      int    // lines above the header; 0 finds title rows, and a negative number means none
	NoHeader  bool   // name the columns c1, c2 and so on
	NoTrim    bool   // keep the spaces around unquoted text
	Nulls     []string

	// A file with any of these four is rewritten as it is read, so its raw cells have standard quotes.
	Quote   byte   // in place of "; giving one, " too, turns off the search for other ways of quoting
	NoQuote bool   // quotes are plain text
	Escape  byte   // such as \, before a quote, a delimiter, a line end or itself
	Comment string // lines that start with it are left out

	Ragged bool // a short row ends in NULLs

	// Types declares columns by name, in any case. Names that the table lacks are ignored.
	Types map[string]value.Type

	Decimal     byte   // '.' or ','
	DateFormat  string // the order of the parts: "dmy", "MM/DD/YYYY" or "%y%m%d"
	SkipBadRows bool   // see [Table.Skipped]

	// Notice hears of each guess that the reader makes, one call at a time, from any goroutine.
	Notice func(message string)
}

// limits are the sizes that tests make small.
type limits struct {
	chunk      int // with its index, a chunk stays in the second-level cache
	sampleSize int
	record     int // past this, an open quote is likelier than a record
	level      kernel.Level
}

func defaultLimits() limits {
	return limits{chunk: 128 << 10, sampleSize: 64 << 10, record: 64 << 20, level: kernel.Best()}
}

// How long a slow stream may take to fill the sample, and then each chunk.
const (
	samplePatience = time.Second
	chunkPatience  = 50 * time.Millisecond
)

// settings are Options that have been checked.
type settings struct {
	Options
	limits
	encoding    input.Encoding
	mark, order cell.Locale
	hold        bool // a stream is read into memory
}

func (s *settings) check() (err error) {
	d := s.Delimiter
	if d == '"' || scan.IsEOL(d) || d >= 0x80 {
		return fmt.Errorf("--delimiter cannot be %q: it takes one ASCII character that is not a quote or a line end", d)
	}
	for _, mark := range [...]struct {
		flag string
		b    byte
	}{{"--quote", s.Quote}, {"--escape", s.Escape}} {
		if b := mark.b; b != 0 && (b == d || b <= ' ' || b >= 0x80 || strings.IndexByte(delimiters, b) >= 0 && d == 0) {
			return fmt.Errorf("%s cannot be %q: it takes one ASCII character that is not a delimiter or a space",
				mark.flag, b)
		}
	}
	if s.Escape == cmp.Or(s.Quote, '"') && !s.NoQuote {
		s.Escape = 0 // a doubled quote is always one
	}
	if strings.ContainsAny(s.Comment, "\r\n") {
		return errors.New("--comment cannot hold a line end")
	}
	switch s.Decimal {
	case 0:
	case '.':
		s.mark = cell.Point
	case ',':
		s.mark = cell.Comma
	default:
		return errors.New("--decimal takes . or ,")
	}
	if s.DateFormat != "" {
		var ok bool
		if s.order, ok = cell.OrderOf(s.DateFormat); !ok {
			return fmt.Errorf("--date-format %q does not give the order of day, month and year, "+
				"as dmy, MM/DD/YYYY or %%y%%m%%d do", s.DateFormat)
		}
	}
	s.encoding, err = input.Lookup(s.Encoding)
	return err
}

// declared returns the type given for a column. An exact match of its name wins.
func (s *settings) declared(name string) value.Type {
	var folded value.Type
	for key, t := range s.Types {
		if strings.EqualFold(key, name) {
			folded = max(folded, t) // whichever order the map gives
		}
	}
	return cmp.Or(s.Types[name], folded)
}
