package value

import (
	"database/sql/driver"
	"fmt"
	"reflect"
	"time"
	"unsafe"

	"github.com/shopspring/decimal"
)

// This file turns a Go value into a SQL one.

// Of returns the SQL value of nil, a boolean, a number, a string, bytes, a [time.Time], a
// [decimal.Decimal], a Value, a [driver.Valuer], a type defined from one of them, or one of them
// behind a pointer or beside a Valid flag. A nil pointer or slice is NULL. Text shares the memory
// of a []byte, which must not change while it is in use.
func Of(x any) (Value, error) { return of(x, 0) }

// Any is the reverse of [Of]. It returns nil, a bool, an int64, a [decimal.Decimal], a float64,
// a string or a [time.Time]. A quotient is rounded as by [Value.Decimal]. Text shares v's memory.
func (v Value) Any() any {
	switch v.tag.typ {
	case Boolean:
		return v.Bool()
	case Bigint:
		return v.n
	case Decimal:
		return v.Decimal()
	case Double:
		return v.Float()
	case Text:
		return v.Text()
	case Date, Timestamp:
		return v.Time()
	default:
		return nil
	}
}

// maxIndirection ends a cycle of pointers or Valuers.
const maxIndirection = 16

func of(x any, depth int) (Value, error) {
	switch x := x.(type) {
	case nil:
		return Value{}, nil
	case int64:
		return OfInt(x), nil
	case int:
		return OfInt(int64(x)), nil
	case float64:
		return OfFloat(x), nil
	case string:
		return OfText(x), nil
	case bool:
		return OfBool(x), nil
	case []byte:
		return ofBytes(x), nil
	case Value:
		return x, nil
	case time.Time:
		if v := OfTime(x); !v.IsNull() {
			return v, nil
		}
		return Value{}, fmt.Errorf("the year %d is out of range", x.Year())
	case decimal.Decimal:
		if e := x.Exponent(); e < -maxPlaces || e > maxPlaces {
			return Value{}, fmt.Errorf("a decimal's exponent of %d is past the limit of %d", e, maxPlaces)
		}
		if v := OfDecimal(x); !v.IsNull() {
			return v, nil
		}
		return Value{}, fmt.Errorf("a decimal is past the limit of %d digits", maxDigits)
	case decimal.NullDecimal:
		if !x.Valid {
			return Value{}, nil
		}
		return of(x.Decimal, depth)
	}
	return ofIndirect(x, depth+1)
}

func ofIndirect(x any, depth int) (Value, error) {
	r := reflect.ValueOf(x)
	valuer, isValuer := x.(driver.Valuer)
	switch x.(type) {
	case *decimal.Decimal, *decimal.NullDecimal:
		isValuer = false // they would give text
	}
	switch kind := r.Kind(); {
	case depth > maxIndirection:
	case kind == reflect.Pointer && r.IsNil():
		return Value{}, nil
	case isValuer:
		return ofValuer(valuer, depth)
	case kind == reflect.Pointer && r.Elem().Kind() != reflect.Struct && r.Elem().NumMethod() == 0:
		if v, ok := ofKind(r.Elem()); ok {
			return v, nil
		}
		fallthrough
	case kind == reflect.Pointer:
		return of(r.Elem().Interface(), depth)
	default:
		if v, ok := ofKind(r); ok {
			return v, nil
		}
		if inner, ok := unwrap(r); ok {
			return of(inner, depth)
		}
	}
	const message = "a Go %T has no SQL type: use a bool, number, string, time.Time, decimal.Decimal or driver.Valuer"
	return Value{}, fmt.Errorf(message, x)
}

// unwrap returns what a struct or an array stands for, as it would in a field.
func unwrap(r reflect.Value) (any, bool) {
	t := r.Type()
	for _, base := range [...]reflect.Type{reflect.TypeFor[time.Time](), reflect.TypeFor[decimal.Decimal]()} {
		if t.Kind() == reflect.Struct && t.ConvertibleTo(base) {
			return r.Convert(base).Interface(), true
		}
	}
	addressable := func() reflect.Value {
		p := reflect.New(t)
		p.Elem().Set(r)
		return p
	}
	switch {
	case reflect.PointerTo(t).Implements(reflect.TypeFor[driver.Valuer]()):
		return addressable().Interface(), true
	case t.Kind() == reflect.Array && t.Elem().Kind() == reflect.Uint8:
		return addressable().Elem().Bytes(), true
	case t.Kind() != reflect.Struct || t.NumField() != 2 || !t.Field(0).IsExported():
	case t.Field(1).Name != "Valid" || t.Field(1).Type.Kind() != reflect.Bool:
	case r.Field(1).Bool():
		return r.Field(0).Interface(), true
	default:
		return nil, true
	}
	return nil, false
}

func ofKind(r reflect.Value) (Value, bool) {
	switch kind := r.Kind(); {
	case r.CanInt():
		return OfInt(r.Int()), true
	case r.CanUint():
		return ofUint(r.Uint()), true
	case r.CanFloat():
		return OfFloat(r.Float()), true
	case kind == reflect.Bool:
		return OfBool(r.Bool()), true
	case kind == reflect.String:
		return OfText(r.String()), true
	case kind == reflect.Slice && r.Type().Elem().Kind() == reflect.Uint8:
		return ofBytes(r.Bytes()), true
	}
	return Value{}, false
}

func ofValuer(valuer driver.Valuer, depth int) (_ Value, err error) {
	defer recovered(&err)
	x, err := valuer.Value()
	if err != nil {
		return Value{}, fmt.Errorf("reading a %T: %w", valuer, err)
	}
	return of(x, depth)
}

func ofBytes(b []byte) Value {
	if b == nil {
		return Value{}
	}
	return OfText(unsafe.String(unsafe.SliceData(b), len(b)))
}
