package parquet

import (
	"io"

	"github.com/parquet-go/parquet-go/format"

	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
)

// This file reads statistics. It uses only what the format's specification lets a reader rely on.

// isOrdered reports whether the file says that the chunk's bounds follow the order of its type.
// Without that, the newer fields for them have no defined meaning.
func (c *chunk) isOrdered() bool {
	orders := c.file.meta.ColumnOrders
	if c.leaf.index >= len(orders) {
		return false
	}
	_, ok := orders[c.leaf.index].Value.(*format.TypeDefinedOrder)
	return ok
}

// isSigned reports whether the chunk's order is the signed one, which old writers used for every type.
func (c *chunk) isSigned() bool {
	switch c.leaf.physical {
	case format.Boolean, format.Int32, format.Int64, format.Float, format.Double:
		return c.leaf.meaning != asUnsigned
	}
	return false
}

// stats returns what the statistics of the chunk, or of one of its pages, say.
func (c *chunk) stats(s *format.Statistics) planner.Stats {
	switch {
	case c.isOrdered() && s.MinValue != nil && s.MaxValue != nil:
		return c.statsOf(s.MinValue, s.MaxValue, 0)
	case s.MinValue == nil && s.MaxValue == nil && s.Min == nil && s.Max == nil:
		return c.statsOf(nil, nil, s.NullCount)
	case c.isSigned():
		return c.statsOf(s.Min, s.Max, 0)
	}
	return c.statsOf(nil, nil, 0)
}

// statsOf takes a count of NULLs only where there are no bounds. All that one can show is that every row is
// NULL, which a bound disproves, and some writers count too many.
func (c *chunk) statsOf(least, most []byte, nulls int64) planner.Stats {
	l := c.leaf
	if l.maxRepetition > 0 || l.physical != c.meta.MetaData.Type {
		return planner.Stats{}
	}
	// A count that is left out reads as 0, and none counts NaN, which is NULL here.
	s := planner.Stats{Nulls: nulls, NullsKnown: nulls > 0 || l.maxDefinition == 0 && l.meaning != asFloat}
	// A writer that let NaN into one bound may have compared the other with it too.
	if low, high := c.bound(least), c.bound(most); !low.IsNull() && !high.IsNull() {
		s.Min, s.Max = low, high
	}
	return s
}

// bound returns a minimum or a maximum, or NULL if it is of no use. Text may have been cut short,
// but is a bound even so. A value of a fixed width that was cut is not. INT96 has no order,
// and wall-clock times lose theirs where a zone skips an hour.
func (c *chunk) bound(stored []byte) value.Value {
	l := c.leaf
	isUnordered := l.physical == format.Int96 || l.meaning == asTimeOfDay || l.zone != nil
	if isUnordered || len(stored) == 0 || l.width > 0 && len(stored) != l.width {
		return value.Value{}
	}
	r := raw{count: 1, starts: []int32{0}, ends: []int32{int32(len(stored))}}
	r.bytes = r.aligned(len(stored))
	copy(r.bytes, stored)
	v, err := new(converter).convert(l, &r)
	if err != nil {
		return value.Value{}
	}
	return v.Value(0)
}

// pageStats returns the statistics of each page: from the chunk's index, or else from its headers.
func (c *chunk) pageStats(r io.ReaderAt) ([]planner.Stats, error) {
	stats := make([]planner.Stats, len(c.pages))
	if c.meta.ColumnIndexLength <= 0 {
		for i, p := range c.pages {
			s := &p.header.DataPageHeader.V.Statistics
			if p.header.Type == format.DataPageV2 {
				s = &p.header.DataPageHeaderV2.V.Statistics
			}
			stats[i] = c.stats(s)
		}
		return stats, nil
	}

	data, err := c.file.read(r, new([]byte), c.meta.ColumnIndexOffset, int64(c.meta.ColumnIndexLength))
	if err != nil {
		return nil, err
	}
	var index format.ColumnIndex
	if _, err := decodeThrift(data, &index); err != nil {
		return nil, damaged("its index of pages: %w", err)
	}
	if n := len(c.pages); len(index.NullPages) != n || len(index.MinValues) != n || len(index.MaxValues) != n || !c.isOrdered() {
		return stats, nil
	}
	for i := range c.pages {
		// Some writers call a page all NULL when they have only kept no bounds, so the count must say so.
		switch {
		case !index.NullPages[i]:
			stats[i] = c.statsOf(index.MinValues[i], index.MaxValues[i], 0)
		case i < len(index.NullCounts):
			stats[i] = c.statsOf(nil, nil, index.NullCounts[i])
		}
	}
	return stats, nil
}
