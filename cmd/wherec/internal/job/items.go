package job

import (
	"fmt"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/wherec/wherec/cmd/wherec/internal/tables"
	"github.com/wherec/wherec/predicate"
)

// This file reads --select. A column's name needs no quotes there, whatever is in it, unless that
// is a comma. All that is quoted, and every expression, goes through the grammar.

type itemReader struct {
	grammar *predicate.Grammar
	set     tables.Set
	list    string
}

func (o *Options) items(set tables.Set) (items []predicate.Item, err error) {
	r := itemReader{o.Grammar(), set, o.Select}
	for start := 0; r.list != "" && start <= len(r.list); {
		item, end, err := r.item(start)
		if err != nil {
			return nil, fmt.Errorf("--select: %w", err)
		}
		items, start = append(items, item), end+1
	}
	return items, nil
}

// upToComma returns the text from an offset to the next comma without its spaces, and where it ends.
func (r itemReader) upToComma(start int) (text string, end int) {
	text, _, _ = strings.Cut(r.list[start:], ",")
	return strings.TrimSpace(text), start + len(text)
}

// item reads a name, *, alias.*, or an expression with an optional AS.
func (r itemReader) item(start int) (item predicate.Item, end int, err error) {
	word, end := r.upToComma(start)
	word = norm.NFC.String(word)
	item.Span, item.Expr.Source = predicate.Span{Start: int32(start), End: int32(end)}, r.list
	token, named := columnNamed(r.set, word)
	token.Span = item.Span
	if named {
		item.Expr.Tokens = []predicate.Token{token}
		return item, end, nil
	}
	if alias, ok := strings.CutSuffix(word, ".*"); ok || word == "*" {
		item.Kind, item.Table = predicate.StarItem, strings.TrimSuffix(alias, "*")
		if v, err := r.grammar.Parse(alias); err == nil && isName(v) {
			item.Table = v.Tokens[0].Name
		}
		return item, end, nil
	}
	if item.Expr, end, err = r.grammar.ParseAt(r.list, start); err != nil {
		return item, 0, err
	}
	if tokens := item.Expr.Tokens; len(tokens) > 1 || tokens[0].Kind != predicate.Column {
		item.Name = strings.TrimSpace(r.list[start:end])
	}
	for l := range r.grammar.Lexemes(r.list[end:]) {
		switch text := r.list[end:][l.Span.Start:l.Span.End]; {
		case l.Class == predicate.CommentLexeme:
			continue
		case text == ",":
			return item, end + int(l.Span.Start), nil
		case strings.EqualFold(text, "AS"):
			item.Name, end, err = r.alias(end + int(l.Span.End))
			return item, end, err
		}
		// Most likely it is a misspelt name with a space in it, which the planner can correct.
		item.Name, item.Expr.Tokens = "", []predicate.Token{token}
		_, end = r.upToComma(end)
		return item, end, nil
	}
	return item, len(r.list), nil
}

// alias reads what follows AS: a quoted name, or else the text up to the next comma.
func (r itemReader) alias(start int) (name string, end int, err error) {
	name, end = r.upToComma(start)
	if name != "" && strings.IndexByte("\"`'", name[0]) < 0 {
		return name, end, nil
	}
	v, end, err := r.grammar.ParseAt(r.list, start)
	if err != nil {
		return "", 0, err
	}
	rest, stop := r.upToComma(end)
	if rest != "" || !isName(v) {
		span := predicate.Span{Start: int32(start), End: int32(stop)}
		const message = "AS takes one name"
		return "", 0, &predicate.Error{Kind: predicate.Malformed, Span: span, Source: r.list, Message: message}
	}
	return v.Tokens[0].Name, stop, nil
}

func isName(v predicate.Vector) bool {
	t := v.Tokens[0]
	return len(v.Tokens) == 1 && t.Qualifier == "" && (t.Kind == predicate.Column || t.Kind == predicate.String)
}

// columnNamed returns the token of a column, and whether word is the name or alias.name of one.
func columnNamed(set tables.Set, word string) (predicate.Token, bool) {
	token := predicate.Token{Kind: predicate.Column, Text: word, Name: word}
	for _, t := range set {
		if t.Has(word) {
			return token, true
		}
	}
	for _, t := range set {
		if name, ok := strings.CutPrefix(word, t.Alias+"."); ok && t.Has(name) {
			token.Qualifier, token.Name = t.Alias, name
			return token, true
		}
	}
	return token, false
}
