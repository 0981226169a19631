// Package param reads the Go value that a caller gives for a parameter.
package param

import (
	"database/sql/driver"
	"errors"
	"fmt"
	"reflect"
	"strings"
	"time"

	"github.com/wherec/wherec/planner/value"
)

// An Arg is one value, or a list of them. It shares no memory with what it was made from.
type Arg struct {
	Values []value.Value
	IsList bool
	IsNil  bool // the list is a nil slice, which is empty but passes IS NULL
	Width  int  // of the rows that a list of lists holds, end to end; otherwise 0

	// A Go value must equal itself in a column, where it may be read in another way than
	// [value.Of] reads it. These are such readings, by index in Values; NULL is none.
	Dates  []value.Value // beside a DATE, a time that is midnight in its own zone is that day
	Fields []value.Value // beside one of the Columns, a value is what it would be in that field

	Columns map[int]bool
}

// IsPlain reports whether a is one value with one reading.
func (a *Arg) IsPlain() bool { return !a.IsList && a.Dates == nil && a.Fields == nil }

// Of reads what [value.Of] takes, a slice or array of such values, or one of equally long rows
// of them. It returns an Arg as it is.
func Of(x any) (Arg, error) {
	if a, ok := x.(Arg); ok {
		return a, nil
	}
	var a Arg
	list, ok := List(x)
	if !ok {
		return a, a.add(x)
	}
	a.IsList, a.Values = true, make([]value.Value, 0, list.Len())
	a.IsNil = list.Kind() == reflect.Slice && list.IsNil()
	for i := range list.Len() {
		if err := a.addElement(list.Index(i).Interface(), i == 0); err != nil {
			return Arg{}, fmt.Errorf("element %d: %w", i, err)
		}
	}
	return a, nil
}

func (a *Arg) addElement(x any, first bool) error {
	row, isRow := List(x)
	if isRow && first {
		a.Width = row.Len()
	}
	switch {
	case !isRow && a.Width == 0:
		return a.add(x)
	case !isRow || row.Len() != a.Width || a.Width == 0:
		return errors.New("a list holds single values, or rows that all have the same number of them")
	}
	for i := range a.Width {
		if err := a.add(row.Index(i).Interface()); err != nil {
			return err
		}
	}
	return nil
}

func (a *Arg) add(x any) error {
	v, err := value.Of(x)
	if _, immutable := x.(string); v.Type() == value.Text && !immutable {
		v = value.OfText(strings.Clone(v.Text())) // the caller may reuse a []byte
	}
	if v.Type() == value.Timestamp {
		if day, ok := Day(x); ok && value.Compare(day, v) != 0 {
			a.Dates = append(append(a.Dates, make([]value.Value, len(a.Values)-len(a.Dates))...), day)
		}
	}
	a.Values = append(a.Values, v)
	return err
}

// List returns x if it is a list, or points to one.
func List(x any) (reflect.Value, bool) {
	r := reflect.ValueOf(x)
	if r.Kind() == reflect.Pointer && !r.IsNil() {
		r = r.Elem()
	}
	return r, r.IsValid() && IsList(r.Type())
}

// IsList reports whether t is a slice or an array that is neither bytes nor has a Value method.
func IsList(t reflect.Type) bool {
	return (t.Kind() == reflect.Slice || t.Kind() == reflect.Array) && t.Elem().Kind() != reflect.Uint8 && !IsValuer(t)
}

// IsValuer reports whether t, or a pointer to it, has a Value method.
func IsValuer(t reflect.Type) bool {
	return t.PkgPath() != "" && reflect.PointerTo(t).Implements(reflect.TypeFor[driver.Valuer]())
}

// Day returns the DATE of a time that is midnight in its own zone, which is how drivers give one.
// [value.Of] must have taken x for a TIMESTAMP, so that the way to the time is known to end.
func Day(x any) (value.Value, bool) {
	const day = 24 * 60 * 60
	t, ok := timeOf(x)
	_, offset := t.Zone()
	seconds := t.Unix() + int64(offset)
	return value.OfDate(seconds / day), ok && seconds%day == 0 && t.Nanosecond() < 1000
}

func timeOf(x any) (time.Time, bool) {
	switch x := x.(type) {
	case time.Time:
		return x, true
	case driver.Valuer:
		if inner, err := x.Value(); err == nil {
			return timeOf(inner)
		}
		return time.Time{}, false
	}
	switch r, want := reflect.ValueOf(x), reflect.TypeFor[time.Time](); {
	case r.Kind() == reflect.Pointer && !r.IsNil():
		return timeOf(r.Elem().Interface())
	case r.Kind() != reflect.Struct:
	case r.CanConvert(want):
		return timeOf(r.Convert(want).Interface())
	case r.NumField() == 2 && r.Field(0).CanInterface(): // it is beside a Valid flag
		return timeOf(r.Field(0).Interface())
	}
	return time.Time{}, false
}
