package predicate

// A Select is a SELECT statement with each of its expressions as a [Vector].
type Select struct {
	Source string // the statement's text, which every span in it points into
	Items  []Item
	From   []From // the tables of FROM from left to right, then those of WHERE's subqueries
	Where  Vector // without its subquery terms; no tokens means TRUE
	Limit  int64  // negative if there is none
	Offset int64
}

// An Item is one entry of a select list.
type Item struct {
	Kind  ItemKind
	Expr  Vector // for an ExprItem
	Table string // for a StarItem: the t of t.*, or empty
	Name  string // the heading: the alias, else a bare column's name, else the item as typed
	Span  Span
}

// An ItemKind says what an [Item] selects.
type ItemKind uint8

// The kinds of item.
const (
	ExprItem  ItemKind = iota
	StarItem           // * or t.*
	CountItem          // COUNT(*)
)

// A From is a table of a statement, and how it joins the tables before it.
type From struct {
	Table string
	Alias string // the name that expressions know it by; Table if it has no alias
	Join  Join
	On    Vector // the ON clause, or a subquery's WHERE; no tokens means TRUE
	Using []string
	Span  Span

	// For "(Outer…) [NOT] IN (SELECT Inner… FROM Table WHERE On)", a Semi or Anti join.
	// For EXISTS, Inner alone holds the select list, which is only checked.
	Outer, Inner []Vector
}

// A Join is a way to pair the rows so far with those of one more table.
type Join uint8

// The kinds of join.
const (
	Inner Join = iota // every pair that passes
	Left              // the same, and each row with no partner beside NULLs
	Semi              // each row that has a partner, once
	Anti              // each row that has none
)

// String returns the kind's name in lower case.
func (j Join) String() string {
	if j > Anti {
		return "unknown"
	}
	return [...]string{"inner", "left", "semi", "anti"}[j]
}
