package planner

import (
	"cmp"
	"math"
	"slices"

	"github.com/wherec/wherec/predicate"
)

// A Step joins one held table to the rows so far.
//
// The pairs that match are those that Access finds and that pass Rest. If there are Branches,
// they are also those that any branch finds and that pass Beyond: a sharper way, which takes
// longer to set up.
type Step struct {
	Table int
	Kind  predicate.Join
	// Reversed says that Table is the first side of the join, and the rows that probe it the second.
	Reversed bool

	Access   Access
	Rest     []*Node
	Branches []Access
	Beyond   []*Node

	After []*Node // the terms that run on the step's result
}

// An Access is an index, and how to look in it. It finds the pairs for which all its parts hold.
type Access struct {
	Held, Probe []*Node // the terms on just one side
	Keys        []Link  // equalities
	Bounds      []Link  // at most two inequalities
}

// A Start is how a query begins: with the largest table, which is streamed.
//
// If that is the second side of a left, semi or anti join, Turned joins the first side to it.
// For a left join, First is then that table too. For the others, Turned runs beforehand, and
// leaves only those rows of its own table that the join keeps.
type Start struct {
	First  int // the table that the steps follow; -1 if there is none but those of subqueries
	Turned *Step
	Second int // the table that probes Turned, or -1
}

// Start chooses how to begin, given the size of each table. A negative size is the largest.
func (q *Query) Start(sizes []int64) Start {
	size := func(t int) uint64 { return min(uint64(sizes[t]), math.MaxInt64) }
	first, second := -1, -1
	for t, kind := range q.Joins {
		switch other := q.after[t].sole(); {
		case kind == predicate.Inner:
			if first < 0 || size(t) > size(first) {
				first = t
			}
		case other >= 0 && q.Joins[other] == predicate.Inner && (second < 0 || size(t) > size(second)) &&
			!q.Root.CanFail() && !slices.ContainsFunc(q.on[t], func(t *term) bool { return t.node.CanFail() }):
			second = t
		}
	}
	if second < 0 || size(second) <= size(first) {
		return Start{first, nil, -1}
	}
	step := newStep(q.after[second].sole(), nil, q.on[second])
	if step.Kind, step.Reversed = q.Joins[second], true; step.Kind == predicate.Left {
		first = second
	}
	return Start{first, &step, second}
}

// How a table is tied to those already joined, from the best to join next to the worst.
const (
	narrows  = iota // a semi or anti join, which can only drop rows
	keyed           // by an equality
	indexed         // by an inequality, or an OR of links
	extends         // a left join
	compared        // by some other term
	awaited         // by a term that needs still another table
	crossed
)

// Steps orders the other tables after the start, given how many rows of each pass its
// filter. It takes the table with the closest tie, and of those the one with the fewest rows.
func (q *Query) Steps(start Start, rows []int64) []Step {
	var joined tableSet
	var steps []Step
	pending := slices.Clone(q.where)
	ready := func() (terms []*term) {
		pending = slices.DeleteFunc(pending, func(t *term) bool {
			if t.needs.minus(joined).empty() {
				terms = append(terms, t)
			}
			return t.needs.minus(joined).empty()
		})
		return terms
	}
	for _, t := range []int{start.First, start.Second} {
		if t >= 0 {
			joined = joined.with(t)
		}
	}
	if turned := start.Turned; turned != nil && turned.Kind == predicate.Left {
		steps, joined = append(steps, *turned), joined.with(turned.Table)
		steps[0].After = nodesOf(ready())
	}
	for {
		t := q.next(joined, pending, rows)
		if t < 0 {
			return steps
		}
		keys := q.keys(joined, t)
		if joined = joined.with(t); q.Joins[t] == predicate.Inner {
			steps = append(steps, newStep(t, keys, ready()))
			continue
		}
		step := newStep(t, nil, q.on[t])
		step.Kind, step.After = q.Joins[t], nodesOf(ready())
		steps = append(steps, step)
	}
}

// next returns the table to join next, or -1 if all are joined.
func (q *Query) next(joined tableSet, pending []*term, rows []int64) int {
	ties := make([]int, len(q.Joins))
	for t := range ties {
		ties[t] = crossed
	}
	for _, term := range pending {
		missing := term.needs.minus(joined)
		if t := missing.sole(); t >= 0 {
			ties[t] = min(ties[t], term.tie(t))
			continue
		}
		for t := 0; t < len(ties) && missing != term.needs; t++ {
			if missing.has(t) {
				ties[t] = min(ties[t], awaited)
			}
		}
	}
	for _, class := range q.equal {
		if slices.ContainsFunc(class, func(c *Node) bool { return joined.has(int(c.table)) }) {
			for _, c := range class {
				ties[c.table] = keyed
			}
		}
	}
	best := -1
	for t, kind := range q.Joins {
		switch {
		case joined.has(t) || !q.after[t].minus(joined).empty():
			continue
		case kind == predicate.Left:
			ties[t] = extends
		case kind != predicate.Inner:
			ties[t] = narrows
		}
		if best < 0 || cmp.Or(cmp.Compare(ties[t], ties[best]), cmp.Compare(rows[t], rows[best])) < 0 {
			best = t
		}
	}
	return best
}

