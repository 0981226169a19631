package planner

import (
	"encoding/hex"
	"slices"
	"strconv"
	"strings"

	"github.com/wherec/wherec/internal/builtin"
	"github.com/wherec/wherec/internal/chrono"
	"github.com/wherec/wherec/internal/op"
	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

// This file binds the literals that name their type, such as TIME '12:00' and 0x1F.

func (b *binder) typedLiteral(t *predicate.Token) *Node {
	if t.Qualifier == "HEX" {
		return b.hexadecimal(t)
	}
	n := b.castValue(t.Dialect, t.Qualifier, b.textLiteral(t.Name, t.Span), t.Span)
	return b.settled(n, t, t.Qualifier)
}

func (b *binder) timeLiteral(t *predicate.Token) *Node {
	target := value.Timestamp
	if t.Kind == predicate.Date {
		target = value.Date
	}
	n := b.textLiteral(t.Name, t.Span)
	if t.Dialect == predicate.PostgresDialect {
		return b.settled(b.castValue(t.Dialect, target.String(), n, t.Span), t, target.String())
	}
	b.respellTime(n)
	n.Value, _ = value.ParseTime(n.Value.Text())
	n.Type, n.traits = n.Value.Type(), 0
	if n.Type != value.Date && n.Type != target {
		return b.notOfType(t, target.String())
	}
	return b.cast(n, target)
}

func (b *binder) textLiteral(text string, at predicate.Span) *Node {
	n := b.constant(value.OfText(text), at)
	n.traits = literal
	return n
}

// settled returns the constant that a literal's cast comes to, which must not be NULL.
func (b *binder) settled(cast *Node, t *predicate.Token, typeName string) *Node {
	n := b.folded(cast)
	if n.isNull() {
		return b.notOfType(t, typeName)
	}
	return n
}

// folded returns a tree of constants as one, even in a verbatim plan.
func (b *binder) folded(tree *Node) *Node {
	v, _ := tree.Eval(nil) // only a caller's function fails
	n := b.constant(v, tree.Span)
	n.Type, n.domain, n.wall = tree.Type, tree.domain, tree.wall
	return n
}

func (b *binder) notOfType(t *predicate.Token, typeName string) *Node {
	return b.fail(predicate.BadArgument, t.Span, "%.60q is not %s", t.Name, describeType(typeName))
}

// describeType names a type, and says how its values are written.
func describeType(name string) string {
	switch name, _, _ = strings.Cut(name, "("); name {
	case "DATE":
		return "a date: write a real one as 'YYYY-MM-DD'"
	case "TIMESTAMP", "TIMESTAMPTZ":
		return "a timestamp: write a real one as 'YYYY-MM-DD hh:mm:ss'"
	case "TIME":
		return "a time of day: write one as 'hh:mm:ss'"
	case "INTERVAL":
		return "an interval: write one such as '1 month 2 hours' or '01:30:00'"
	}
	return "a value of type " + printable(name)
}

// respellTime prepares a string literal to be read as a time. It notes whether the literal has an
// offset, and writes one such as '20240131', 'Jan 31 2024' or 'yesterday' as ISO 8601 does.
// One such as '01/02/2024' is left as it is, since the order of its fields is a guess.
func (b *binder) respellTime(n *Node) {
	if !n.isTextLiteral() {
		return
	}
	text := n.Value.Text()
	if _, ok := value.ParseTime(text); !ok {
		text = b.isoTime(text)
		n.Value = value.OfText(text)
	}
	n.wall = !chrono.HasOffset(text)
}

// isoTime returns a text as it is if it is not clearly a time.
func (b *binder) isoTime(text string) string {
	if word, ok := b.timeWord(text); ok {
		return word
	}
	if len(text) >= len("20240229123000") && strings.Trim(text, "0123456789.") == "" {
		if v, _ := builtin.Function(op.ToTimestamp).Call([]value.Value{value.OfText(text)}); !v.IsNull() {
			return v.String()
		}
	}
	reading, ok := chrono.ParseTimestamp(text)
	instant, known := reading.Instant(nil, chrono.UTC)
	switch {
	case !ok || !known || startsWithShortNumbers(text):
		return text
	case reading.HasOffset || reading.Zone != "":
		return value.OfTimestamp(instant).String() + "Z"
	}
	return strings.TrimSuffix(value.OfTimestamp(instant).String(), " 00:00:00")
}

// startsWithShortNumbers reports whether a text starts as 1/2 or 01.02 does.
func startsWithShortNumbers(text string) bool {
	const digits = "0123456789"
	text = strings.TrimSpace(text)
	rest := strings.TrimLeft(text, digits)
	first := len(text) - len(rest)
	return 0 < first && first <= 2 && strings.IndexAny(strings.TrimLeft(rest, "-/., "), digits) == 0
}

// timeWord spells out one of PostgreSQL's words for a time.
func (b *binder) timeWord(text string) (iso string, ok bool) {
	word := strings.ToLower(strings.TrimSpace(text))
	switch day := slices.Index([]string{"yesterday", "today", "tomorrow"}, word); {
	case word == "epoch":
		return "1970-01-01 00:00:00Z", true
	case word == "now":
		return b.clock().String() + "Z", true
	case day >= 0:
		today, _, _ := b.today(predicate.Span{}).Value.Scaled()
		return value.OfDate(today + int64(day) - 1).String(), true
	}
	return "", false
}

// hexadecimal binds bytes. As in MySQL, up to eight of them are a number unless they meet text.
func (b *binder) hexadecimal(t *predicate.Token) *Node {
	bytes, err := hex.DecodeString(t.Name)
	if err != nil {
		return b.fail(predicate.BadArgument, t.Span, "%q is not hexadecimal", t.Name)
	}
	if len(bytes) > 8 {
		return b.constant(value.OfText(string(bytes)), t.Span)
	}
	var word uint64
	for _, c := range bytes {
		word = word<<8 | uint64(c)
	}
	v, _ := value.ParseNumber(strconv.FormatUint(word, 10))
	n := b.constant(v, t.Span)
	if b.bytes == nil {
		b.bytes = map[*Node]string{}
	}
	b.bytes[n] = string(bytes)
	return n
}

// spellBytes makes text of the hexadecimal literals among the picked arguments, if another is text.
func (b *binder) spellBytes(args []*Node, picked []int) {
	if b.bytes == nil || !slices.ContainsFunc(picked, func(i int) bool { return args[i].Type == value.Text }) {
		return
	}
	for _, i := range picked {
		if _, ok := b.bytes[args[i]]; ok {
			args[i] = b.cast(args[i], value.Text)
		}
	}
}
