package table

import (
	"errors"
	"slices"
	"strings"

	"github.com/wherec/wherec/internal/textual"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/predicate"
)

// This file finds the columns that the planner cannot: a name as it was before its reader trimmed
// it, and a key of JSON Lines that the sample lacks.

// admit takes an error from planning, and reports whether it has made an unknown name known.
func (q *Query) admit(err error) bool {
	e, ok := errors.AsType[*predicate.Error](err)
	if !ok || e.Kind != predicate.UnknownName {
		return false
	}
	for _, v := range q.vectors {
		for i := range v.Tokens {
			if t := &v.Tokens[i]; t.Kind == predicate.Column && t.Span == e.Span && v.Source == e.Source {
				return q.trim(t) || q.admitKey(t)
			}
		}
	}
	return false
}

func (q *Query) trim(t *predicate.Token) bool {
	name := strings.TrimSpace(t.Name)
	for _, table := range q.catalog.Tables {
		if _, isText := table.Table.(textual.Table); isText && name != t.Name {
			for _, c := range table.Table.Schema() {
				if strings.EqualFold(c.Name, name) {
					t.Name = name
					return true
				}
			}
		}
	}
	return false
}

// admitKey adds a column to the table that the token names, or else to the only one that has keys.
func (q *Query) admitKey(t *predicate.Token) (admitted bool) {
	path := strings.TrimPrefix(t.Qualifier+"."+t.Name, ".")
	first, rest, _ := strings.Cut(path, ".")
	tables := slices.Clone(q.catalog.Tables)
	isNamed := func(table Named) bool { return t.Qualifier != "" && strings.EqualFold(q.nameOf(table, first), first) }
	if slices.ContainsFunc(tables, isNamed) {
		path, tables = rest, slices.DeleteFunc(tables, func(table Named) bool { return !isNamed(table) })
	}
	hint := nearest(tables, path)
	tables = slices.DeleteFunc(tables, func(table Named) bool { return !hasKeys(table.Table) })
	if slices.ContainsFunc(tables, func(table Named) bool { return table.Name != tables[0].Name }) {
		return false
	}
	for _, table := range tables {
		admitted = table.Table.(textual.Table).Admit(path, hint) || admitted
	}
	return admitted
}

// nearest returns the planner's hint for a name that the tables lack, taking its dots as part of it.
func nearest(tables []Named, name string) (hint string) {
	var columns []planner.Column
	for _, t := range tables {
		columns = append(columns, t.Table.Schema()...)
	}
	scope := planner.Scope{Tables: []planner.Table{{Columns: columns}}}
	column := predicate.Token{Kind: predicate.Column, Text: name, Name: name}
	_, err := scope.Join(predicate.Inner, predicate.Vector{Tokens: []predicate.Token{column}})
	if e, ok := errors.AsType[*predicate.Error](err); ok {
		_, hint, _ = strings.Cut(e.Message, "; ")
	}
	return hint
}

// nameOf returns the alias if the statement gives it to the table, and otherwise the table's own name.
func (q *Query) nameOf(table Named, alias string) string {
	for _, from := range q.from {
		if strings.EqualFold(from.Alias, alias) && strings.EqualFold(from.Table, table.Name) {
			return alias
		}
	}
	return table.Name
}

func hasKeys(t Table) bool {
	text, ok := t.(textual.Table)
	return ok && text.Delimiter() == 0
}
