package value

import (
	"fmt"
	"strings"

	"github.com/wherec/wherec/internal/match"
	"github.com/wherec/wherec/internal/op"
)

// This file holds the operations that match text against a pattern.

var patternFunctions = []definition{
	matching(likeSyntax(false), definition{
		Code: op.Like, Name: "LIKE", Layout: op.Layout{Form: op.LikeForm}, Collates: op.ByLetters,
	}),
	matching(likeSyntax(true), definition{
		Code: op.ILike, Name: "ILIKE", Layout: op.Layout{Form: op.LikeForm}, Collates: op.ByLetters,
	}),
	matching(patternSyntax{compile: compileRegexp}, definition{
		Code: op.Regexp, Name: "REGEXP", Layout: op.Layout{Form: op.RegexpForm}, Collates: op.ByPattern, FlagsAt: 2,
		Spellings: []op.Spelling{{Name: "REGEXP_LIKE", Usage: "REGEXP_LIKE(s, pattern[, flags])"}},
		Usage:     "s REGEXP pattern",
		Help:      "whether it matches; `i` ignores case, `c` heeds it, `m` anchors at lines, `n` lets `.` match a line end",
	}),
}

// A patternSyntax is a way to write patterns, each with one option: an escape or a match type.
type patternSyntax struct {
	compile  func(source, option string) (*match.Pattern, error)
	standard string // the option, if none is given

	// direct, if not nil, matches the patterns that are too simple to be worth compiling.
	direct func(text, source, option string) (matches, ok bool)
}

func likeSyntax(fold bool) patternSyntax {
	return patternSyntax{
		compile:  func(source, escape string) (*match.Pattern, error) { return match.Like(source, escape, fold) },
		standard: `\`,
		direct:   func(text, source, escape string) (bool, bool) { return match.Direct(text, source, escape, fold) },
	}
}

func (s patternSyntax) option(a []Value) string { return textOr(a, 2, s.standard) }

// matching completes the definition of an operator on a text, a pattern and perhaps an option.
// A bad pattern is an error if it is constant, and gives NULL if it comes from a row.
func matching(s patternSyntax, d definition) definition {
	d.Unlisted, d.Params, d.Optional, d.Result = true, []Param{TextParam, TextParam, TextParam}, 1, Boolean
	d.Values = func(a []Value) Value {
		p, err := s.compile(a[1].Text(), s.option(a))
		if err != nil {
			return Value{}
		}
		return OfBool(p.Plain(a[0].Text()))
	}
	d.Prepare = func(d *definition, a []Value, constant []bool) (bool, error) {
		if !all(constant[1:]) {
			d.Values = s.fromRows()
			if len(a) == 2 || !constant[2] {
				return true, nil
			}
			_, err := s.compile("", a[2].Text())
			return true, err
		}
		if anyNull(a[1:]) {
			return false, nil
		}
		p, err := s.compile(a[1].Text(), s.option(a))
		d.Matcher, d.Values = p, func(a []Value) Value { return OfBool(p.Matches(a[0].Text())) }
		return true, err
	}
	return d
}

// fromRows returns the body for patterns that vary, which compiles each only once.
func (s patternSyntax) fromRows() body {
	cache := match.NewCache(s.compile)
	return func(a []Value) Value {
		text, source, option := a[0].Text(), a[1].Text(), s.option(a)
		if s.direct != nil {
			if matches, ok := s.direct(text, source, option); ok {
				return OfBool(matches)
			}
		}
		if matches, ok := cache.Matches(text, source, option); ok {
			return OfBool(matches)
		}
		return Value{}
	}
}

// compileRegexp takes a regular expression and MySQL's match type.
func compileRegexp(source, matchType string) (*match.Pattern, error) {
	source, err := mysqlRegexpSource(source, matchType)
	if err != nil {
		return nil, err
	}
	p, err := match.Regexp(source)
	return p, invalidRegexp(err)
}

// mysqlRegexpSource puts a match type into a regular expression.
func mysqlRegexpSource(source, matchType string) (string, error) {
	var flags strings.Builder
	for _, c := range matchType {
		i := strings.IndexRune("cimnu", c)
		if i < 0 {
			return "", fmt.Errorf("unknown match type %q: use c, i, m, n or u", c)
		}
		flags.WriteString([...]string{"(?-i)", "(?i)", "(?m)", "(?s)", ""}[i])
	}
	return flags.String() + source, nil
}

func invalidRegexp(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("invalid regular expression: %.200s", strings.TrimPrefix(err.Error(), "error parsing regexp: "))
}

// Pattern describes a LIKE that was prepared on a constant pattern. The parts are the literal
// runs between its wildcards, so the first or last is empty if a wildcard is at that end.
// Exact reports that the only wildcard is %.
func (f *Function) Pattern() (parts []string, exact, ok bool) {
	if p := f.open().Matcher; p != nil {
		return p.Literals()
	}
	return nil, false, false
}
