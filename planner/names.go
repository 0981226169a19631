package planner

import (
	"slices"
	"strings"

	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

// A place is a column of a table.
type place struct{ table, column int32 }

// names is the part of a binder that resolves columns.
type names struct {
	tiers  [][]int        // the tables in sight, the innermost query's first; nil means all, in one tier
	merged map[place]bool // columns that USING hides from a bare name

	lookups int
	known   map[[2]string]place // answers so far, kept once an expression proves long
	loose   []*Node             // each use of a Loose column
	reads   []Read
}

// see sets the tables that names refer to.
func (n *names) see(tiers ...[]int) { n.tiers, n.known = tiers, nil }

func (b *binder) column(t *predicate.Token) *Node {
	key := [2]string{t.Qualifier, t.Name}
	p, ok := b.known[key]
	if !ok {
		if p, ok = b.resolve(t); !ok {
			return b.constant(value.Value{}, t.Span)
		}
		if b.lookups++; b.lookups > 64 {
			if b.known == nil {
				b.known = map[[2]string]place{}
			}
			b.known[key] = p
		}
	}
	return b.columnAt(p, t.Span)
}

func (b *binder) columnAt(p place, at predicate.Span) *Node {
	n, c := b.node(at), &b.Tables[p.table].Columns[p.column]
	n.Read, n.table, n.column, n.Type = 0, p.table, p.column, c.Type
	if c.Loose {
		n.traits, b.loose = loose, append(b.loose, n)
	}
	return n
}

// resolve finds a column in the nearest tier that has one: by its exact name, or else in any case.
func (b *binder) resolve(t *predicate.Token) (place, bool) {
	var room [4]place
	for tier := range max(len(b.tiers), 1) {
		for leniency := range 4 {
			found := b.matches(room[:0], tier, t, leniency&1 != 0, leniency&2 != 0)
			if len(found) == 1 {
				return found[0], true
			}
			if len(found) > 1 {
				b.ambiguous(t, slices.Clone(found))
				return place{}, false
			}
		}
	}
	b.unknown(t)
	return place{}, false
}

func (b *binder) inSight(tier, table int) bool {
	return b.tiers == nil || slices.Contains(b.tiers[tier], table)
}

func (b *binder) matches(found []place, tier int, t *predicate.Token, foldColumn, foldTable bool) []place {
	for i := range b.Tables {
		table := &b.Tables[i]
		if t.Qualifier != "" && !sameName(table.Name, t.Qualifier, foldTable) || !b.inSight(tier, i) {
			continue
		}
		for j := range table.Columns {
			p := place{int32(i), int32(j)}
			if sameName(table.Columns[j].Name, t.Name, foldColumn) && (t.Qualifier != "" || !b.merged[p]) {
				found = append(found, p)
			}
		}
	}
	return found
}

func sameName(a, b string, fold bool) bool { return a == b || fold && strings.EqualFold(a, b) }

func (b *binder) ambiguous(t *predicate.Token, found []place) {
	var candidates []string
	for _, p := range found[:min(len(found), 8)] {
		table := &b.Tables[p.table]
		candidates = append(candidates, printable(strings.TrimPrefix(table.Name+"."+table.Columns[p.column].Name, ".")))
	}
	if candidates[0] == candidates[1] {
		b.fail(predicate.AmbiguousName, t.Span, "%s is ambiguous: there are several columns called %s; rename one",
			b.quote(t.Span), candidates[0])
		return
	}
	b.fail(predicate.AmbiguousName, t.Span, "%s is ambiguous: write %s", b.quote(t.Span), strings.Join(candidates, " or "))
}

func (b *binder) unknown(t *predicate.Token) {
	var tables, columns []string
	named, seen := false, map[string]bool{}
	for tier := range max(len(b.tiers), 1) {
		for i, table := range b.Tables {
			if !b.inSight(tier, i) {
				continue
			}
			tables = append(tables, table.Name)
			if t.Qualifier == "" || strings.EqualFold(table.Name, t.Qualifier) {
				named = true
				for _, c := range table.Columns {
					if !seen[c.Name] {
						columns, seen[c.Name] = append(columns, c.Name), true
					}
				}
			}
		}
	}
	hint := suggest(t.Name, columns, "the columns are")
	switch dotted := t.Qualifier + "." + t.Name; {
	case t.Qualifier != "" && !named && b.hasColumn(dotted):
		hint = `; a name with a dot in it takes double quotes: "` + printable(dotted) + `"`
	case t.Qualifier != "" && !named:
		b.fail(predicate.UnknownName, t.Span, "unknown table %s%s", printable(t.Qualifier), suggest(t.Qualifier, tables, "the tables are"))
		return
	case strings.HasPrefix(t.Text, `"`):
		hint = "; text takes single quotes: " + printable(value.OfText(t.Name).SQL()) + suggest(t.Name, columns, "")
	}
	b.fail(predicate.UnknownName, t.Span, "unknown column %s%s", printable(t.Text), hint)
}

func (b *binder) hasColumn(name string) bool {
	return slices.ContainsFunc(b.Tables, func(t Table) bool {
		return slices.ContainsFunc(t.Columns, func(c Column) bool { return strings.EqualFold(c.Name, name) })
	})
}

// number gives each column under root its index in the reads. It comes last, because a later
// use may retype a loose column and a rewrite may drop one.
func (b *binder) number(root *Node) {
	b.shareNulls()
	root.Walk(func(n *Node) {
		if n.is(loose) && n.Type == value.Null {
			n.Type = value.Text
		}
		if !n.IsColumn() {
			return
		}
		read := Read{Table: int(n.table), Column: int(n.column), Type: n.Type, Slot: int(n.column)}
		taken, spare := false, len(b.Tables[n.table].Columns)
		for i, r := range b.reads {
			if r.Table != read.Table {
				continue
			}
			if r.Column == read.Column && r.Type == read.Type {
				n.Read = i
				return
			}
			taken, spare = taken || r.Column == read.Column, max(spare, r.Slot+1)
		}
		if taken {
			read.Slot = spare
		}
		if b.reads == nil {
			b.reads = make([]Read, 0, 4)
		}
		n.Read, b.reads = len(b.reads), append(b.reads, read)
	})
}
