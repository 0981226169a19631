package value

import (
	"errors"
	"fmt"
	"strings"
	"sync"
	"sync/atomic"
	"unicode/utf8"

	"github.com/wherec/wherec/internal/op"
	"github.com/wherec/wherec/internal/submatch"
)

// This file holds the functions that need to know where a regular expression matches. Each takes
// the text and then the pattern.

var regexpFunctions = []definition{
	locating(mysqlRegexp, 4, matchText, definition{
		Name:  "REGEXP_SUBSTR",
		Usage: "REGEXP_SUBSTR(s, pattern[, from[, n[, flags]]])", Help: "the `n`th match, or NULL",
		Params: []Param{TextParam, TextParam, IntegerParam, IntegerParam, TextParam}, Optional: 3, Result: Text,
	}),
	locating(mysqlRegexp, 5, matchPositionInRest, definition{
		Name:   "REGEXP_INSTR",
		Usage:  "REGEXP_INSTR(s, pattern[, from[, n[, end[, flags]]]])",
		Help:   "where it starts, or ends if `end` is 1; or 0",
		Params: positionParams[:6], Optional: 4, Result: Bigint,
	}),
	replacing(mysqlRegexp, 5, definition{
		Name:   "REGEXP_REPLACE",
		Usage:  "REGEXP_REPLACE(s, pattern, new[, from[, n[, flags]]])",
		Help:   "with every match, or the `n`th, changed; in `new`, `$1` is a group and `\\` makes a character plain",
		Params: replaceParams, Optional: 3, Overload: replaceWithFlags,
	}),
	replacing(postgresRegexp, 3, definition{
		Name: "PG_REGEXP_REPLACE_FLAGS", Unlisted: true,
		Usage:  "REGEXP_REPLACE(s, pattern, new, flags)",
		Help:   "PostgreSQL's: the first match, or with `g` every one; `\\1` is a group and `\\&` the match",
		Params: []Param{TextParam, TextParam, TextParam, TextParam},
		Layout: op.Layout{Symbol: "REGEXP_REPLACE"},
	}),
	locating(postgresRegexp, 0, firstGroup, definition{
		Name: "SUBSTRING_MATCH", Unlisted: true,
		Usage:  "SUBSTRING(s FROM pattern)",
		Help:   "PostgreSQL's: the first match's first group, or the match if it has none",
		Params: []Param{TextParam, TextParam}, Result: Text,
	}),
	locating(postgresRegexp, 3, matchCount, definition{
		Name:  "REGEXP_COUNT",
		Usage: "REGEXP_COUNT(s, pattern[, from[, flags]])", Help: "PostgreSQL's: the number of matches",
		Params: []Param{TextParam, TextParam, IntegerParam, TextParam}, Optional: 2, Result: Bigint,
	}),
	inPostgres("REGEXP_SUBSTR", locating(postgresRegexp, 4, matchText, definition{
		Name:     "PG_REGEXP_SUBSTR",
		Params:   []Param{TextParam, TextParam, IntegerParam, IntegerParam, TextParam, IntegerParam},
		Optional: 4, Result: Text,
	})),
	inPostgres("REGEXP_INSTR", locating(postgresRegexp, 5, matchPosition, definition{
		Name:   "PG_REGEXP_INSTR",
		Params: positionParams, Optional: 5, Result: Bigint,
	})),
	inPostgres("REGEXP_REPLACE", replacing(postgresRegexp, 5, definition{
		Name:   "PG_REGEXP_REPLACE",
		Params: replaceParams, Optional: 3, Overload: replaceWithFlags,
	})),
}

var (
	positionParams = []Param{TextParam, TextParam, IntegerParam, IntegerParam, IntegerParam, TextParam, IntegerParam}
	replaceParams  = []Param{TextParam, TextParam, TextParam, IntegerParam, IntegerParam, TextParam}
)

func replaceWithFlags(args []Type) string {
	if len(args) == 4 && args[3] == Text {
		return "PG_REGEXP_REPLACE_FLAGS"
	}
	return ""
}

// byPattern takes SUBSTRING(s FROM 'text') for PostgreSQL's, unless that text is a position.
func byPattern(a []Value) string {
	if len(a) != 2 || a[1].tag.typ != Text || !toNumber(a[1]).IsNull() {
		return ""
	}
	return "SUBSTRING_MATCH"
}

// A regexpDialect is one engine's flags, choice among matches, and way to write a replacement.
type regexpDialect bool

const mysqlRegexp, postgresRegexp regexpDialect = false, true

// A locator is a pattern and its flags, compiled.
type locator struct {
	*submatch.Expression
	dialect        regexpDialect
	pattern, flags string
	err            error
}

