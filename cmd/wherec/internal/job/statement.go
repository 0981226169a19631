package job

import (
	"slices"
	"strings"

	"github.com/wherec/wherec/predicate"
)

// IsStatement reports whether the first word of text, after any comments, is SELECT.
func IsStatement(text string, g *predicate.Grammar) bool {
	for l := range g.Lexemes(text) {
		if l.Class != predicate.CommentLexeme {
			return strings.EqualFold(text[l.Span.Start:l.Span.End], "SELECT")
		}
	}
	return false
}

// Vectors returns a statement's select list and conditions.
func Vectors(statement *predicate.Select) (vectors []predicate.Vector) {
	for _, item := range statement.Items {
		vectors = append(vectors, item.Expr)
	}
	for _, from := range statement.From {
		vectors = slices.Concat(vectors, from.Outer, from.Inner, []predicate.Vector{from.On})
	}
	return slices.DeleteFunc(append(vectors, statement.Where), func(v predicate.Vector) bool { return len(v.Tokens) == 0 })
}
