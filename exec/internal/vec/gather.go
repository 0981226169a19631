package vec

import (
	"slices"

	"github.com/wherec/wherec/exec/internal/kernel"
	"github.com/wherec/wherec/planner/value"
)

// A Buffer is memory for one vector at a time. Each result lasts until the buffer's next call,
// and shares the text and the dictionary of its source.
type Buffer struct {
	vec          Vec
	codes, rows  []int32
	data, high   []int64
	valid        []uint64
	starts, ends []int32
	strings      []string
	values       []value.Value
}

// Resize makes *s so long, with any contents, and returns it.
func Resize[T any](s *[]T, n int) []T {
	*s = slices.Grow((*s)[:0], n)[:n]
	return *s
}

// Pick sets dst[i] to src[rows[i]].
func Pick[T any](dst, src []T, rows []int32) []T {
	dst = dst[:len(rows)]
	for i, row := range rows {
		dst[i] = src[row]
	}
	return dst
}

// PickLanes is Pick for lanes of one width.
func PickLanes(dst, src kernel.Lanes, rows []int32) {
	switch src.Width {
	case 1:
		Pick(dst.Bytes, src.Bytes, rows)
	case 2:
		Pick(kernel.As[int16](dst), kernel.As[int16](src), rows)
	case 4:
		Pick(kernel.As[int32](dst), kernel.As[int32](src), rows)
	default:
		Pick(kernel.As[int64](dst), kernel.As[int64](src), rows)
	}
}

// Gather returns the listed rows of src.
func (b *Buffer) Gather(src *Vec, rows []int32) *Vec {
	v, n := &b.vec, len(rows)
	*v = *src
	v.Len, v.Ascending, v.Heads, v.Tails = n, false, nil, nil
	if src.Valid != nil {
		v.Valid = Resize(&b.valid, kernel.Words(n))
		for w := range v.Valid {
			var word uint64
			for i, row := range rows[w*64 : min(w*64+64, n)] {
				word |= src.Valid[row>>6] >> (row & 63) & 1 << (i & 63)
			}
			v.Valid[w] = word
		}
	}
	switch src.Form {
	case Wide:
		v.High = Pick(Resize(&b.high, n), src.High, rows)
		fallthrough
	case Ints, Floats, Codes:
		v.Data.Bytes = kernel.LanesOf(Resize(&b.data, (n*src.Data.Width+7)/8)).Bytes[:n*src.Data.Width]
		PickLanes(v.Data, src.Data, rows)
	case Spans:
		v.Starts, v.Ends = Pick(Resize(&b.starts, n), src.Starts, rows), Pick(Resize(&b.ends, n), src.Ends, rows)
	case Strings:
		v.Strings = Pick(Resize(&b.strings, n), src.Strings, rows)
	case Boxed:
		v.Values = Pick(Resize(&b.values, n), src.Values, rows)
	}
	return v
}

// GatherOuter is like Gather, but a negative row is NULL.
func (b *Buffer) GatherOuter(src *Vec, rows []int32) *Vec {
	if src.Len == 0 {
		clear(Resize(&b.values, len(rows)))
		clear(Resize(&b.valid, kernel.Words(len(rows))))
		b.vec = Vec{Type: src.Type, Form: Boxed, Len: len(rows), Valid: b.valid, Values: b.values}
		return &b.vec
	}
	safe := Resize(&b.rows, len(rows))
	for i, row := range rows {
		safe[i] = max(row, 0)
	}
	v := b.Gather(src, safe)
	for i, row := range rows {
		if row < 0 {
			b.setNull(i)
		}
	}
	return v
}

// setNull makes a row NULL. The vector's mask must be the buffer's own, or nil.
func (b *Buffer) setNull(i int) {
	if v := &b.vec; v.Valid == nil {
		v.Valid = kernel.SetAll(Resize(&b.valid, kernel.Words(v.Len)), v.Len)
	}
	b.vec.Valid[i>>6] &^= 1 << (i & 63)
}

// Plain returns src in a form other than Codes, with every NULL in its Valid mask.
func (b *Buffer) Plain(src *Vec) *Vec {
	v := &b.vec
	switch {
	case src.Form == Codes:
		rows := Resize(&b.codes, src.Len)
		Convert(kernel.LanesOf(rows), src.Data, 1)
		for i := 0; i < len(rows) && src.Valid != nil; i++ {
			if !src.IsValid(i) {
				rows[i] = -1
			}
		}
		b.GatherOuter(src.Dict, rows)
	case src.Form == Boxed || src.Form == Floats && !src.Bounded:
		*v = *src
		if src.Valid != nil {
			v.Valid = append(Resize(&b.valid, 0), src.Valid[:kernel.Words(src.Len)]...)
			b.valid = v.Valid
		}
	default:
		return src
	}
	for i := 0; i < v.Len && (v.Form == Boxed || v.Form == Floats); i++ {
		if v.Value(i).IsNull() {
			b.setNull(i)
		}
	}
	return v
}

// Convert sets dst to the integers of src times a factor. The two may differ in width.
func Convert(dst, src kernel.Lanes, factor int64) {
	switch {
	case dst.Width == src.Width && factor == 1:
		copy(dst.Bytes, src.Bytes)
	case dst.Width == 1:
		convertTo(kernel.As[int8](dst), src, factor)
	case dst.Width == 2:
		convertTo(kernel.As[int16](dst), src, factor)
	case dst.Width == 4:
		convertTo(kernel.As[int32](dst), src, factor)
	default:
		convertTo(kernel.As[int64](dst), src, factor)
	}
}

func convertTo[T kernel.Integer](dst []T, src kernel.Lanes, factor int64) {
	switch src.Width {
	case 1:
		convert(dst, kernel.As[int8](src), factor)
	case 2:
		convert(dst, kernel.As[int16](src), factor)
	case 4:
		convert(dst, kernel.As[int32](src), factor)
	default:
		convert(dst, kernel.As[int64](src), factor)
	}
}

func convert[T, U kernel.Integer](dst []T, src []U, factor int64) {
	dst = dst[:len(src)]
	for i, x := range src {
		dst[i] = T(int64(x) * factor)
	}
}
