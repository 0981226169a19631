package row

import (
	"math"
	"math/bits"
	"time"
	"unsafe"

	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
)

// This file finds a field in a row, and reads it as a number.

// A place is where a test finds a value, once it has followed the field's pointers.
// It has four fields, which is the most that the compiler keeps in registers.
type place struct {
	offset     uint32
	flag       uint32 // the offset of a byte that, under mask, is want if the value is there
	mask, want uint8  // a flag of 0 is NULL, and any other a misfit
}

// A box is a value.Value seen from inside, which spares a test the copy of one. It starts as a
// string does. TestBoxMirrorsValue holds each field to its meaning.
type box struct {
	ptr    uintptr
	n, den int64
	typ    value.Type
	scale  uint8
}

var _ [unsafe.Sizeof(value.Value{})]byte = [unsafe.Sizeof(box{})]byte{}

func (b *builder) place(column *planner.Node) (place, *Field) {
	if f := b.dynamic(column); f != nil {
		b.need(b.isString(column))
		return place{}, f // see withString
	}
	f := &b.fields[column.Read]
	at := place{offset: uint32(f.offset), flag: uint32(f.offset)}
	switch {
	case f.boxed:
		at.flag, at.mask, at.want = at.flag+uint32(unsafe.Offsetof(box{}.typ)), math.MaxUint8, uint8(f.Type)
		if f.kind == boxedDecimal {
			at.mask, at.want = ^uint8(value.Bigint^value.Decimal), uint8(value.Bigint&value.Decimal) // either will do
		} else if f.kind != goString {
			at.offset += uint32(unsafe.Offsetof(box{}.n))
		}
	case f.valid != 0:
		at.flag, at.mask, at.want = at.flag+uint32(f.valid), 1, 1
	}
	// Where words are 32 bits, a box does not start as a string does.
	b.need(f.Type != value.Null && f.kind < dynamic && f.offset < math.MaxInt32 && bits.UintSize == 64)
	return at, f
}

func (at place) of(row unsafe.Pointer) unsafe.Pointer { return unsafe.Add(row, at.offset) }

// holds reports whether the value is there, and is neither NULL nor a misfit.
func (at place) holds(row unsafe.Pointer) bool {
	return *(*uint8)(unsafe.Add(row, at.flag))&at.mask == at.want
}

// lacking returns unsure for a misfit, and otherwise no.
func (at place) lacking(row unsafe.Pointer) answer {
	t := *(*uint8)(unsafe.Add(row, at.flag))
	return bit(t != 0 && t&at.mask != at.want) * unsure
}

// null is the number for a value that is not there.
func (at place) null(row unsafe.Pointer) (n, d float64) {
	if at.lacking(row) != no {
		return lost()
	}
	return math.NaN(), 1
}

// reach returns t, which reads the field at its place, for a row that may hold it further away.
// ifNil is the answer if there is nothing there.
//
//go:noinline
func (f *Field) reach(ifNil answer, t test) test {
	if f.kind == dynamic {
		return f.withString(ifNil, t)
	}
	for i := range f.pointers {
		inner, offset := t, f.pointers[len(f.pointers)-1-i]
		t = func(row unsafe.Pointer) answer {
			if p := *(*unsafe.Pointer)(unsafe.Add(row, offset)); p != nil {
				return inner(p)
			}
			return ifNil
		}
	}
	return t
}

// load returns a column, put through a line.
func (b *builder) load(column *planner.Node, l line) number {
	if f := b.dynamic(column); f != nil {
		return f.loadFound(l)
	}
	at, f := b.place(column)
	x := b.loadAt(at, f.kind, l)
	for i := range f.pointers {
		inner, offset := x, f.pointers[len(f.pointers)-1-i]
		x = func(row unsafe.Pointer) (_, _ float64) {
			if p := *(*unsafe.Pointer)(unsafe.Add(row, offset)); p != nil {
				return inner(p)
			}
			return math.NaN(), 1
		}
	}
	return x
}

func (b *builder) loadAt(at place, k kind, l line) number {
	switch k {
	case boxedDecimal:
		return func(row unsafe.Pointer) (_, _ float64) {
			if !at.holds(row) {
				return at.null(row)
			}
			if v := (*box)(at.of(row)); int64(v.ptr)|v.den == 0 {
				return l.apply(float64(v.n), tens[(32+v.scale)%64])
			}
			return lost()
		}
	case goDecimal:
		return func(row unsafe.Pointer) (_, _ float64) {
			if !at.holds(row) {
				return at.null(row)
			}
			if units, exponent, fits := (*bigDecimal)(at.of(row)).small(); fits {
				return l.apply(float64(units)*tens[(32+exponent)&63], tens[(32-exponent)&63])
			}
			return lost()
		}
	case goTime:
		return func(row unsafe.Pointer) (_, _ float64) {
			if !at.holds(row) {
				return at.null(row)
			}
			if t := (*time.Time)(at.of(row)); uint64(t.Unix()+1<<40) <= 1<<41 {
				return float64(t.Unix()*1e6 + int64(uint32(t.Nanosecond())/1e3)), 1
			}
			return lost()
		}
	}
	if !b.need(k <= goFloat64) {
		return nil
	}
	return [...]func(place, line) number{
		goBool: loadAs[uint8], goInt8: loadAs[int8], goInt16: loadAs[int16], goInt32: loadAs[int32], goInt64: loadAs[int64],
		goUint8: loadAs[uint8], goUint16: loadAs[uint16], goUint32: loadAs[uint32], goUint64: loadAs[uint64],
		goFloat32: loadAs[float32], goFloat64: loadAs[float64],
	}[k](at, l)
}

//go:noinline
func loadAs[T int8 | int16 | int32 | int64 | uint8 | uint16 | uint32 | uint64 | float32 | float64](at place, l line) number {
	if l == identity {
		return func(row unsafe.Pointer) (_, _ float64) {
			if at.holds(row) {
				return float64(*(*T)(at.of(row))), 1
			}
			return at.null(row)
		}
	}
	return func(row unsafe.Pointer) (_, _ float64) {
		if at.holds(row) {
			return l.apply(float64(*(*T)(at.of(row))), 1)
		}
		return at.null(row)
	}
}