func (r regexpDialect) compile(pattern, flags string) *locator {
	l := &locator{dialect: r, pattern: strings.Clone(pattern), flags: strings.Clone(flags)}
	var source string
	if r == postgresRegexp {
		source, l.err = postgresRegexpSource(l.pattern, strings.ReplaceAll(flags, "g", ""))
	} else {
		source, l.err = mysqlRegexpSource(l.pattern, flags)
	}
	if l.err == nil {
		l.Expression, l.err = submatch.Compile(source, r == postgresRegexp)
		l.err = invalidRegexp(l.err)
	}
	return l
}

// postgresRegexpSource puts PostgreSQL's flags into a regular expression.
func postgresRegexpSource(source, flags string) (string, error) {
	translated, ok := appendPostgresSource(nil, source, flags, patternMode{})
	if !ok {
		return "", fmt.Errorf("unknown flag in %.20q, or a pattern past %d MiB: the flags are g, i, c, n, p, q, s and w",
			flags, maxRespelled>>20)
	}
	return string(translated), nil
}

// maxLocatorBytes bounds the patterns that rows have given to one call, and that stay compiled.
const maxLocatorBytes = 16 << 20

// A locatorCache gives a call its locators. When it is full it starts afresh.
type locatorCache struct {
	dialect regexpDialect
	flagsAt int
	latest  atomic.Pointer[locator] // which a constant pattern finds without a lock

	mu    sync.Mutex
	known map[[2]string]*locator // by pattern and flags
	size  int
}

