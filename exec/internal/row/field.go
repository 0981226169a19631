package row

import (
	"fmt"
	"math"
	"math/big"
	"reflect"
	"time"
	"unsafe"

	"github.com/shopspring/decimal"

	"github.com/wherec/wherec/exec/column"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
)

// This file says where a row holds a column, and reads it as a value.

// A kind is how an operand is stored.
type kind uint8

const (
	boxedDecimal kind = iota // a value.Value of another type is read as the Go type that it holds
	goBool
	goInt8
	goInt16
	goInt32
	goInt64
	goUint8
	goUint16
	goUint32
	goUint64
	goFloat32
	goFloat64
	goString
	goBytes
	goTime
	goDecimal
	dynamic // only a row can tell what it holds
	opaque  // it has no SQL type, and can only be tested for NULL
)

// A Field says where a row holds a column, and how.
type Field struct {
	Name  string
	Type  value.Type
	Loose bool // it may be given as text

	// List says that a plan takes it as a list, and Counted that it never looks at the elements.
	List, Counted bool

	kind     kind
	boxed    bool      // it is a value.Value
	valid    int32     // from the value to the flag that says it is not NULL, or 0
	pointers []uintptr // the offsets of the pointers on the way to it, any of which may be nil
	offset   uintptr

	// A dynamic field may be at a path within what lies at offset.
	holder holder
	memo   uint8 // where a [Map] remembers it
	path   string
	depth  int // the parts of the path

	untyped bool         // its use alone has typed it, so any value will do as text
	index   []int        // in its struct, as reflect counts
	goType  reflect.Type // what its pointers lead to
	valuer  reflect.Type // the type whose Value method is not called, if there is one
}

// Boxed returns the field for column c, read as type t, at an index in a []value.Value.
func Boxed(c *planner.Column, t value.Type, index int) Field {
	kinds := [8]kind{goInt64, goInt64, goInt64, boxedDecimal, goFloat64, goString, goInt64, goInt64}
	f := Field{Name: c.Name, Type: t, Loose: c.Loose, untyped: c.Loose && c.Type == value.Null}
	f.kind, f.boxed, f.offset = kinds[t&7], true, uintptr(index)*unsafe.Sizeof(value.Value{})
	return f
}

// types returns a bit for each type of value that fits the field as it is.
func (f *Field) types() uint8 {
	switch {
	case f.Type == value.Null && f.Loose: // it is only tested for NULL
		return math.MaxUint8
	case f.Type == value.Decimal:
		return 1<<value.Null | 1<<value.Bigint | 1<<value.Decimal
	}
	return 1<<value.Null | 1<<f.Type
}

// address returns where a row holds the field, or nil if a pointer on the way is.
func (f *Field) address(row unsafe.Pointer) unsafe.Pointer {
	for _, offset := range f.pointers {
		row = *(*unsafe.Pointer)(unsafe.Add(row, offset))
		if row == nil {
			return nil
		}
	}
	return unsafe.Add(row, f.offset)
}

// Load returns the field's value in a row, or NULL and an error. Text shares the row's memory.
func (f *Field) Load(row unsafe.Pointer) (value.Value, error) {
	if f.kind == dynamic {
		return f.Convert(f.find(row))
	}
	p := f.address(row)
	if p == nil {
		return value.Value{}, nil
	}
	if f.boxed {
		return f.Check(*(*value.Value)(p))
	}
	if f.valid != 0 && !*(*bool)(unsafe.Add(p, f.valid)) {
		return value.Value{}, nil
	}
	var n int64
	switch f.kind {
	case opaque:
		return f.loadOpaque(p), nil
	case goBool:
		return value.OfBool(*(*bool)(p)), nil
	case goInt8:
		n = int64(*(*int8)(p))
	case goInt16:
		n = int64(*(*int16)(p))
	case goInt32:
		n = int64(*(*int32)(p))
	case goInt64:
		n = *(*int64)(p)
	case goUint8:
		n = int64(*(*uint8)(p))
	case goUint16:
		n = int64(*(*uint16)(p))
	case goUint32:
		n = int64(*(*uint32)(p))
	case goUint64:
		if n = *(*int64)(p); n < 0 {
			return f.of(*(*uint64)(p))
		}
	case goFloat32:
		return value.OfFloat(float64(*(*float32)(p))), nil
	case goFloat64:
		return value.OfFloat(*(*float64)(p)), nil
	case goString, goBytes:
		if f.kind == goBytes && *(*[]byte)(p) == nil {
			return value.Value{}, nil
		}
		return value.OfText(*(*string)(p)), nil
	case goTime:
		if v := value.OfTime(*(*time.Time)(p)); !v.IsNull() {
			return v, nil
		}
		return f.of(*(*time.Time)(p))
	case goDecimal:
		units, exponent, ok := (*bigDecimal)(p).small()
		if up := tens[(32+exponent)&63]; ok && (exponent <= 0 || math.Abs(float64(units))*up < 9e18) {
			return value.OfScaled(units*int64(up), max(-exponent, 0)), nil
		}
		return f.of(*(*decimal.Decimal)(p))
	}
	return value.OfInt(n), nil
}

func (f *Field) of(x any) (value.Value, error) {
	v, err := value.Of(x)
	if err != nil {
		return f.fault(fmt.Errorf("cannot be read: %w", err))
	}
	return v, nil
}

func (f *Field) fault(err error) (value.Value, error) {
	return value.Value{}, &column.DataError{Column: f.Name, Err: err}
}

// A bigDecimal is a decimal.Decimal seen from inside: its methods either copy the digits or cost
// more than a whole predicate should. [Fields] checks that the layouts agree.
type bigDecimal struct {
	digits   *bigInt
	exponent int32
}

type bigInt struct {
	negative bool
	words    []big.Word
}

var noDigits = bigInt{words: make([]big.Word, 0, 1)}

// small returns the decimal as units * 10^exponent, if int64 holds the units and the power.
func (d *bigDecimal) small() (units int64, exponent int, ok bool) {
	x := d.digits
	if x == nil {
		x = &noDigits
	}
	word := uint64(*[2]*big.Word{unsafe.SliceData(noDigits.words), unsafe.SliceData(x.words)}[len(x.words)&1])
	sign := -uint64(bit(x.negative))
	return int64(word ^ sign - sign), int(d.exponent), uint64(len(x.words))>>1|word>>63 == 0 && uint32(d.exponent+18) <= 36
}
