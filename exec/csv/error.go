package csv

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"github.com/wherec/wherec/exec/csv/internal/scan"
	"github.com/wherec/wherec/internal/terminal"
)

// This file describes bad rows, and keeps the log of those that are skipped.

// An Error is a fault in a table, with as much of its place as is known.
type Error struct {
	File   string
	Line   int    // from 1, or 0
	Column string // its name
	Cell   string // its text, cut short if it is long
	Err    error  // what is wrong
	Advice string // how to mend it, naming the flag if there is one
}

// Error says where the fault is, what it is and how to mend it.
func (e *Error) Error() string {
	var b strings.Builder
	b.WriteString(e.File)
	if e.Line > 0 {
		fmt.Fprintf(&b, ": line %d", e.Line)
	}
	if e.Column != "" {
		fmt.Fprintf(&b, ", column %s", terminal.Escape(e.Column))
	}
	b.WriteString(": ")
	if e.Cell != "" {
		fmt.Fprintf(&b, "%q ", e.Cell)
	}
	fmt.Fprint(&b, e.Err)
	if e.Advice != "" {
		b.WriteString("; " + e.Advice)
	}
	return b.String()
}

// Unwrap returns e.Err, which is the reader's own error if reading failed.
func (e *Error) Unwrap() error { return e.Err }

// clip returns a copy of the start of s.
func clip(s string) string {
	const most = 60
	for i := range s {
		if i >= most {
			return s[:i] + "…"
		}
	}
	return strings.Clone(s)
}

// failure places an error from the system.
func (f *file) failure(line int, err error) *Error {
	if path, ok := err.(*fs.PathError); ok { //nolint:errorlint // only a bare one repeats the name
		err = path.Err
	}
	return &Error{File: f.name, Line: line, Err: err}
}

// A problem is a kind of bad row.
type problem uint8

const (
	wrongCount problem = iota
	strayQuote
	brokenJSON
	badEncoding
	notNumber
	tooLarge
	notDate
	notBoolean
	timeOfDay
	otherUnit
	// These are faults only where the plan rests on a guess.
	looksLikeCode
	wouldRound
	unexpectedText
	// The rest are faults of a whole column, so skipping rows is no cure.
	eitherNumber
	eitherDate
)

// A fault is a bad row of a chunk. Only those that are reported become an Error.
type fault struct {
	problem  problem
	row      int   // or, for a record that never became a row, the row that follows it
	from, to int32 // the cell or the record
	column   int   // in the file; for wrongCount, the number of cells
	final    bool  // it ends the scan even if bad rows are skipped
}

const (
	skipAdvice  = "--on-error skip leaves such rows out"
	quoteAdvice = `write a quote inside quotes as "", or use --escape '\' if it is written \", ` +
		`or --quote none if quotes are plain text`
)

func commentAdvice(record string) string {
	for _, mark := range [...]string{"#", "//", "%", "--"} {
		if strings.HasPrefix(record, mark) {
			return "if it is a comment, use --comment '" + mark + "'"
		}
	}
	return ""
}

