package row

import (
	"errors"
	"fmt"
	"reflect"
	"strings"
	"unsafe"

	"github.com/wherec/wherec/exec/internal/lists"
	"github.com/wherec/wherec/internal/param"
	"github.com/wherec/wherec/planner/value"
)

// This file reads the Go values that have no fixed layout: interfaces, maps, lists, and types
// with a Value method.

// A holder is what a dynamic field lies in.
type holder uint8

const (
	inOther holder = iota // what only package reflect can read
	inAny                 // an interface value
	inMap                 // a map[string]any
	atKey                 // the same, if it is not behind a pointer and the path is one key
	inMemo                // a [Map] that remembers it
)

// find returns what a row holds for a dynamic field.
func (f *Field) find(row unsafe.Pointer) any {
	if f.holder == atKey {
		return (*(*map[string]any)(unsafe.Add(row, f.offset)))[f.path]
	}
	return f.search(row)
}

func (f *Field) search(row unsafe.Pointer) (x any) {
	if f.holder == inMemo {
		return (*Map)(row).recall(f)
	}
	switch p := f.address(row); {
	case p == nil:
		return nil
	case f.holder == inAny:
		x = *(*any)(p)
	case f.holder == inMap:
		x = *(*map[string]any)(p)
	default:
		x = reflect.NewAt(f.goType, lent(p)).Elem().Interface() // a copy, which a method may keep
	}
	if f.depth == 0 {
		return x
	}
	return descend(x, f.path)
}

// loadOpaque says only whether a field with no SQL type, which is at p, is NULL.
func (f *Field) loadOpaque(p unsafe.Pointer) value.Value {
	if isNil(reflect.NewAt(f.goType, lent(p)).Elem()) {
		return value.Value{}
	}
	return value.OfBool(true)
}

func isNil(r reflect.Value) bool {
	switch r.Kind() {
	case reflect.Pointer, reflect.Map, reflect.Slice, reflect.Func, reflect.Chan, reflect.Interface:
		return r.IsNil()
	default:
		return !r.IsValid()
	}
}

// descend follows a path through maps and structs. A key may have dots of its own, though not so many
// that trying each would be quadratic. It returns nil if there is nothing there.
func descend(x any, path string) any {
	for end, dots := 0, 0; end < len(path) && dots < maxPath; end++ {
		if path[end] != '.' {
			continue
		}
		dots++
		if inner := child(x, path[:end]); inner != nil {
			if found := descend(inner, path[end+1:]); found != nil {
				return found
			}
		}
	}
	return child(x, path)
}

func child(x any, key string) any {
	if m, ok := x.(map[string]any); ok {
		return m[key]
	}
	return member(reflect.ValueOf(x), key)
}

func member(r reflect.Value, key string) any {
	for i := 0; i < maxPointers && r.Kind() == reflect.Pointer; i++ {
		r = r.Elem()
	}
	var found reflect.Value
	switch {
	case r.Kind() == reflect.Map && r.Type().Key().Kind() == reflect.String:
		found = r.MapIndex(reflect.ValueOf(key).Convert(r.Type().Key()))
	case r.Kind() == reflect.Struct:
		found = fieldCalled(r, key)
	}
	if !found.IsValid() || !found.CanInterface() {
		return nil
	}
	return found.Interface()
}

// fieldCalled returns the field of a struct that has a name, exactly or else in any case.
func fieldCalled(r reflect.Value, name string) (found reflect.Value) {
	for _, f := range Fields(r.Type()) {
		if f.Name == name || !found.IsValid() && strings.EqualFold(f.Name, name) {
			found, _ = r.FieldByIndexErr(f.index) // there is none under a nil pointer
		}
	}
	return found
}

// convertCompound returns the value of x, which has no SQL type, if the field's use allows one.
// Otherwise the error is cause.
func (f *Field) convertCompound(x any, cause error) (value.Value, error) {
	r := reflect.Indirect(reflect.ValueOf(x))
	list, isList := param.List(x)
	switch {
	case param.IsValuer(r.Type()): // its method has failed
	case f.Type == value.Null && f.Loose && isNil(r), f.List && isList && isNil(list):
		return value.Value{}, nil
	case f.Type == value.Null && f.Loose:
		return value.OfBool(true), nil
	case f.List && isList:
		return f.encodeList(list)
	case isList:
		return f.fault(errors.New("holds a list, which only ANY, ALL, CARDINALITY and IS NULL take"))
	case r.Kind() == reflect.Map:
		return f.fault(fmt.Errorf("holds an object: name a key within it, as in %s.key", f.Name))
	}
	return value.Value{}, cause
}

// encodeList returns a list as TEXT, which holds a JSON array.
func (f *Field) encodeList(list reflect.Value) (value.Value, error) {
	text := append(make([]byte, 0, 2+16*list.Len()), '[')
	for i := range list.Len() {
		element := list.Index(i)
		if element.Type() == reflect.TypeFor[string]() {
			text = lists.AppendElement(text, value.OfText(element.String()))
			continue
		}
		v, err := value.Of(element.Interface())
		if err != nil && f.Counted {
			v, err = value.Value{}, nil
		}
		if err != nil {
			return f.fault(fmt.Errorf("holds a list whose element %d cannot be read: %w", i, err))
		}
		text = lists.AppendElement(text, v)
	}
	text = append(text, ']')
	return value.OfText(unsafe.String(unsafe.SliceData(text), len(text))), nil
}
