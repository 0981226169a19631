package parquet

import (
	"io"
	"slices"

	"github.com/wherec/wherec/exec/internal/lists"
	"github.com/wherec/wherec/exec/internal/vec"
	"github.com/wherec/wherec/planner/value"
)

// This file reads a column of lists as JSON arrays. A page need not say where its rows start, so
// a row group's lists are read whole.

func (c *chunk) readLists(r io.ReaderAt, reader *columnReader) (*vec.Vec, error) {
	c.joined.Do(func() {
		w := listWriter{leaf: c.leaf, Vec: vec.Vec{Type: value.Text, Form: vec.Spans, Ascending: true}}
		for i := 0; i < len(c.pages) && c.joinErr == nil; i++ {
			c.joinErr = reader.load(r, c, c.pages[i])
			if c.joinErr == nil {
				c.joinErr = w.add(&reader.pageReader)
			}
		}
		w.endRow()
		if c.joinErr == nil && int64(w.Len) != c.rows {
			c.joinErr = damaged("it has %d lists for %d rows", w.Len, c.rows)
		}
		c.lists = w.Vec
	})
	return &c.lists, c.joinErr
}

type listWriter struct {
	vec.Vec
	leaf  *leaf
	plain vec.Buffer
}

func (w *listWriter) add(p *pageReader) error {
	const perElement = 8 // a guess at the bytes of its text
	next, count := 0, min(len(p.definitions), 2*batchRows)
	w.Bytes, w.Starts, w.Ends = slices.Grow(w.Bytes, perElement*count), slices.Grow(w.Starts, count), slices.Grow(w.Ends, count)
	elements := w.plain.Plain(&p.present)
	for i, level := range p.definitions {
		hasElement := int(level) >= w.leaf.elementLevel
		switch {
		case p.repetitions[i] == 0:
			w.endRow()
			w.startRow(int(level) >= w.leaf.elementLevel-1)
		case w.Len == 0 || !w.IsValid(w.Len-1) || !hasElement || w.Bytes[len(w.Bytes)-1] == '[':
			return damaged("a list goes on where none has begun")
		}
		switch {
		case int(level) == w.leaf.maxDefinition:
			w.Bytes = lists.AppendElement(w.Bytes, elements.Value(next))
			next++
		case hasElement:
			w.Bytes = lists.AppendElement(w.Bytes, value.Value{})
		}
		if len(w.Bytes) > maxPageBytes {
			return errTextSize
		}
	}
	return nil
}

func (w *listWriter) startRow(isThere bool) {
	if w.Len%64 == 0 {
		w.Valid = append(w.Valid, 0)
	}
	w.Starts = append(w.Starts, int32(len(w.Bytes)))
	if isThere {
		w.Valid[w.Len/64] |= 1 << (w.Len % 64)
		w.Bytes = append(w.Bytes, '[')
	}
	w.Len++
}

func (w *listWriter) endRow() {
	if len(w.Ends) == w.Len {
		return
	}
	if w.IsValid(w.Len - 1) {
		w.Bytes = append(w.Bytes, ']')
	}
	w.Ends = append(w.Ends, int32(len(w.Bytes)))
}
