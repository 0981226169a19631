package tidb

import (
	"cmp"
	"strings"

	"github.com/pingcap/tidb/pkg/parser/ast"

	"github.com/wherec/wherec/predicate"
)

// ParseSelect reads one SELECT statement, whose expressions are in grammar g, or the standard
// grammar if g is nil. Each means what it would on its own, and ? is numbered across the statement.
//
// The statement has a select list, and may have FROM with inner and outer joins, WHERE, and LIMIT.
// EXISTS and IN may take a subquery on one table, in any of its expressions.
// Anything else is refused by name. Any error is a [*predicate.Error].
func ParseSelect(text string, g *predicate.Grammar) (*predicate.Select, error) {
	s, err := newSource(text, g)
	if err != nil {
		return nil, err
	}
	end := len(s.lexemes)
	for s.spells(end-1, ";") {
		end--
	}
	k := &skeleton{source: s, end: end}
	statement, err := k.statement()
	if err != nil {
		return nil, err
	}
	if err := k.liftSubqueries(statement); err != nil {
		return nil, err
	}
	if err := k.markSubqueries(statement); err != nil {
		return nil, err
	}
	return statement, nil
}

// statement reads one SELECT, and leaves its subqueries as tokens.
func (k *skeleton) statement() (*predicate.Select, error) {
	k.limit, k.bases = -1, []int{0}
	err := k.build()
	if err = cmp.Or(err, k.aggregate); err != nil {
		return nil, err
	}
	tree, err := k.parse()
	if err != nil {
		return nil, err
	}
	where := k.expressionPiece(tree.Where).item.Expr
	s := &predicate.Select{Source: k.text, Where: where, Limit: k.limit, Offset: k.offset}
	s.Where.Source = k.text
	if s.Items, err = k.items(tree.Fields.Fields); err != nil {
		return nil, err
	}
	if tree.From != nil {
		if err = k.flatten(s, tree.From.TableRefs); err != nil {
			return nil, err
		}
	}
	return s, nil
}

func (k *skeleton) items(fields []*ast.SelectField) ([]predicate.Item, error) {
	items := make([]predicate.Item, len(fields))
	for i, field := range fields {
		p, alias := k.expressionPiece(field.Expr), k.piece(field.AsName)
		item := p.item
		item.Span, item.Name = p.span, k.typed(p.span)
		switch tokens := item.Expr.Tokens; {
		case item.Kind == predicate.CountItem && len(fields) > 1:
			return nil, k.refuse(p.span, "the aggregate COUNT(*) beside other items")
		case item.Kind == predicate.StarItem && alias.name != "":
			return nil, k.unexpected(k.index(int(alias.span.Start)), ": * takes no alias")
		case alias.name != "":
			item.Name = alias.name
		case len(tokens) == 1 && tokens[0].Kind == predicate.Column:
			item.Name = tokens[0].Name
		}
		items[i] = item
	}
	return items, nil
}

// flatten appends the tables of a tree of joins, so that each joins all those before it.
func (k *skeleton) flatten(s *predicate.Select, node ast.ResultSetNode) error {
	switch node := node.(type) {
	case *ast.TableSource:
		if name, ok := node.Source.(*ast.TableName); ok {
			table := k.piece(name.Name)
			from := predicate.From{Table: table.name, Span: table.span, On: predicate.Vector{Source: k.text}}
			from.Alias, from.Base = cmp.Or(k.piece(node.AsName).name, table.name), table.base
			if table.full {
				from.Join = predicate.Full
			}
			s.From = append(s.From, from)
			return nil
		}
	case *ast.Join:
		base := len(s.From)
		if err := k.flatten(s, node.Left); err != nil || node.Right == nil {
			return err
		}
		first := len(s.From)
		if err := k.flatten(s, node.Right); err != nil {
			return err
		}
		return k.join(s, base, first, node)
	}
	return k.refuse(k.pieces[0].span, "this kind of FROM clause")
}

// join applies a join's kind and condition to its right side, the tables of s from first on. Its left
// side starts at base, or later: TiDB's tree drops some brackets, which the skeleton has noted.
func (k *skeleton) join(s *predicate.Select, base, first int, node *ast.Join) error {
	right, on := &s.From[first], predicate.Vector{Source: k.text}
	if node.On != nil {
		on = k.expressionPiece(node.On.Expr).item.Expr
	}
	switch {
	case node.Tp == ast.RightJoin:
		right.Join = predicate.Right
	case node.Tp == ast.LeftJoin && right.Join != predicate.Full:
		right.Join = predicate.Left
	}
	right.Base = max(right.Base, base)
	if first < len(s.From)-1 {
		if right.Join != predicate.Inner {
			return k.refuse(right.Span, "a nested join on the right of "+strings.ToUpper(right.Join.String())+" JOIN")
		}
		if len(node.Using) > 0 {
			return k.refuse(right.Span, "a nested join on the right of USING")
		}
		// Nothing pads these tables with NULLs as a group, so the condition may as well wait.
		s.Where.Tokens = conjoin(s.Where.Tokens, on.Tokens)
		if node.On != nil {
			k.postponed = max(k.postponed, first)
		}
		return nil
	}
	if (right.Join == predicate.Right || right.Join == predicate.Full) && k.postponed > right.Base {
		return k.refuse(s.From[k.postponed].Span, "a nested join with ON, on the left of RIGHT or FULL JOIN,")
	}
	right.On = on
	for _, column := range node.Using {
		right.Using = append(right.Using, k.piece(column.Name).name)
	}
	return nil
}

// conjoin appends a term to a conjunction. Either may be empty.
func conjoin(terms, term []predicate.Token) []predicate.Token {
	if len(terms) == 0 || len(term) == 0 {
		return append(terms, term...)
	}
	and := predicate.Token{Kind: predicate.Operator, Args: 2, Span: term[len(term)-1].Span, Text: "AND", Name: "AND"}
	return append(append(terms, term...), and)
}
