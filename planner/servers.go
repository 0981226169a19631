package planner

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/wherec/wherec/internal/decimaltext"
	"github.com/wherec/wherec/planner/value"
)

// This file says how each database spells names, types and values, for [Plan.Pushdown].

// A server's formats each take the text of an operand.
type server struct {
	quote     string
	nameBytes int // past which a name is cut short, or refused
	numbered  bool
	identical string
	types     [value.Timestamp + 1]string // as CAST takes them; "" if a placeholder needs none

	reads   [value.Timestamp + 1]string // a column, if it needs help to compare as it does here
	indexed string                      // a text column, so that an index can serve it
	matched string                      // a text column, for LIKE
	widened string                      // an integer, so that arithmetic on it cannot overflow

	roundsKeys bool // see [remoteWriter.roundedKey]

	digits, places int // of an exact number
	firstYear      int
}

var mySQL = server{
	quote: "`", nameBytes: 64, identical: " <=> ",
	types:   [...]string{value.Double: "DOUBLE", value.Date: "DATE", value.Timestamp: "DATETIME(6)"},
	reads:   [8]string{value.Text: "CAST(CONVERT(%s USING utf8mb4) AS BINARY)"}, // utf8mb4_bin would pad with spaces
	indexed: "%s", matched: "CONVERT(%s USING utf8mb4) COLLATE utf8mb4_bin", widened: "CAST(%s AS DECIMAL(65, 0))",
	digits: 65, places: 30, firstYear: 1000, roundsKeys: true,
}

var postgres = server{
	quote: `"`, nameBytes: 63, numbered: true, identical: " IS NOT DISTINCT FROM ",
	types: [...]string{"", "boolean", "bigint", "numeric", "float8", "text", "date", "timestamp"},
	reads: [8]string{
		value.Double: "NULLIF(%s, 'NaN')", // which is NULL here, and above every number there
		value.Text:   `(CAST(%s AS text) COLLATE "C")`,
	},
	indexed: "CAST(%s AS text)", matched: `CAST(%s AS text) COLLATE "C"`, widened: "CAST(%s AS numeric)",
	digits: 1000, places: 1000, firstYear: 1,
}

// isPortable reports whether both servers can hold a text.
func isPortable(text string) bool { return utf8.ValidString(text) && !strings.Contains(text, "\x00") }

func (w *remoteWriter) cast(text string, t value.Type) string {
	if w.types[t] == "" {
		return text
	}
	return "CAST(" + text + " AS " + w.types[t] + ")"
}

func (w *remoteWriter) placeholder(arg any, t value.Type) string {
	w.args = append(w.args, arg)
	if w.numbered {
		return w.cast("$"+strconv.Itoa(len(w.args)), t)
	}
	return w.cast("?", t)
}

// constant sends a decimal or a time as a string, which no driver rounds or moves to its own zone.
func (w *remoteWriter) constant(n *Node) string {
	switch v := n.Value; v.Type() {
	case value.Null:
		return w.cast("NULL", n.Type)
	case value.Boolean:
		return v.String()
	case value.Bigint:
		units, _, _ := v.Scaled()
		return w.placeholder(units, value.Bigint)
	case value.Decimal:
		return w.decimal(v)
	case value.Double:
		if !math.IsInf(v.Float(), 0) {
			return w.placeholder(v.Float(), value.Double)
		}
	case value.Text:
		if isPortable(v.Text()) {
			return w.placeholder(v.Text(), value.Text)
		}
	case value.Date, value.Timestamp:
		if year := v.Time().Year(); w.firstYear <= year && year <= 9999 {
			return w.placeholder(v.String(), v.Type())
		}
	}
	return w.refuse()
}

func (w *remoteWriter) decimal(v value.Value) string {
	num, den := v.Ratio()
	text := decimaltext.Shortest(num)
	whole, places, _ := strings.Cut(strings.TrimPrefix(text, "-"), ".")
	if decimaltext.Shortest(den) != "1" || len(whole)+len(places) > w.digits || len(places) > w.places {
		return w.refuse()
	}
	if w.types[value.Decimal] != "" {
		return w.placeholder(text, value.Decimal)
	}
	placeholder := w.placeholder(text, value.Decimal)
	return fmt.Sprintf("CAST(%s AS DECIMAL(%d, %d))", placeholder, len(whole)+len(places), len(places))
}
