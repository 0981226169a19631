package join

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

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
	for i, v := range values[len(a.Keys):] {
		x.domains[i], bounds[i] = sortedDomain(v)
		for j, flip := 0, flipped(i, a.Bounds[i]); j < v.Len; j++ {
			if !v.IsValid(j) {
				groups[j], bounds[i][j] = 0, 0
			} else if flip {
				bounds[i][j] = ^bounds[i][j]
			}
		}
	}
	var order []int32
	if len(bounds) > 0 {
		order = sortRows(bounds[0])
	}
	x.rows = x.group(order, groups, count)
	if len(bounds) > 0 {
		x.sorted = vec.Pick(make([]int64, len(x.rows)), bounds[0], x.rows)
	}
	if len(bounds) > 0 && x.hash == nil && x.largest > 0 {
		x.guide = newGuide(x.sorted[1:])
	}
	if len(bounds) > 1 {
		x.setEnds(vec.Pick(make([]int64, len(x.rows)), bounds[1], x.rows))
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
	x.ends, x.reach = ends, slices.Clone(ends)
	for g := 1; g+2 < len(x.starts); g++ {
		for at := x.starts[g] + 1; at < x.starts[g+1]; at++ {
			x.reach[at] = max(x.reach[at], x.reach[at-1])
		}
	}
	if !slices.Equal(x.ends, x.reach) {
		x.tree = newTree(ends)
	}
}

// sortRows returns the rows in the order of their keys, and rows with equal keys in their own.
// It is a radix sort, over just the bits in which the keys differ.
func sortRows(keys []int64) []int32 {
	const digit = 11
	order, least := countFrom(make([]int32, len(keys)), 0), slices.Min(keys)
	if slices.IsSorted(keys) {
		return order
	}
	spare := make([]int32, len(keys))
	for shift, span := 0, uint64(slices.Max(keys)-least); shift < 64 && span>>shift != 0; shift += digit {
		var next [1 << digit]int32
		for _, key := range keys {
			next[uint64(key-least)>>shift%(1<<digit)]++
		}
		at := int32(0)
		for d, n := range next[:] {
			next[d], at = at, at+n
		}
		for _, row := range order {
			d := uint64(keys[row]-least) >> shift % (1 << digit)
			spare[next[d]] = row
			next[d]++
		}
		order, spare = spare, order
	}
	return order
}

// A guide takes the place of a binary search's first steps, which miss the cache. It cuts the range
// of some sorted keys into equal spans, and has the position at which each starts.
type guide struct {
	least, most int64
	shift       int
	starts      []int32
}

func newGuide(keys []int64) guide {
	g := guide{least: keys[0], most: keys[len(keys)-1]}
	g.shift = max(bits.Len64(uint64(g.most-g.least))-bits.Len(uint(len(keys))), 0)
	g.starts = make([]int32, g.span(g.most)+2)
	for _, key := range keys {
		g.starts[g.span(key)+1]++
	}
	g.starts[0] = 1
	for i := 1; i < len(g.starts); i++ {
		g.starts[i] += g.starts[i-1]
	}
	return g
}

func (g *guide) span(key int64) int {
	return int(uint64(min(max(key, g.least), g.most)-g.least) >> g.shift)
}

// A tree finds the next position whose value is above a cut, in time logarithmic in how far that
// is. Level 0 is the values, and each other level the greatest of every few in the one below.
type tree [][]int64

const fanBits, fan = 3, 1 << 3

func newTree(values []int64) tree {
	t := tree{values}
	for len(values) > fan {
		above := make([]int64, 0, len(values)/fan+1)
		for few := range slices.Chunk(values, fan) {
			above = append(above, slices.Max(few))
		}
		t, values = append(t, above), above
	}
	return t
}

// next returns the first position from at on whose value is above the cut, or else end.
func (t tree) next(at, end int32, cut int64) int32 {
	for i, level := int(at), 0; i<<(level*fanBits) < int(end); {
		switch {
		case t[level][i] > cut && level == 0:
			return int32(i)
		case t[level][i] > cut:
			i, level = i*fan, level-1
		case (i+1)%fan == 0 && level+1 < len(t):
			i, level = (i+1)/fan, level+1
		default:
			i++
		}
	}
	return end
}

// remove makes next skip a position.
func (t tree) remove(at int32) {
	t[0][at] = math.MinInt64
	for i, level := int(at)/fan, 1; level < len(t); i, level = i/fan, level+1 {
		below := t[level-1]
		t[level][i] = slices.Max(below[i*fan : min(i*fan+fan, len(below))])
	}
}
