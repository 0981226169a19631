package arrow

import (
	"errors"
	"fmt"
	"math"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/arrow/encoded"

	"github.com/wherec/wherec/exec/internal/kernel"
	"github.com/wherec/wherec/exec/internal/lists"
	"github.com/wherec/wherec/exec/internal/vec"
	"github.com/wherec/wherec/planner/value"
)

// This file reads the arrays that have no SQL type: a list as a JSON array, and of any other
// only which rows are NULL.

// elementOf returns the layout of a list's elements, and whether t is a list that can be read.
func elementOf(t arrow.DataType) (layout, bool) {
	if list, ok := t.(arrow.ListLikeType); ok {
		id := t.ID()
		return layoutOf(list.Elem()), id == arrow.LIST || id == arrow.LARGE_LIST || id == arrow.FIXED_SIZE_LIST
	}
	return layout{}, false
}

// openList reads all the elements at once, as if they were a dictionary.
func (r *reader) openList(end int) error {
	children, width := r.data.Children(), r.offsetWidth()
	if len(children) != 1 || width > 0 && len(buffer(r.data, 1))/width <= end {
		return errors.New("has no elements, or too few offsets")
	}
	element, _ := elementOf(r.data.DataType())
	if layoutOf(children[0].DataType()) != element {
		return errors.New("has no elements of its type")
	}
	if err := r.readWhole(element, children[0]); err != nil {
		return fmt.Errorf("is a list that %w", err)
	}
	return nil
}

// offsetWidth is 0 for a list of a fixed size, which has no offsets.
func (r *reader) offsetWidth() int {
	switch r.layout.id {
	case arrow.LIST:
		return 4
	case arrow.LARGE_LIST:
		return 8
	default:
		return 0
	}
}

func (r *reader) lists() error {
	var offsets kernel.Lanes
	fixed, isFixed := r.data.DataType().(*arrow.FixedSizeListType)
	if !isFixed {
		offsets = r.lanes(r.offsetWidth(), r.Len+1)
	}
	start := func(i int) int64 {
		if isFixed {
			return int64(r.offset+r.from+i) * int64(fixed.Len())
		}
		return offsets.At(i)
	}
	text, ends := r.encoded[:0], room(&r.ends, r.Len+1)
	ends[0] = 0
	for i := range r.Len {
		if r.IsValid(i) {
			first, end := start(i), start(i+1)
			if first < 0 || first > end || end > int64(r.dict.Len) {
				return fmt.Errorf("has a list in row %d that lies outside its %d elements", r.from+i, r.dict.Len)
			}
			text = append(text, '[')
			for j := first; j < end; j++ {
				text = lists.AppendElement(text, r.dict.Value(int(j)))
			}
			text = append(text, ']')
		}
		if len(text) > math.MaxInt32 {
			return fmt.Errorf("has lists that pass 2 GiB as text by row %d; filter a slice of it", r.from+i)
		}
		ends[i+1] = int32(len(text))
	}
	r.encoded = text
	r.Type, r.Form, r.Bytes, r.Starts, r.Ends, r.Ascending = value.Text, vec.Spans, text, ends[:r.Len], ends[1:], true
	return nil
}

// nulls makes the piece zeros, but NULL where the array is.
func (r *reader) nulls() (err error) {
	r.Type, r.Data = value.Bigint, kernel.LanesOf(room(&r.low, r.Len)) // nothing has written to this room
	if !hidesNulls(r.data.DataType()) {
		return nil
	}
	defer func() {
		if cause := recover(); cause != nil { // Go's bounds checks guard the children
			err = fmt.Errorf("is malformed: %v", cause)
		}
	}()
	whole := array.MakeFromData(r.data)
	defer whole.Release()
	valid := room(&r.mask, kernel.Words(r.Len))
	clear(valid)
	for i := range r.Len {
		if r.IsValid(i) && !isNull(whole, r.offset-r.data.Offset()+r.from+i) {
			valid[i/64] |= 1 << (i % 64)
		}
	}
	r.Valid = valid
	return nil
}

// hidesNulls reports whether a row of the type may be NULL where the array's own bitmap says it is not.
func hidesNulls(t arrow.DataType) bool {
	id := t.ID()
	return id == arrow.DICTIONARY || id == arrow.RUN_END_ENCODED || id == arrow.EXTENSION || arrow.IsUnion(id)
}

func isNull(a arrow.Array, i int) bool {
	switch a := a.(type) {
	case *array.Null:
		return true
	case array.ExtensionArray:
		return isNull(a.Storage(), i)
	case *array.Dictionary:
		return a.IsNull(i) || isNull(a.Dictionary(), a.GetValueIndex(i))
	case *array.RunEndEncoded:
		return isNull(a.Values(), encoded.FindPhysicalIndex(a.Data(), a.Offset()+i))
	case *array.SparseUnion:
		return isNull(a.Field(a.ChildID(i)), i)
	case *array.DenseUnion:
		return isNull(a.Field(a.ChildID(i)), int(a.ValueOffset(i)))
	}
	return a.IsNull(i)
}
