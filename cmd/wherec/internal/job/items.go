package job

import (
	"fmt"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/wherec/wherec/cmd/wherec/internal/tables"
	"github.com/wherec/wherec/predicate"
)

// items reads --select. A name needs no quotes there, whatever is in it, unless that is a comma.
// Anything else is *, alias.*, or an expression with an optional AS.
func (o *Options) items(set tables.Set) (items []predicate.Item, err error) {
	list := o.Select
	for start := 0; list != "" && start <= len(list); {
		word, _, _ := strings.Cut(list[start:], ",")
		end := start + len(word)
		word = norm.NFC.String(strings.TrimSpace(word))
		item := predicate.Item{Span: predicate.Span{Start: int32(start), End: int32(end)}, Expr: predicate.Vector{Source: list}}
		if t, ok := columnNamed(set, word); ok {
			t.Span = item.Span
			item.Expr.Tokens = []predicate.Token{t}
		} else if alias, ok := strings.CutSuffix(word, ".*"); ok || word == "*" {
			item.Kind, item.Table = predicate.StarItem, strings.TrimSuffix(alias, "*")
		} else if item.Expr, end, err = o.Grammar().ParseAt(list, start); err != nil {
			return nil, fmt.Errorf("--select: %w", err)
		} else {
			rest, _, _ := strings.Cut(list[end:], ",")
			switch tail := strings.TrimSpace(rest); {
			case len(tail) > 3 && strings.EqualFold(tail[:3], "AS "):
				item.Name = strings.Trim(tail[3:], " \"`")
			case tail != "": // most likely a misspelt name with a space in it, which the planner can correct
				item.Expr.Tokens = []predicate.Token{{Kind: predicate.Column, Span: item.Span, Text: word, Name: word}}
			case len(item.Expr.Tokens) > 1 || item.Expr.Tokens[0].Kind != predicate.Column:
				item.Name = strings.TrimSpace(list[start:end])
			}
			end += len(rest)
		}
		items, start = append(items, item), end+1
	}
	return items, nil
}

// columnNamed returns the token of a column, if word is its name or alias.name.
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
