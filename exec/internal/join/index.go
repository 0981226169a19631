package join

import (
	"cmp"
	"slices"

	"github.com/wherec/wherec/exec/internal/kernel"
	"github.com/wherec/wherec/exec/internal/vec"
	"github.com/wherec/wherec/planner"
)

// An index puts a held table's rows in an order in which the candidates for any probe lie together:
// by the group of their key, then by the first bound's value, then as in the table.
//
// The first bound is kept as "sorted <= cut" and the second as "ends > cut", complementing the
// values where a link says otherwise. So a probe's candidates end where sorted passes its first
// cut, and start where reach passes its second; the tree skips those between whose end falls short.
// Position 0 is unused, so that a search may look one before any group.
type index struct {
	hash    *hashTable // nil if there are no keys, and so one group
	starts  []int32    // the positions of group g are starts[g] to starts[g+1]-1
	rows    []int32    // by position
	largest int        // the most rows in a group

	domains [2]domain
	sorted  []int64
	guide   guide // to sorted, if there is one group
	ends    []int64
	reach   []int64 // the greatest of the group's ends so far
	tree    tree    // nil if the ends ascend too, as in a band

	positions []int32 // by row, 0 if it is left out; only in a union
}

// flipped reports whether the i'th bound of an index is kept complemented.
func flipped(i int, l planner.Link) bool { return (l.Op[0] == '>') == (i == 0) }

// newIndex builds the index for an access to a held table.
func (w *worker) newIndex(s *scan, a *access, union bool) (*index, error) {
	rows, values, err := w.heldValues(s, a)
	x, groups := &index{}, make([]int32, len(rows))
	if err == nil {
		err = w.reserve(s.table, int64(s.rows)*int64(16+32*len(a.Bounds)))
	}
	if err != nil || len(rows) == 0 {
		return x, err
	}
	count := 2
	if keys := len(a.Keys); keys == 0 {
		fill(groups, 1)
	} else if x.hash, err = w.newHashTable(s.table, a.Keys, values[:keys], groups); err != nil {
		return nil, err
	} else {
		count = x.hash.groups
	}
	bounds := make([][]int64, len(a.Bounds))
	if err := w.each(w.ctx, len(bounds), len(rows), func(i int) {
		x.domains[i], bounds[i] = boundKeys(values[len(a.Keys)+i], flipped(i, a.Bounds[i]))
	}); err != nil {
		return nil, err
	}
	for _, v := range values[len(a.Keys):] {
		for j := 0; j < v.Len && v.Valid != nil; j++ {
			groups[j] &= -int32(kernel.Bit(v.IsValid(j)))
		}
	}
	var order []int32
	if len(bounds) > 0 {
		order = sortRows(bounds[0])
	}
	x.rows = x.group(order, groups, count)
	if err := w.each(w.ctx, len(bounds), len(rows), func(i int) {
		if keys := vec.Pick(make([]int64, len(x.rows)), bounds[i], x.rows); i == 1 {
			x.setEnds(keys)
		} else if x.sorted = keys; x.hash == nil && x.largest > 0 {
			x.guide = newGuide(keys[1:])
		}
	}); err != nil {
		return nil, err
	}
	if len(rows) < s.rows {
		vec.Pick(x.rows, rows, x.rows)
	}
	if union {
		x.positions = make([]int32, s.rows)
		for at := 1; at < len(x.rows); at++ {
			x.positions[x.rows[at]] = int32(at)
		}
	}
	return x, w.ctx.Err()
}

// boundKeys returns the domain of a bound's values and their keys, which are 0 for NULL.
func boundKeys(v *vec.Vec, flip bool) (domain, []int64) {
	d, keys := sortedDomain(v)
	for i := 0; i < v.Len && (flip || v.Valid != nil); i++ {
		keys[i] = (keys[i] ^ -int64(kernel.Bit(flip))) & -int64(kernel.Bit(v.IsValid(i)))
	}
	return d, keys
}

// heldValues returns the rows of a held table that an access covers, and their value for each link.
func (w *worker) heldValues(s *scan, a *access) (rows []int32, values []*vec.Vec, err error) {
	all, parts := w.newRows(), make([][]*vec.Vec, len(a.held))
	rows, values = make([]int32, 0, s.rows), make([]*vec.Vec, len(a.held))
	var some sieve
	for from := 0; from < s.rows; from += window / 8 {
		passed, err := w.sift(&some, a.heldFilter, all.span(s.table, from, min(window/8, s.rows-from)))
		if err = cmp.Or(err, w.ctx.Err()); err != nil {
			return nil, nil, err
		}
		rows = append(rows, passed.rowsOf(s.table)...)
		for i, p := range a.held {
			if p.code == nil && a.heldFilter == nil {
				values[i] = s.columns[w.query.Reads[p.reads[0]].Slot]
				continue
			}
			v, err := w.values(p, passed)
			if err != nil {
				return nil, nil, err
			}
			if p.code == nil {
				v = vec.Concat(v) // its buffer is used again
			}
			if err := w.reserve(s.table, 2*v.Size()); err != nil {
				return nil, nil, err
			}
			parts[i] = append(parts[i], v)
		}
	}
	for i, v := range values {
		if v == nil {
			values[i] = vec.Concat(parts[i]...)
		}
	}
	return rows, values, nil
}

// group sets the starts of so many groups, and returns the rows by position. Within a group
// they keep the given order, or their own if that is nil.
func (x *index) group(order, groups []int32, count int) []int32 {
	next := make([]int32, count+2) // one place on from starts, until the rows are placed
	for _, g := range groups {
		next[g+1]++
	}
	at := int32(1)
	next[0], next[1] = 1, 1
	for g := 2; g <= count; g++ {
		x.largest = max(x.largest, int(next[g]))
		next[g], at = at, at+next[g]
	}
	rows := make([]int32, at)
	for i := range groups {
		if order != nil {
			i = int(order[i])
		}
		if g := groups[i]; g != 0 {
			rows[next[g+1]] = int32(i)
			next[g+1]++
		}
	}
	x.starts = next
	return rows
}

func (x *index) setEnds(ends []int64) {
	x.ends, x.reach = ends, ends
	for g := 1; g+2 < len(x.starts); g++ {
		for at := x.starts[g] + 1; at < x.starts[g+1]; at++ {
			if x.tree == nil && ends[at] < ends[at-1] {
				x.reach, x.tree = slices.Clone(ends), newTree(ends)
			}
			x.reach[at] = max(x.reach[at], x.reach[at-1])
		}
	}
}