// widthAdvice names the flags that might read a record of the wrong width.
func widthAdvice(record string, short bool) string {
	switch comment := commentAdvice(record); {
	case comment != "":
		return comment
	case short && strings.Contains(record, `"`):
		return "check --delimiter and --skip, or use --quote none if quotes are plain text, " +
			"or --ragged to end short rows in NULLs"
	case short:
		return "check --delimiter and --skip, or use --ragged to end short rows in NULLs"
	case strings.Count(record, "'") > 1:
		return `check --delimiter and --skip, or use --quote "'" if those are its quotes`
	case strings.Contains(record, `\`):
		return `check --delimiter and --skip, or use --escape '\'`
	}
	return "check --delimiter and --skip"
}

// jsonAdvice names the usual causes of a line that is not a JSON object.
func jsonAdvice(line string, first bool) string {
	has := func(text string) bool { return strings.Contains(line, text) }
	switch comment := commentAdvice(line); {
	case comment != "":
		return comment
	case first && !strings.HasPrefix(strings.TrimSpace(line), "{"):
		return "--skip passes over lines at the top"
	case has("}\r{"):
		return "its lines must end in LF, and not in CR alone"
	case has("NaN") || has("Infinity"):
		return "JSON has no NaN or Infinity, so write null or a string"
	}
	return ""
}

// isDayNumber reports whether word may be a date from 1927 to 2173 as a spreadsheet counts them.
func isDayNumber(word string) bool {
	days, _, _ := strings.Cut(word, ".")
	return len(days) == 5 && days[0] != '0' && strings.Trim(days, "0123456789") == ""
}

// explain describes a fault in r.
func (r *rows) explain(x fault) *Error {
	f := r.file
	e := &Error{File: f.name}
	if x.problem >= notNumber {
		e.Line, e.Column, e.Cell = r.lineOf(x.row, x.from), f.columns[x.column].name, clip(r.word(x.from, x.to))
	} else {
		e.Line, e.Cell = r.lineAt(x.from), clip(r.slice(x.from, x.to))
	}
	var what string
	skip, retype := skipAdvice, "--type "+terminal.Escape(e.Column)+"="
	advice := "--null makes it NULL, " + retype + "text keeps it, and " + skip
	switch x.problem {
	case wrongCount:
		what = fmt.Sprintf("has %d cells where the table has %d", x.column, len(f.columns))
		what = strings.Replace(what, " 1 cells", " 1 cell", 1)
		advice = widthAdvice(r.slice(x.from, x.to), x.column < len(f.columns)) + "; " + skip
	case strayQuote:
		what, advice = "has text after a closing quote", quoteAdvice+"; "+skip
	case brokenJSON:
		what, advice = explainJSON(r.slice(x.from, x.to)), skip
		if own := jsonAdvice(r.slice(x.from, x.to), e.Line == f.line); own != "" {
			advice = own + "; " + skip
		}
	case badEncoding:
		what, advice = "is not valid "+f.encodingName(), "name the file's encoding with --encoding"
	case notNumber:
		what = "is not a number"
		if isNumeral(e.Cell) {
			what = "is not a number with this column's decimal mark"
			advice = "set it with --decimal; " + skip
		} else if isInfinity(e.Cell) {
			what, advice = "is not an exact number", "use "+retype+"double"
		}
	case tooLarge:
		what = "is too large or too long a number"
	case notDate:
		what = "is not a date"
		if isDateInSomeOrder(e.Cell) {
			what = "is not a date in this column's form"
			advice = "give the order of its parts with --date-format, such as dmy, mdy or ymd; " + skip
		} else if isDayNumber(e.Cell) {
			advice = "if it is a spreadsheet's count of days, its date is DATE '1899-12-30' + INTERVAL n DAY; " + skip
		}
	case notBoolean:
		what = "is not true or false"
	case timeOfDay:
		what, advice = "has a time of day, but the column is read as DATE", "use "+retype+"timestamp"
	case otherUnit:
		unit := *f.table.watches[slices.Index(f.at, x.column)].unit.Load()
		what = "is not in " + unit + ", as the column's other amounts are"
		advice = retype + "text compares it as text, and " + skip
	case looksLikeCode:
		what, advice = "looks like a code, but the column is read as numbers", "use "+retype+"text or "+retype+"decimal"
	case wouldRound:
		what = "would be rounded, since the column is read as DOUBLE"
		advice = "use " + retype + "decimal or " + retype + "double"
	case unexpectedText:
		what, advice = "is not like the cells before it", "declare the column, as with "+retype+"text"
	case eitherNumber:
		what = "may have a decimal mark or a thousands separator"
		advice = "give the decimal mark with --decimal . or --decimal ,"
	case eitherDate:
		what, advice = "may have the day or the month first", "use --date-format dmy or --date-format mdy"
	}
	if last := r.lineAt(x.to); last > e.Line && !f.json {
		what += fmt.Sprintf(" (a quote runs on to line %d)", last)
	}
	e.Err, e.Advice = errors.New(what), advice
	if x.problem >= notNumber {
		e.Err = &misfit{what, strings.Clone(r.word(x.from, x.to)), f, x.column}
	} else if x.problem == strayQuote {
		e.Err = &misquote{what, f, strings.Contains(r.slice(x.from, x.to), `\"`)}
	}
	return e
}

// shownSkips is how many skipped rows are described.
const shownSkips = 5

// A skipLog counts the rows that were skipped, and keeps the first few in the table's order.
type skipLog struct {
	count int
	first []skipped
}

type skipped struct {
	place  int
	err    *Error
	advice string
}

// add takes a chunk's faults, which are in order.
func (l *skipLog) add(place int, r *rows) {
	for _, x := range r.faults {
		l.count++
		if x.problem == strayQuote { // each line that the quote swallowed may have been a row
			l.count += scan.CountLines(r.text[x.from:x.to])
		}
	}
	if len(l.first) == shownSkips && l.first[shownSkips-1].place < place {
		return
	}
	for _, x := range r.faults[:min(len(r.faults), shownSkips)] {
		e := r.explain(x)
		advice := strings.TrimRight(strings.TrimSuffix(strings.TrimSuffix(e.Advice, skipAdvice), " and "), ",; ")
		e.Advice = ""
		l.first = append(l.first, skipped{place, e, advice})
	}
	slices.SortStableFunc(l.first, func(a, b skipped) int { return cmp.Compare(a.place, b.place) })
	l.first = l.first[:min(len(l.first), shownSkips)]
}
