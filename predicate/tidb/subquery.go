package tidb

import (
	"slices"

	"github.com/wherec/wherec/predicate"
)

// A subquery is a bracketed SELECT in a statement's WHERE.
type subquery struct {
	first, end int // its lexemes, without the brackets
	lifted     bool
}

// hideSubqueries finds the subqueries in the rest of the statement. It returns the text with each
// overwritten by a 0 and spaces, so that EXISTS reads as a call and IN has a list. A subquery's
// own subqueries stay, for the converter to refuse.
func (k *skeleton) hideSubqueries() (string, error) {
	var hidden []byte
	for i := k.next; i < k.end && !k.nested; i++ {
		if !k.spells(i, "(", "SELECT") && (!k.spells(i, "(", "WITH") || k.at(i+2).Class != predicate.NameLexeme) {
			continue
		}
		first := i + 1
		for depth := 1; depth > 0; {
			switch i++; {
			case k.at(i).Open:
				return "", k.unexpected(i, "")
			case i >= k.end:
				return "", k.fail(predicate.MissingClose, k.at(first-1).Span, "missing ')' for this '('")
			case k.spells(i, "("):
				depth++
			case k.spells(i, ")"):
				depth--
			}
		}
		k.subqueries = append(k.subqueries, subquery{first: first, end: i})
		if hidden == nil {
			hidden = []byte(k.text)
		}
		span := k.cover(first, i-1)
		for j := span.Start; j < span.End; j++ {
			hidden[j] = ' '
		}
		hidden[span.Start] = '0'
	}
	if hidden == nil {
		return k.text, nil
	}
	return string(hidden), nil
}

// liftSubqueries turns each AND-term of WHERE that tests a subquery into a semi or anti join.
func (k *skeleton) liftSubqueries(s *predicate.Select) error {
	if len(k.subqueries) == 0 {
		return nil
	}
	var rest []predicate.Token
	for _, term := range andTerms(s.Where.Tokens) {
		lifted, err := k.lift(s, term)
		if err != nil {
			return err
		}
		if !lifted {
			rest = conjoin(rest, term)
		}
	}
	s.Where.Tokens = rest
	for _, q := range k.subqueries {
		if !q.lifted {
			return k.refuse(k.at(q.first).Span, "a subquery other than [NOT] EXISTS or [NOT] IN as an AND-term of WHERE")
		}
	}
	return nil
}

// lift appends the join that a term stands for, if it stands for one.
func (k *skeleton) lift(s *predicate.Select, term []predicate.Token) (lifted bool, err error) {
	negated := false
	for root(term).Kind == predicate.Operator && root(term).Name == "NOT" {
		term, negated = term[:len(term)-1], !negated
	}
	test := root(term)
	exists := test.Kind == predicate.Call && test.Name == "EXISTS" && test.Args == 1
	in := test.Kind == predicate.Operator && (test.Name == "IN" || test.Name == "NOT IN") && test.Args == 2
	if !exists && !in {
		return false, nil
	}
	term = term[:len(term)-1]
	i, found := slices.BinarySearchFunc(k.subqueries, root(term).Span.Start, func(q subquery, start int32) int {
		return int(k.at(q.first).Span.Start - start)
	})
	if !found {
		return false, nil
	}
	k.subqueries[i].lifted = true
	from, err := k.semiJoin(k.subqueries[i], term[:len(term)-1])
	if negated != (test.Name == "NOT IN") {
		from.Join = predicate.Anti
	}
	if s.From = append(s.From, from); err == nil && len(s.From) > maxTables {
		err = k.tooManyTables(from.Span)
	}
	return true, err
}

// semiJoin parses a subquery. The tested value is what stands before IN, and is empty for EXISTS.
func (k *skeleton) semiJoin(q subquery, tested []predicate.Token) (from predicate.From, err error) {
	s, err := (&skeleton{source: k.source, nested: true, next: q.first, end: q.end}).statement()
	if err != nil {
		return from, err
	}
	span := k.cover(q.first, q.end-1)
	switch {
	case len(s.From) != 1:
		return from, k.refuse(span, "a subquery that does not read exactly one table")
	case s.Items[0].Kind == predicate.CountItem:
		return from, k.refuse(s.Items[0].Span, "the aggregate COUNT(*) in a subquery")
	case s.Offset > 0, s.Limit == 0, s.Limit > 0 && len(tested) > 0: // EXISTS needs only one row
		return from, k.refuse(span, "LIMIT in a subquery")
	}
	from = s.From[0]
	from.Join, from.On = predicate.Semi, s.Where
	if len(tested) == 0 {
		// EXISTS reads no item, but an unknown function might be an aggregate, which always gives a row.
		named := func(t predicate.Token) bool { return t.Kind == predicate.Column || t.Kind == predicate.Call }
		for _, item := range s.Items {
			if slices.ContainsFunc(item.Expr.Tokens, named) {
				from.Inner = append(from.Inner, item.Expr)
			}
		}
		return from, nil
	}
	outer := [][]predicate.Token{tested}
	if row := root(tested); row.Kind == predicate.Call && row.Name == "ROW" {
		outer = arguments(tested, subtreeSizes(tested))
	}
	for _, item := range s.Items {
		if item.Kind == predicate.StarItem {
			return from, k.refuse(item.Span, "* in the subquery of IN (name the columns)")
		}
		from.Inner = append(from.Inner, item.Expr)
	}
	if len(outer) != len(from.Inner) {
		return from, k.fail(predicate.BadArgument, span, "the subquery must select as many columns as there are values before IN")
	}
	for _, tokens := range outer {
		from.Outer = append(from.Outer, predicate.Vector{Source: k.text, Tokens: slices.Clip(tokens)})
	}
	return from, nil
}

func root(tokens []predicate.Token) predicate.Token { return tokens[len(tokens)-1] }

// subtreeSizes counts the tokens of the expression that each token completes.
func subtreeSizes(tokens []predicate.Token) []int {
	sizes := make([]int, len(tokens))
	for i, t := range tokens {
		sizes[i] = 1
		for range t.Args {
			sizes[i] += sizes[i-sizes[i]]
		}
	}
	return sizes
}

// arguments splits an expression into the arguments of its last token.
func arguments(tokens []predicate.Token, sizes []int) [][]predicate.Token {
	args := make([][]predicate.Token, root(tokens).Args)
	for i, end := len(args)-1, len(tokens)-1; i >= 0; i-- {
		args[i] = tokens[end-sizes[end-1] : end]
		end -= len(args[i])
	}
	return args
}

// andTerms splits an expression at its outer ANDs. Read backwards, each token met is one of
// those ANDs or the root of a term.
func andTerms(tokens []predicate.Token) (terms [][]predicate.Token) {
	sizes := subtreeSizes(tokens)
	for end := len(tokens); end > 0; {
		if t := tokens[end-1]; t.Kind == predicate.Operator && t.Name == "AND" {
			end--
			continue
		}
		terms = append(terms, tokens[end-sizes[end-1]:end])
		end -= sizes[end-1]
	}
	slices.Reverse(terms)
	return terms
}
