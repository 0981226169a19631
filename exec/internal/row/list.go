package row

import (
	"math"
	"reflect"
	"slices"
	"unsafe"

	"github.com/wherec/wherec/internal/param"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
)

// This file searches and counts a list where it lies. Any other use of one, and any other kind of
// list, takes the general path, which first writes it out as text.

// listOf returns the function that finds a column's list, or nil if the column is not dynamic. It gives a
// struct's slice of a common type as a pointer, which spares an allocation.
func (b *builder) listOf(x *planner.Node) func(row unsafe.Pointer) any {
	f := b.dynamic(x)
	switch {
	case f == nil:
		return nil
	case f.depth > 0 || f.goType.Kind() != reflect.Slice || param.IsValuer(f.goType):
	case f.goType.Elem() == reflect.TypeFor[string]():
		return sliceAt[string](f)
	case f.goType.Elem() == reflect.TypeFor[int]():
		return sliceAt[int](f)
	case f.goType.Elem() == reflect.TypeFor[int64]():
		return sliceAt[int64](f)
	case f.goType.Elem() == reflect.TypeFor[any]():
		return sliceAt[any](f)
	}
	return f.find
}

func sliceAt[T any](f *Field) func(row unsafe.Pointer) any {
	return func(row unsafe.Pointer) any {
		if p := f.address(row); p != nil {
			return (*[]T)(p)
		}
		return nil
	}
}

// asSlice returns a list of one type. It is not ok for a nil one, which is NULL.
func asSlice[T any](list any) (elements []T, ok bool) {
	if p, isPointer := list.(*[]T); isPointer && p != nil {
		return *p, *p != nil
	}
	elements, _ = list.([]T)
	return elements, elements != nil
}

// cardinality is the path for the length of a list.
func (b *builder) cardinality(n *planner.Node) number {
	find := b.listOf(n.Args[0])
	if !b.need(find != nil) {
		return nil
	}
	general := asFallback(b, func() number { return b.generalNumber(n) })
	return func(row unsafe.Pointer) (_, _ float64) {
		x := find(row)
		if list, _ := x.([]any); list != nil {
			return float64(len(list)), 1
		}
		if list := reflect.Indirect(reflect.ValueOf(x)); isPlainList(list) {
			return float64(list.Len()), 1
		}
		return general(row)
	}
}

// isPlainList reports whether a value is a slice that is not nil or bytes, and has no methods.
func isPlainList(list reflect.Value) bool {
	return list.Kind() == reflect.Slice && !list.IsNil() && list.Type().Name() == "" && list.Type().Elem().Kind() != reflect.Uint8
}

// asFallback builds what a path does with the few rows that it leaves, which adds nothing to its cost.
func asFallback[F test | number](b *builder, build func() F) F {
	cost, general := b.cost, b.general
	f := build()
	b.cost, b.general = cost, general
	return f
}

// inList is the path for x = ANY(list).
func (b *builder) inList(n *planner.Node, want bool) test {
	x, find, flip := n.Args[0], b.listOf(n.Args[1]), bit(!want)
	if !b.need(find != nil && n.Func.Qualifier() == "=" && (x.Type == value.Text || x.Type.IsExact() || x.Type == value.Double)) {
		return nil
	}
	general := asFallback(b, func() test { return b.generalCondition(n, want) })
	if x.Type == value.Text {
		rooms := b.rooms
		sought := b.text(x)
		return withRoom(b.rooms > rooms, func(row unsafe.Pointer, r *room) answer {
			if s, status := sought(row, r); status == yes {
				if found := hasText(find(row), s); found != unsure {
					return found ^ flip
				}
			}
			return general(row)
		})
	}
	sought := b.number(x)
	return func(row unsafe.Pointer) answer {
		if n, d := sought(row); d == 1 && math.Abs(n) < exactFloats {
			if found := hasNumber(find(row), n); found != unsure {
				return found ^ flip
			}
		}
		return general(row)
	}
}

// hasText searches a list. It is unsure unless all the elements are strings.
func hasText(list any, sought string) (found answer) {
	if elements, ok := asSlice[any](list); ok {
		for _, element := range elements {
			s, isString := element.(string)
			if !isString {
				return unsure
			}
			found |= bit(s == sought)
		}
		return found
	}
	if elements, ok := asSlice[string](list); ok {
		return bit(slices.Contains(elements, sought))
	}
	return unsure
}

// hasNumber searches a list. It is unsure unless all the elements are integers, or all are finite floats.
func hasNumber(list any, sought float64) (found answer) {
	if elements, ok := asSlice[any](list); ok {
		for _, element := range elements {
			x, isFloat := element.(float64)
			if !isFloat || x-x != 0 {
				return unsure
			}
			found |= bit(x == sought)
		}
		return found
	}
	isWhole := bit(sought == math.Trunc(sought))
	if elements, ok := asSlice[int](list); ok && float64(int(sought)) == math.Trunc(sought) {
		return isWhole & bit(slices.Contains(elements, int(sought)))
	}
	if elements, ok := asSlice[int64](list); ok {
		return isWhole & bit(slices.Contains(elements, int64(sought)))
	}
	return unsure
}
