package planner

import (
	"slices"
	"strings"
	"unicode"

	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

// This file finds the column that a name means, and numbers the columns that a plan reads.

// A place is a column of a table.
type place struct{ table, column int32 }

// names is the part of a binder that resolves columns.
type names struct {
	tiers  [][]int           // the tables in sight, the innermost query's first; nil means all, in one tier
	sight  [][MaxTables]bool // the same, as a set for each tier
	merged map[place]bool    // columns that USING hides from a bare name

	lookups int
	index   map[string][]place // by folded name, made once an expression proves long
	loose   []*Node            // each use of a Loose column
	notated bool               // some column in use has a Notation

	reads   []Read
	readsOf map[place][]int // indexes in reads, made once there are many
	spares  map[int]int     // by table, how many slots follow its own columns
}

// fewNames is how many lookups or reads a plain search serves. Past it, an index keeps planning linear.
const fewNames = 32

// see sets the tables that names refer to.
func (n *names) see(tiers ...[]int) {
	n.tiers, n.sight = tiers, n.sight[:0]
	for _, tier := range tiers {
		var seen [MaxTables]bool
		for _, table := range tier {
			seen[table] = true
		}
		n.sight = append(n.sight, seen)
	}
}

func (b *binder) column(t *predicate.Token) *Node {
	p, ok := b.resolve(t)
	if !ok {
		return b.constant(value.Value{}, t.Span)
	}
	return b.columnAt(p, t.Span)
}

func (b *binder) columnAt(p place, at predicate.Span) *Node {
	n, c := b.node(at), &b.Tables[p.table].Columns[p.column]
	n.Read, n.table, n.column, n.Type = 0, p.table, p.column, c.Type
	b.notated = b.notated || c.Notation != nil
	if c.Loose {
		n.traits, b.loose = loose, append(b.loose, n)
	}
	return n
}

// resolve finds the column that a token names. A qualifier is a table's name if it can be, and
// otherwise a part of the path to a nested field, which is a column with dots in its name.
func (b *binder) resolve(t *predicate.Token) (place, bool) {
	var room [4]place
	found := b.nearest(room[:0], t)
	if len(found) == 0 && t.Qualifier != "" {
		path := predicate.Token{Name: t.Qualifier + "." + t.Name}
		found = b.nearest(found, &path)
		if len(found) == 0 {
			path.Qualifier, path.Name, _ = strings.Cut(path.Name, ".")
			found = b.nearest(found, &path)
		}
		dot := strings.LastIndexByte(t.Qualifier, '.')
		if len(found) == 0 && dot >= 0 { // what comes before a table is its schema
			found = b.nearest(found, &predicate.Token{Qualifier: t.Qualifier[dot+1:], Name: t.Name})
		}
	}
	switch len(found) {
	case 0:
		b.unknown(t)
	case 1:
		return found[0], true
	default:
		b.ambiguous(t, slices.Clone(found))
	}
	return place{}, false
}

// nearest appends the matches in the nearest tier that has any: by the exact name, or else in any case.
func (b *binder) nearest(found []place, t *predicate.Token) []place {
	for tier := range max(len(b.tiers), 1) {
		for leniency := 0; leniency < 4 && len(found) == 0; leniency++ {
			found = b.matches(found, tier, t, leniency&1 != 0, leniency&2 != 0)
		}
	}
	return found
}

func (b *binder) inSight(tier, table int) bool {
	return b.tiers == nil || b.sight[tier][table]
}

func (b *binder) matches(found []place, tier int, t *predicate.Token, foldColumn, foldTable bool) []place {
	consider := func(p place) {
		table := &b.Tables[p.table]
		switch {
		case !sameName(table.Columns[p.column].Name, t.Name, foldColumn) || !b.inSight(tier, int(p.table)):
		case t.Qualifier == "" && !b.merged[p], t.Qualifier != "" && sameName(table.Name, t.Qualifier, foldTable):
			found = append(found, p)
		}
	}
	b.lookups++
	if b.lookups <= fewNames {
		b.eachColumn(consider)
		return found
	}
	if b.index == nil {
		b.index = map[string][]place{}
		b.eachColumn(func(p place) {
			name := foldCase(b.Tables[p.table].Columns[p.column].Name)
			b.index[name] = append(b.index[name], p)
		})
	}
	for _, p := range b.index[foldCase(t.Name)] {
		consider(p)
	}
	return found
}

func (b *binder) eachColumn(visit func(place)) {
	for i := range b.Tables {
		for j := range b.Tables[i].Columns {
			visit(place{int32(i), int32(j)})
		}
	}
}

// foldCase gives one text for all the names that [strings.EqualFold] holds equal.
func foldCase(name string) string {
	return strings.Map(func(r rune) rune { return unicode.ToLower(unicode.ToUpper(unicode.ToLower(r))) }, name)
}

func sameName(a, b string, fold bool) bool { return a == b || fold && strings.EqualFold(a, b) }

func (b *binder) ambiguous(t *predicate.Token, found []place) {
	var candidates []string
	for _, p := range found[:min(len(found), 8)] {
		table := &b.Tables[p.table]
		name := strings.TrimPrefix(table.Name+"."+table.Columns[p.column].Name, ".")
		candidates = append(candidates, printable(name))
	}
	if candidates[0] == candidates[1] {
		b.fail(predicate.AmbiguousName, t.Span, "%s is ambiguous: there are several columns called %s; rename one",
			b.quote(t.Span), candidates[0])
		return
	}
	choices := strings.Join(candidates, " or ")
	b.fail(predicate.AmbiguousName, t.Span, "%s is ambiguous: write %s", b.quote(t.Span), choices)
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
	switch {
	case t.Qualifier != "" && !named && len(b.fieldsUnder(t.Qualifier)) > 0:
		hint = suggest(t.Qualifier+"."+t.Name, b.fieldsUnder(t.Qualifier), "the fields are")
	case t.Qualifier != "" && !named:
		hint = suggest(t.Qualifier, tables, "the tables are")
		b.fail(predicate.UnknownName, t.Span, "unknown table %s%s", printable(t.Qualifier), hint)
		return
	case strings.HasPrefix(t.Text, `"`):
		hint = "; text takes single quotes: " + printable(value.OfText(t.Name).SQL()) + suggest(t.Name, columns, "")
	}
	b.fail(predicate.UnknownName, t.Span, "unknown column %s%s", printable(t.Text), hint)
}

// fieldsUnder returns the names of the columns whose paths start as this one does.
func (b *binder) fieldsUnder(path string) (fields []string) {
	root, _, _ := strings.Cut(path, ".")
	b.eachColumn(func(p place) {
		name := b.Tables[p.table].Columns[p.column].Name
		if first, _, nested := strings.Cut(name, "."); nested && strings.EqualFold(first, root) {
			fields = append(fields, name)
		}
	})
	return fields
}

// number gives each column under root its index in the reads. It comes last, because a later
// use may retype a loose column and a rewrite may drop one.
func (b *binder) number(root *Node) {
	b.shareNulls()
	root.Walk(func(n *Node) {
		if n.is(loose) && n.Type == value.Null {
			n.Type = value.Text
		}
		if n.IsColumn() {
			n.Read = b.read(place{n.table, n.column}, n.Type)
		}
	})
}

// read returns the index in the reads of a column as some type, which it adds if it is new.
func (b *binder) read(p place, t value.Type) int {
	var room [4]int
	others := b.readsOfColumn(room[:0], p)
	for _, i := range others {
		if b.reads[i].Type == t {
			return i
		}
	}
	read := Read{Table: int(p.table), Column: int(p.column), Type: t, Slot: int(p.column)}
	if len(others) > 0 {
		if b.spares == nil {
			b.spares = map[int]int{}
		}
		read.Slot = len(b.Tables[p.table].Columns) + b.spares[read.Table]
		b.spares[read.Table]++
	}
	if b.reads == nil {
		b.reads = make([]Read, 0, 4)
	}
	if b.readsOf != nil {
		b.readsOf[p] = append(b.readsOf[p], len(b.reads))
	}
	b.reads = append(b.reads, read)
	return len(b.reads) - 1
}

// readsOfColumn appends the indexes of a column's reads so far.
func (b *binder) readsOfColumn(found []int, p place) []int {
	if b.readsOf == nil && len(b.reads) > fewNames {
		b.readsOf = map[place][]int{}
		for i, r := range b.reads {
			b.readsOf[r.place()] = append(b.readsOf[r.place()], i)
		}
	}
	if b.readsOf != nil {
		return append(found, b.readsOf[p]...)
	}
	for i, r := range b.reads {
		if r.place() == p {
			found = append(found, i)
		}
	}
	return found
}

func (r Read) place() place { return place{int32(r.Table), int32(r.Column)} }
