package value

import (
	"cmp"
	"encoding/binary"
	"math/big"
	"strings"
)

// class returns one type for all those whose values have comparable keys.
func (t Type) class() Type {
	return [...]Type{Null, Decimal, Decimal, Decimal, Double, Text, Timestamp, Timestamp}[t&7]
}

// Compare returns -1, 0 or +1 as a is less than, equal to or greater than b. Numbers compare by
// value, as doubles if either is one; text by its bytes; and a date as its midnight. NULL sorts
// first, then numbers, text and times.
func Compare(a, b Value) int {
	switch s, t := a.tag.typ.class(), b.tag.typ.class(); {
	case s == Decimal && t == Decimal:
		if a.tag.scale == b.tag.scale && a.den == b.den && a.ptr == nil && b.ptr == nil {
			return cmp.Compare(a.n, b.n)
		}
		return compareExact(a, b)
	case s.IsNumber() && t.IsNumber():
		return cmp.Compare(a.Float(), b.Float())
	case s != t:
		return cmp.Compare(s, t)
	case s == Text:
		return strings.Compare(a.Text(), b.Text())
	case a.tag.typ == b.tag.typ:
		return cmp.Compare(a.n, b.n)
	}
	aDays, aClock := a.split()
	bDays, bClock := b.split()
	return cmp.Or(cmp.Compare(aDays, bDays), cmp.Compare(aClock, bClock))
}

// AppendKey appends self-delimiting bytes that are the same for two values of one class exactly
// when they are equal. The classes are exact numbers with booleans, DOUBLE, TEXT, and times.
func (v Value) AppendKey(key []byte) []byte {
	class := v.tag.typ.class()
	key = append(key, byte(class))
	switch {
	case class == Null:
		return key
	case class == Text:
		return append(binary.AppendUvarint(key, uint64(v.n)), v.Text()...)
	case class == Timestamp:
		days, clock := v.split()
		return binary.AppendVarint(binary.AppendVarint(key, days), clock)
	case class == Double && !v.Bool():
		return binary.LittleEndian.AppendUint64(key, 0)
	case class == Double:
		return binary.LittleEndian.AppendUint64(key, uint64(v.n))
	case v.ptr == nil && v.den == 0:
		n, scale := trimZeros(v.n, int(v.tag.scale))
		return binary.AppendVarint(append(key, byte(scale)), n)
	}
	// No number that gets here equals one that int64 holds without a denominator.
	f := v.fraction()
	num := f.num.Normalize()
	key = binary.AppendVarint(append(key, byte(0x80+num.Sign())), int64(num.Exponent()))
	for _, n := range [...]*big.Int{num.Coefficient(), f.den} {
		digits := n.Bytes()
		key = append(binary.AppendUvarint(key, uint64(len(digits))), digits...)
	}
	return key
}

// An order is the set of outcomes of Compare for which a comparison holds.
type order uint8

const (
	less order = 1 << iota
	equal
	greater
)

func (o order) holds(a, b Value) Value {
	if a.IsNull() || b.IsNull() {
		return Value{}
	}
	return OfBool(o>>(Compare(a, b)+1)&1 != 0)
}

// rows compares the first half of its arguments with the second.
func (o order) rows(a []Value) Value {
	x, y := a[:len(a)/2], a[len(a)/2:]
	switch o {
	case equal:
		return rowsEqual(x, y)
	case less | greater:
		return not(rowsEqual(x, y))
	}
	i := 0
	for i < len(x)-1 && equal.holds(x[i], y[i]).Bool() {
		i++
	}
	return o.holds(x[i], y[i])
}

func rowsEqual(x, y []Value) Value {
	result := OfBool(true)
	for i := range x {
		if x[i].IsNull() || y[i].IsNull() {
			result = Value{}
		} else if Compare(x[i], y[i]) != 0 {
			return OfBool(false)
		}
	}
	return result
}

// identical is <=>, between the two halves of its arguments.
func identical(a []Value) Value {
	for i, v := range a[:len(a)/2] {
		if Compare(v, a[len(a)/2+i]) != 0 {
			return OfBool(false)
		}
	}
	return OfBool(true)
}

func between(low, high order) body {
	return func(a []Value) Value {
		return connect([]Value{low.holds(a[0], a[1]), high.holds(a[0], a[2])}, false)
	}
}

// among reports whether a row is in a list of rows laid end to end.
func among(row, list []Value) Value {
	result := OfBool(false)
	for ; len(list) >= len(row); list = list[len(row):] {
		if found := rowsEqual(row, list); found.Bool() {
			return found
		} else if found.IsNull() {
			result = found
		}
	}
	return result
}

// A set is a constant IN list.
type set struct {
	keys     map[string]struct{}
	classes  []uint8 // for each position, a bit for each class among the keys
	withNull []Value // the rows that have no key
}

func newSet(width int, list []Value) *set {
	s := &set{keys: make(map[string]struct{}, len(list)/width), classes: make([]uint8, width)}
	var key []byte
	for ; len(list) >= width; list = list[width:] {
		if anyNull(list[:width]) {
			if width > 1 || s.withNull == nil {
				s.withNull = append(s.withNull, list[:width]...)
			}
			continue
		}
		key = key[:0]
		for i, v := range list[:width] {
			key = v.AppendKey(key)
			s.classes[i] |= 1 << v.tag.typ.class()
		}
		s.keys[string(key)] = struct{}{}
	}
	return s
}

func (s *set) contains(a []Value) Value {
	row, key := a[:len(s.classes)], make([]byte, 0, 128)
	for i, v := range row {
		if v.IsNull() || s.classes[i]&^(1<<v.tag.typ.class()) != 0 {
			if len(row) == 1 && v.IsNull() {
				return v
			}
			return among(row, a[len(row):]) // keys cannot settle it
		}
		key = v.AppendKey(key)
	}
	if _, ok := s.keys[string(key)]; ok {
		return OfBool(true)
	}
	return among(row, s.withNull)
}
