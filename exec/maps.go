package exec

import (
	"strings"
	"unsafe"

	"github.com/wherec/wherec/exec/internal/row"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

// This file filters rows that are maps, such as encoding/json gives.

// WithOpenSchema makes a column of each name that the schema lacks, with the type that its use
// needs. It suits [Filter.MatchMap], where the schema may then be nil. It does nothing for structs, pairs and joins.
func WithOpenSchema() Option { return func(c *config) { c.open = true } }

// openColumns appends the columns that a predicate names and the schema lacks.
func openColumns(schema Schema, v predicate.Vector, table string) Schema {
	declared, added := map[string]bool{}, map[string]bool{}
	for _, c := range schema {
		declared[strings.ToLower(c.Name)] = true
	}
	for i := range v.Tokens {
		if v.Tokens[i].Kind != predicate.Column {
			continue
		}
		name := pathOf(&v.Tokens[i], table)
		if !declared[strings.ToLower(name)] && !added[name] {
			schema, added[name] = append(schema, planner.Column{Name: name, Loose: true}), true
		}
	}
	return schema
}

// pathOf returns a column's whole name, without that of its table.
func pathOf(t *predicate.Token, table string) string {
	if t.Qualifier == "" {
		return t.Name
	}
	path := t.Qualifier + "." + t.Name
	if first, rest, _ := strings.Cut(path, "."); strings.EqualFold(first, table) {
		return rest
	}
	return path
}

// MatchMap is [Filter.MatchAny] for a row that holds each column under its name. A missing key
// is NULL. A column named a.b is the key b of the map or struct under a, or else the key "a.b", at any depth.
func (f *Filter) MatchMap(fields map[string]any) (bool, error) {
	p := f.program(keyed)
	if p.err != nil {
		return false, p.err
	}
	return p.test.Match(unsafe.Pointer(&row.Map{Row: fields}))
}

// EvalMap is [Filter.Eval] for a row that [Filter.MatchMap] takes.
func (f *Filter) EvalMap(row map[string]any) (value.Value, error) {
	return f.answer(evaluating, &tuple{keyed: row, isMap: true})
}

// WhyMap is [Filter.Why] for a row that [Filter.MatchMap] takes.
func (f *Filter) WhyMap(row map[string]any) ([]Part, error) {
	return f.why(&tuple{keyed: row, isMap: true})
}
