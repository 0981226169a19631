package row

import (
	"fmt"
	"math/big"
	"math/bits"
	"reflect"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/shopspring/decimal"

	"github.com/wherec/wherec/exec/internal/lists"
	"github.com/wherec/wherec/internal/param"
	"github.com/wherec/wherec/planner/value"
)

// This file finds the fields of a struct type.

// Fields returns the exported fields of a struct type, and those of the structs that it embeds.
// Of two with one name, the less deeply embedded hides the other. A field whose Go type does not
// settle its SQL type is Loose, with type Null; see [Field.Refusal] for the uses that it allows.
func Fields(t reflect.Type) []Field { return fieldsAt(t, Field{}) }

func fieldsAt(t reflect.Type, at Field) []Field {
	type embedded struct {
		reflect.Type
		at    Field
		outer []reflect.Type
	}
	fields := make([]Field, 0, t.NumField())
	for level := []embedded{{Type: t, at: at}}; len(level) > 0; {
		var deeper []embedded
		shallower := fields
		for _, e := range level {
			for member := range e.Fields() {
				f := Field{Name: taggedName(member.Tag), pointers: e.at.pointers, offset: e.at.offset + member.Offset}
				f.index = append(slices.Clip(e.at.index), member.Index...)
				inner := f.settle(member.Type)
				switch {
				case f.Name == "-":
				case member.Anonymous && f.Type == value.Null && f.valid == 0 && inner.Kind() == reflect.Struct:
					if outer := append(slices.Clip(e.outer), e.Type); !slices.Contains(outer, inner) {
						deeper = append(deeper, embedded{inner, f, outer})
					}
				case member.IsExported():
					if f.Name == "" {
						f.Name = member.Name
					}
					if !slices.ContainsFunc(shallower, func(g Field) bool { return g.Name == f.Name }) {
						fields = append(fields, f)
					}
				}
			}
		}
		level = deeper
	}
	return fields
}

func taggedName(tag reflect.StructTag) string {
	for _, key := range [...]string{"wherec", "db", "json"} {
		if name, _, _ := strings.Cut(tag.Get(key), ","); name != "" {
			return name
		}
	}
	return ""
}

// maxPointers ends the way through a type that points to itself.
const maxPointers = 16

// settle follows pointers and a wrapper such as sql.Null[T], and returns the type behind the pointers.
func (f *Field) settle(t reflect.Type) reflect.Type {
	for n := 0; t.Kind() == reflect.Pointer && n < maxPointers; t, n = t.Elem(), n+1 {
		f.pointers, f.offset = append(slices.Clip(f.pointers), f.offset), 0
	}
	inner := t
	f.goType = t
	f.kind, f.Type = kindOf(t)
	if f.kind == opaque && t.Kind() == reflect.Struct && t.NumField() == 2 {
		if flag := t.Field(1); flag.Name == "Valid" && flag.Type.Kind() == reflect.Bool {
			inner = t.Field(0).Type
			f.kind, f.Type = kindOf(inner)
			f.valid = int32(flag.Offset)
		}
	}
	switch {
	case f.kind == opaque:
		f.Loose, f.untyped, f.valid = true, true, 0
		if t.Kind() == reflect.Interface || t.Kind() == reflect.Slice || t.Kind() == reflect.Array || param.IsValuer(t) {
			f.kind = dynamic
		}
		switch t {
		case reflect.TypeFor[any]():
			f.holder = inAny
		case reflect.TypeFor[map[string]any]():
			f.holder = inMap
		}
	case param.IsValuer(inner):
		f.valuer = inner
	case param.IsValuer(t):
		f.valuer = t
	}
	return t
}

// Refusal returns why the field cannot be read as a type, or "" if it can. If it is taken as a
// list, sought is the type of what is looked for in it.
func (f *Field) Refusal(as value.Type, asList bool, sought value.Type) string {
	switch {
	case as == value.Null || !f.Loose:
		return ""
	case f.kind == opaque:
		return "has no SQL type, so it can only be tested for NULL: name a field within it, or give its type a Value method"
	case f.depth > 0 || !param.IsList(f.goType):
		return ""
	case !asList:
		return "is a list, which only ANY, ALL, CARDINALITY and IS NULL take"
	}
	var element Field
	element.settle(f.goType.Elem())
	switch t := element.Type; {
	case sought == value.Null:
	case element.kind == opaque:
		return "is a list whose elements have no SQL type"
	case !lists.CanHold(t, sought):
		return fmt.Sprintf("is a list of %s, which cannot be compared with %s", t, sought)
	}
	return ""
}

func kindOf(t reflect.Type) (kind, value.Type) {
	width := kind(bits.TrailingZeros(uint(t.Size()))) // the kinds of integer go up by size
	switch k := t.Kind(); {
	case k == reflect.Bool:
		return goBool, value.Boolean
	case reflect.Int <= k && k <= reflect.Int64:
		return goInt8 + width, value.Bigint
	case reflect.Uint <= k && k <= reflect.Uint64:
		return goUint8 + width, value.Bigint
	case k == reflect.Float32:
		return goFloat32, value.Double
	case k == reflect.Float64:
		return goFloat64, value.Double
	case k == reflect.String:
		return goString, value.Text
	case k == reflect.Slice && t.Elem().Kind() == reflect.Uint8:
		return goBytes, value.Text
	case k != reflect.Struct:
	case t == reflect.TypeFor[time.Time]() || t.ConvertibleTo(reflect.TypeFor[time.Time]()):
		return goTime, value.Timestamp
	case t.ConvertibleTo(reflect.TypeFor[decimal.Decimal]()) && decimalIsAsExpected():
		return goDecimal, value.Decimal
	}
	return opaque, value.Null
}

// decimalIsAsExpected guards against a release of Go or of the library that changes the layout.
var decimalIsAsExpected = sync.OnceValue(func() bool {
	same := func(t, mirror reflect.Type) bool {
		return t.NumField() == 2 && t.Size() == mirror.Size() &&
			t.Field(0).Type.Kind() == mirror.Field(0).Type.Kind() && t.Field(1).Type.ConvertibleTo(mirror.Field(1).Type)
	}
	t := reflect.TypeFor[decimal.Decimal]()
	return same(t, reflect.TypeFor[bigDecimal]()) && t.Field(0).Type == reflect.TypeFor[*big.Int]() &&
		same(reflect.TypeFor[big.Int](), reflect.TypeFor[bigInt]())
})