// tie says how the term ties a table to the others that it needs.
func (t *term) tie(table int) int {
	tie := compared
	if t.isUnion(table) {
		tie = indexed
	}
	for _, l := range t.links {
		if l.table == table && l.isKey() {
			return keyed
		} else if l.table == table {
			tie = indexed
		}
	}
	return tie
}

// isUnion reports whether t is an OR that indexes on a table can answer: some branch has a link,
// and each has a link or else a term on just one side.
func (t *term) isUnion(table int) bool {
	linked := func(t *term) bool { return hasLink(t.links, table) }
	helps := func(t *term) bool { return linked(t) || !t.needs.has(table) || t.needs.sole() == table }
	return slices.ContainsFunc(t.branches, func(branch []*term) bool { return slices.ContainsFunc(branch, linked) }) &&
		!slices.ContainsFunc(t.branches, func(branch []*term) bool { return !slices.ContainsFunc(branch, helps) })
}

// keys returns an equality between the table and those joined, for each class that has both.
func (q *Query) keys(joined tableSet, table int) (keys []Link) {
	for _, class := range q.equal {
		held := slices.IndexFunc(class, func(c *Node) bool { return int(c.table) == table })
		probe := slices.IndexFunc(class, func(c *Node) bool { return joined.has(int(c.table)) })
		if held >= 0 && probe >= 0 {
			keys = append(keys, Link{class[held], "=", class[probe]})
		}
	}
	return keys
}

// maxProduct bounds the branches that several ORs multiply into: enough for NOT IN on three columns.
const maxProduct = 27

// newStep plans the inner join of a table on some keys and terms.
func newStep(table int, keys []Link, terms []*term) Step {
	base, rest := access(table, keys, terms, false)
	step := Step{Table: table, Access: base, Rest: nodesOf(rest)}

	choices, owners := [][]*term{nil}, map[*term]*term{}
	plain := slices.DeleteFunc(slices.Clone(terms), func(t *term) bool {
		if t.needs.sole() >= 0 || !t.isUnion(table) || len(choices) > 1 && len(choices)*len(t.branches) > maxProduct {
			return false
		}
		var product [][]*term
		for _, choice := range choices {
			for _, branch := range t.branches {
				product = append(product, slices.Concat(choice, branch))
				for _, part := range branch {
					owners[part] = t
				}
			}
		}
		choices = product
		return true
	})
	unsettled := map[*term]bool{}
	for _, choice := range choices {
		branch, rest := access(table, keys, slices.Concat(plain, choice), true)
		if len(choices) == 1 && branch.Bounds == nil {
			return step
		}
		step.Branches = append(step.Branches, branch)
		for _, t := range rest {
			unsettled[cmp.Or(owners[t], t)] = true
		}
	}
	step.Beyond = nodesOf(slices.DeleteFunc(rest, func(t *term) bool { return !unsettled[t] }))
	return step
}

// access makes an index on a table answer what it can of the terms, and returns the others.
func access(table int, keys []Link, terms []*term, sorted bool) (a Access, rest []*term) {
	const most = 8 // bounds, among which the best pair is sought
	a.Keys = slices.Clip(keys)
	for _, t := range terms {
		for _, l := range t.links {
			if l.table == table && l.isKey() {
				a.Keys = append(a.Keys, l.Link)
			} else if l.table == table && sorted && len(a.Bounds) < most {
				a.Bounds = append(a.Bounds, l.Link)
			}
		}
	}
	a.Bounds = bestPair(a.Bounds)
	for _, t := range terms {
		unused := func(l link) bool { return l.table == table && !l.isKey() && !slices.Contains(a.Bounds, l.Link) }
		switch {
		case t.late:
			rest = append(rest, t)
		case !t.needs.has(table):
			a.Probe = append(a.Probe, t.node)
		case t.needs.sole() == table:
			a.Held = append(a.Held, t.node)
		case t.loose || slices.ContainsFunc(t.links, unused) || !hasLink(t.links, table):
			rest = append(rest, t)
		}
	}
	return a, rest
}

// bestPair returns the two bounds that look most like the ends of a band or an interval.
func bestPair(bounds []Link) []Link {
	best, most := bounds, -1
	for i, x := range bounds {
		for _, y := range bounds[i+1:] {
			score := 0
			if x.Op[0] != y.Op[0] {
				if score = 1; firstRead(x.Held) == firstRead(y.Held) || firstRead(x.Probe) == firstRead(y.Probe) {
					score = 2
				}
			}
			if score > most {
				best, most = []Link{x, y}, score
			}
		}
	}
	return best
}

func firstRead(n *Node) int {
	read := -1
	n.Walk(func(n *Node) {
		if read < 0 {
			read = n.Read
		}
	})
	return read
}

func nodesOf(terms []*term) (nodes []*Node) {
	for _, t := range terms {
		nodes = append(nodes, t.node)
	}
	return nodes
}