func (c *locatorCache) locator(a []Value) *locator {
	pattern, flags := a[1].Text(), ""
	if c.flagsAt > 0 {
		flags = textOr(a, c.flagsAt, "")
	}
	if l := c.latest.Load(); l != nil && l.pattern == pattern && l.flags == flags {
		return l
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	l := c.known[[2]string{pattern, flags}]
	if l == nil {
		if c.known == nil || c.size > maxLocatorBytes {
			c.known, c.size = map[[2]string]*locator{}, 0
		}
		l = c.dialect.compile(pattern, flags)
		c.known[[2]string{l.pattern, l.flags}], c.size = l, c.size+256+len(pattern)+len(flags)
		if l.err == nil {
			c.size += l.Size()
		}
	}
	c.latest.Store(l)
	return l
}

// withLocator completes a definition whose body setBody makes. A bad pattern is an error if it is
// constant, and gives NULL if it comes from a row.
func withLocator(
	r regexpDialect, flagsAt int, d definition, setBody func(*definition, func([]Value) *locator),
) definition {
	setBody(&d, func(a []Value) *locator { return (&locatorCache{dialect: r, flagsAt: flagsAt}).locator(a) })
	d.Collates, d.FlagsAt = op.ByPattern, flagsAt
	d.Prepare = func(d *definition, a []Value, constant []bool) (bool, error) {
		cache := &locatorCache{dialect: r, flagsAt: flagsAt}
		setBody(d, cache.locator)
		if !constant[1] || a[1].IsNull() {
			return true, nil
		}
		l := cache.locator(a) // flags that are not constant count as none
		if l.err == nil && d.Append != nil && constant[2] {
			return true, r.checkReplacement(a[2].Text(), l.Groups())
		}
		return true, l.err
	}
	return d
}

func locating(r regexpDialect, flagsAt int, find func(l *locator, a []Value) Value, d definition) definition {
	return withLocator(r, flagsAt, d, func(d *definition, locatorOf func([]Value) *locator) {
		d.Values = func(a []Value) Value {
			l := locatorOf(a)
			if l.err != nil {
				return Value{}
			}
			return find(l, a)
		}
	})
}

func replacing(r regexpDialect, flagsAt int, d definition) definition {
	d.Result = Text
	return withLocator(r, flagsAt, d, func(d *definition, locatorOf func([]Value) *locator) {
		d.Append = func(dst []byte, a []Value) ([]byte, bool) {
			l := locatorOf(a)
			if l.err != nil {
				return dst, false
			}
			return l.appendReplaced(dst, a[0].Text(), a[2].Text(), a[min(3, len(a)):min(flagsAt, len(a))])
		}
		d.Values = fromAppend(d.Append)
	})
}

// offsetOf returns the offset of a position in s, which may be just past its end.
func offsetOf(s string, position int64) (offset int, ok bool) {
	offset = advance(s, position-1)
	return offset, position >= 1 && (offset < len(s) || position-1 <= int64(utf8.RuneCountInString(s)))
}

// span returns the offsets of a group in the nth match at or after a position. They are negative
// if there is none. It fails where the engine would raise an error.
func (l *locator) span(s string, position, n, group int64) (start, end int, ok bool) {
	from, inside := offsetOf(s, position)
	if l.dialect == postgresRegexp {
		if l.Groups() == 0 && group == 1 {
			group = 0
		}
		ok = position >= 1 && n >= 1 && group >= 0
		if !ok || !inside || group > int64(l.Groups()) {
			return -1, -1, ok
		}
	}
	search := l.Search(s, from)
	defer search.Close()
	for ; inside && search.Next(); n-- {
		if n <= 1 {
			start, end = search.Span(int(group))
			return start, end, true
		}
	}
	return -1, -1, inside
}

func matchText(l *locator, a []Value) Value {
	return l.groupText(a[0].Text(), countOr(a, 2, 1), countOr(a, 3, 1), countOr(a, 5, 0))
}

func firstGroup(l *locator, a []Value) Value { return l.groupText(a[0].Text(), 1, 1, 1) }

func (l *locator) groupText(s string, position, n, group int64) Value {
	start, end, _ := l.span(s, position, n, group)
	if start < 0 {
		return Value{}
	}
	return OfText(s[start:end])
}

func matchPosition(l *locator, a []Value) Value {
	return l.position(a[0].Text(), countOr(a, 2, 1), 0, a)
}

// matchPositionInRest is MySQL's, in which ^ matches at the starting position.
func matchPositionInRest(l *locator, a []Value) Value {
	s, position := a[0].Text(), countOr(a, 2, 1)
	from := advance(s, position-1)
	if position < 1 || position > 1 && from == len(s) {
		return Value{}
	}
	return l.position(s[from:], 1, position-1, a)
}

func (l *locator) position(s string, from, skipped int64, a []Value) Value {
	start, end, ok := l.span(s, from, countOr(a, 3, 1), countOr(a, 6, 0))
	switch which := countOr(a, 4, 0); {
	case !ok || which < 0 || which > 1:
		return Value{}
	case start < 0:
		return OfInt(0)
	case which == 1:
		start = end
	}
	return OfInt(skipped + int64(utf8.RuneCountInString(s[:start])) + 1)
}

func matchCount(l *locator, a []Value) Value {
	position := countOr(a, 2, 1)
	if position < 1 {
		return Value{}
	}
	from, inside := offsetOf(a[0].Text(), position)
	search := l.Search(a[0].Text(), from)
	defer search.Close()
	var n int64
	for inside && search.Next() {
		n++
	}
	return OfInt(n)
}

// appendReplaced takes the optional position, and the number of the match to replace, or 0 for all.
func (l *locator) appendReplaced(dst []byte, s, replacement string, options []Value) ([]byte, bool) {
	position, n := countOr(options, 0, 1), countOr(options, 1, 0)
	from, inside := offsetOf(s, position)
	isPostgres := l.dialect == postgresRegexp
	switch {
	case position < 1, isPostgres && n < 0, !isPostgres && !inside:
		return dst, false
	case !inside, !isPostgres && s == "":
		return append(dst, s...), true
	case n < 0, isPostgres && len(options) < 2 && !strings.Contains(l.flags, "g"):
		n = 1
	}
	search := l.Search(s, from)
	defer search.Close()
	limit, copied, ok := len(dst)+max(maxText, len(s)), 0, true
	for seen := int64(1); ok && (n == 0 || seen <= n) && search.Next(); seen++ {
		if seen >= n {
			start, end := search.Span(0)
			dst, ok = l.appendExpanded(append(dst, s[copied:start]...), replacement, search, limit)
			copied = end
		}
	}
	dst = append(dst, s[copied:]...)
	return dst, ok && len(dst) <= limit
}

func (l *locator) appendExpanded(dst []byte, replacement string, search *submatch.Search, limit int) ([]byte, bool) {
	for replacement != "" && len(dst) <= limit {
		text, group, rest := l.dialect.nextPiece(replacement, l.Groups())
		switch {
		case group == badGroup:
			return dst, false
		case group != noGroup:
			text, _ = search.Group(group)
		}
		dst, replacement = append(dst, text...), rest
	}
	return dst, len(dst) <= limit
}

const noGroup, badGroup = -1, -2

// nextPiece cuts from a replacement either plain text or the number of a group.
func (r regexpDialect) nextPiece(s string, groups int) (text string, group int, rest string) {
	if r == postgresRegexp {
		switch {
		case s[0] != '\\' || len(s) == 1:
		case s[1] == '&':
			return "", 0, s[2:]
		case s[1]-'1' < 9 && int(s[1]-'0') <= groups:
			return "", int(s[1] - '0'), s[2:]
		case s[1]-'1' < 9:
			return "", noGroup, s[2:]
		case s[1] == '\\':
			s = s[1:]
		}
		return s[:1], noGroup, s[1:]
	}
	if s[0] != '$' {
		s = strings.TrimPrefix(s, `\`)
		return s[:min(len(s), 1)], noGroup, s[min(len(s), 1):]
	}
	i := 1
	for ; i < len(s) && s[i]-'0' <= 9 && group*10+int(s[i]-'0') <= groups; i++ {
		group = group*10 + int(s[i]-'0')
	}
	if i == 1 {
		return "", badGroup, ""
	}
	return "", group, s[i:]
}

func (r regexpDialect) checkReplacement(replacement string, groups int) error {
	for group := 0; replacement != ""; {
		if _, group, replacement = r.nextPiece(replacement, groups); group == badGroup {
			return errors.New(`a $ in the replacement must come before the number of a group: write a plain one as \$`)
		}
	}
	return nil
}
