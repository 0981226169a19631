package row

import (
	"math/big"
	"math/bits"
	"reflect"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/shopspring/decimal"

	"github.com/wherec/wherec/planner/value"
)

// Fields returns the exported fields of a struct type, and those of the structs that it embeds.
// Of two with one name, the less deeply embedded hides the other. A field that has no SQL type
// has type Null, and must not be read.
func Fields(t reflect.Type) []Field {
	type embedded struct {
		reflect.Type
		at    Field
		outer []reflect.Type
	}
	fields := make([]Field, 0, t.NumField())
	for level := []embedded{{Type: t}}; len(level) > 0; {
		var deeper []embedded
		shallower := fields
		for _, e := range level {
			for member := range e.Fields() {
				f := e.at
				f.offset += member.Offset
				f.Name = taggedName(member.Tag)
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

// settle follows pointers and a wrapper such as sql.Null[T], and returns the type within.
func (f *Field) settle(t reflect.Type) reflect.Type {
	const mostPointers = 16 // a type may point to itself
	for ; t.Kind() == reflect.Pointer && len(f.pointers) < mostPointers; t = t.Elem() {
		f.pointers, f.offset = append(slices.Clip(f.pointers), f.offset), 0
	}
	if f.kind, f.Type = kindOf(t); f.Type == value.Null && t.Kind() == reflect.Struct && t.NumField() == 2 {
		if flag := t.Field(1); flag.Name == "Valid" && flag.Type.Kind() == reflect.Bool {
			if f.kind, f.Type = kindOf(t.Field(0).Type); f.Type != value.Null {
				f.valid = int32(flag.Offset)
			}
		}
	}
	return t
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
	return untyped, value.Null
}

// decimalIsAsExpected guards against a release of Go or of the library that changes the layout.
var decimalIsAsExpected = sync.OnceValue(func() bool {
	same := func(t, mirror reflect.Type) bool {
		return t.NumField() == 2 && t.Field(0).Type.Kind() == mirror.Field(0).Type.Kind() && t.Field(1).Type.ConvertibleTo(mirror.Field(1).Type) && t.Size() == mirror.Size()
	}
	t := reflect.TypeFor[decimal.Decimal]()
	return same(t, reflect.TypeFor[bigDecimal]()) && t.Field(0).Type == reflect.TypeFor[*big.Int]() && same(reflect.TypeFor[big.Int](), reflect.TypeFor[bigInt]())
})
