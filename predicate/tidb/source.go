package tidb

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/wherec/wherec/predicate"
)

// A source is a text cut into lexemes. It supplies the positions that TiDB's nodes lack.
type source struct {
	text    string
	grammar *predicate.Grammar
	lexemes []predicate.Lexeme // without comments
	marks   []int32            // the offset of each ?
}

func newSource(text string, g *predicate.Grammar) (*source, error) {
	if g == nil {
		g = predicate.Standard()
	}
	if len(text) > predicate.MaxText {
		_, err := g.Parse(text)
		return nil, err
	}
	s := &source{text: text, grammar: g}
	for l := range g.Lexemes(text) {
		if s.isSkipped(l) {
			continue
		}
		s.lexemes = append(s.lexemes, l)
		if s.typed(l.Span) == "?" {
			s.marks = append(s.marks, l.Span.Start)
		}
	}
	return s, nil
}

// isSkipped reports whether l is a comment that the converter passes over. It refuses one that is
// open, and MySQL's executable /*! … */ in any grammar but PostgreSQL's.
func (s *source) isSkipped(l predicate.Lexeme) bool {
	if l.Class != predicate.CommentLexeme || l.Open {
		return false
	}
	return s.grammar.Dialect() == predicate.PostgresDialect || !strings.HasPrefix(s.typed(l.Span), "/*!")
}

func (s *source) typed(span predicate.Span) string { return s.text[span.Start:span.End] }

// at returns lexeme i. Past either end, it is an empty one at the end of the text.
func (s *source) at(i int) predicate.Lexeme {
	if i < 0 || i >= len(s.lexemes) {
		return predicate.Lexeme{Span: predicate.Span{Start: int32(len(s.text)), End: int32(len(s.text))}}
	}
	return s.lexemes[i]
}

// word returns the text of lexeme i in capitals, quotes included.
func (s *source) word(i int) string { return strings.ToUpper(s.typed(s.at(i).Span)) }

// spells reports whether the lexemes from i on are the given words.
func (s *source) spells(i int, words ...string) bool {
	for k, word := range words {
		if !strings.EqualFold(s.typed(s.at(i+k).Span), word) {
			return false
		}
	}
	return true
}

// index returns the number of the first lexeme that starts at or after an offset.
func (s *source) index(offset int) int {
	i, _ := slices.BinarySearchFunc(s.lexemes, offset, func(l predicate.Lexeme, offset int) int {
		return int(l.Span.Start) - offset
	})
	return i
}

// cover returns the span from lexeme first to lexeme last.
func (s *source) cover(first, last int) predicate.Span {
	return s.at(first).Span.Cover(s.at(last).Span)
}

// mark returns the Name of the ? at an offset, which is its position among all those of the text.
func (s *source) mark(offset int32) (name string, found bool) {
	i, found := slices.BinarySearch(s.marks, offset)
	return strconv.Itoa(i + 1), found
}

func (s *source) fail(kind predicate.ErrorKind, span predicate.Span, message string) error {
	return &predicate.Error{Kind: kind, Span: span, Source: s.text, Message: message}
}

func (s *source) refuse(span predicate.Span, what string) error {
	return s.fail(predicate.Unsupported, span, what+" is not supported")
}

// own points an error at the text, when it was found in a piece of it at an offset.
func (s *source) own(err error, offset int32) error {
	if e, ok := errors.AsType[*predicate.Error](err); ok {
		return s.fail(e.Kind, predicate.Span{Start: e.Span.Start + offset, End: e.Span.End + offset}, e.Message)
	}
	return err
}

func (s *source) tooManyTables(span predicate.Span) error {
	const message = "the statement has more than the limit of %d tables"
	return s.fail(predicate.LimitExceeded, span, fmt.Sprintf(message, maxTables))
}

func (s *source) tooDeep(span predicate.Span) error {
	const message = "the nesting is deeper than the limit of %d levels"
	return s.fail(predicate.LimitExceeded, span, fmt.Sprintf(message, predicate.MaxDepth))
}

// unexpected returns the error for a lexeme that is out of place.
func (s *source) unexpected(i int, hint string) error {
	l := s.at(i)
	if i >= len(s.lexemes) {
		return s.fail(predicate.Malformed, l.Span, "the statement ends too soon"+hint)
	}
	if l.Open || l.Class == predicate.InvalidLexeme || l.Class == predicate.CommentLexeme {
		if _, _, err := s.grammar.ParseAt(s.text, int(l.Span.Start)); err != nil {
			return err
		}
	}
	return s.fail(predicate.Malformed, l.Span, fmt.Sprintf("syntax error: unexpected %.30q%s", s.typed(l.Span), hint))
}
