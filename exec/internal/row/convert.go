package row

import (
	"fmt"
	"math"
	"strconv"

	"github.com/wherec/wherec/internal/builtin"
	"github.com/wherec/wherec/internal/op"
	"github.com/wherec/wherec/internal/param"
	"github.com/wherec/wherec/internal/textvalue"
	"github.com/wherec/wherec/planner/value"
)

// This file converts a caller's value to the type of its column.

// Check returns a typed row's value, or an error if it does not fit the field.
func (f *Field) Check(v value.Value) (value.Value, error) {
	if f.types()>>v.Type()&1 != 0 {
		return v, nil
	}
	if f.Loose || v.Type().IsExact() && f.Type.IsExact() {
		return f.convert(v)
	}
	return f.misfit(v)
}

// Convert returns the value of x as a database/sql driver or encoding/json gives it.
func (f *Field) Convert(x any) (value.Value, error) {
	switch x := x.(type) {
	case nil:
		return value.Value{}, nil
	case string:
		if f.Type == value.Text {
			return value.OfText(x), nil
		}
	case int:
		if f.Type.IsExact() {
			return value.OfInt(int64(x)), nil
		}
	case int64:
		if f.Type.IsExact() {
			return value.OfInt(x), nil
		}
	case float64:
		if f.Type == value.Double {
			return value.OfFloat(x), nil
		}
		if n := int64(x); f.Type.IsExact() && float64(n) == x && math.Abs(x) < exactFloats {
			return value.OfInt(n), nil
		}
		if f.Type != value.Decimal {
			break
		}
		if units, scale, ok := fewDigits(x); ok {
			return value.OfScaled(int64(units), scale), nil
		}
		if size := math.Abs(x); 0.01 <= size && size < exactFloats {
			return shortestDigits(x), nil
		}
	case bool:
		if f.Type == value.Boolean {
			return value.OfBool(x), nil
		}
	}
	return f.convertAny(x)
}

// exactFloats bounds the digits of which no two have the same float. So any that give a float are its shortest.
const exactFloats = 1e15

// fewDigits returns a float as units / 10^scale, if it has as few decimals as most that people write.
func fewDigits(x float64) (units float64, scale int, ok bool) {
	for scale = 2; scale <= 8; scale += 2 {
		ten := tens[32+scale]
		units = math.RoundToEven(x * ten)
		if units/ten == x {
			return units, scale, math.Abs(units) < exactFloats
		}
	}
	return 0, 0, false
}

// shortestDigits returns a float whose digits fit in 64 bits, as a DECIMAL.
func shortestDigits(x float64) value.Value {
	var room [24]byte
	var units int64
	text := strconv.AppendFloat(room[:0], math.Abs(x), 'f', -1, 64)
	scale := 0
	for i, c := range text {
		if c == '.' {
			scale = len(text) - 1 - i
		} else {
			units = units*10 + int64(c-'0')
		}
	}
	if x < 0 {
		units = -units
	}
	return value.OfScaled(units, scale)
}

func (f *Field) convertAny(x any) (value.Value, error) {
	if f.List || f.Type == value.Null { // spare a list or a map the error that value.Of would make
		if _, isMap := x.(map[string]any); isMap && f.Loose && !f.List || isList(x) {
			return f.convertCompound(x, nil)
		}
	}
	v, err := f.of(x)
	switch {
	case err != nil:
		return f.convertCompound(x, err)
	case f.types()>>v.Type()&1 != 0:
		return v, nil
	case f.Type == value.Date && v.Type() == value.Timestamp:
		if day, isMidnight := param.Day(x); isMidnight {
			return day, nil
		}
		if _, isValue := x.(value.Value); !isValue {
			return f.misfit(v)
		}
	}
	return f.convert(v)
}

func isList(x any) bool {
	_, ok := param.List(x)
	return ok
}

// convert changes a value to the field's type, provided that nothing is lost.
func (f *Field) convert(given value.Value) (value.Value, error) {
	const day = 24 * 60 * 60 * 1e6
	v := given
	if v.Type() == value.Text {
		v = parse(v.Text(), f.Type)
	}
	n, scale, scaled := v.Scaled()
	switch t := v.Type(); {
	case t == f.Type:
		return v, nil
	case f.untyped && f.Type == value.Text:
		return builtin.Function(op.ToText).Call([]value.Value{v})
	case t == value.Bigint && f.Type == value.Boolean && uint64(n) <= 1:
		return value.OfBool(n == 1), nil
	case t.IsExact() && f.Type == value.Double:
		return value.OfFloat(v.Float()), nil
	case t.IsExact() && f.Type.IsExact():
		if f.Type == value.Decimal || f.Loose || scaled && n%int64(tens[32+scale]) == 0 || v.Decimal().IsInteger() {
			return v, nil
		}
	case t == value.Double && f.Type.IsExact() && !math.IsInf(v.Float(), 0):
		return f.convert(value.OfDecimal(v.Decimal()))
	case t == value.Date && f.Type == value.Timestamp && max(n, -n) < math.MaxInt64/int64(day):
		return value.OfTimestamp(n * day), nil
	case t == value.Timestamp && f.Type == value.Date && n%day == 0:
		return value.OfDate(n / day), nil
	}
	return f.misfit(given)
}

// parse returns the text itself if it is not wholly a value of t's kind.
func parse(text string, t value.Type) value.Value {
	if t == value.Boolean && len(text) == 1 && text[0] <= 1 { // MySQL's BIT(1)
		return value.OfBool(text[0] == 1)
	}
	if v, ok := textvalue.Parse(text, t); ok {
		return v
	}
	return value.OfText(text)
}

func (f *Field) misfit(v value.Value) (value.Value, error) {
	need := "the schema says"
	if f.untyped {
		need = "the predicate needs"
	}
	return f.fault(fmt.Errorf("holds the %s %.40q, but %s %s", v.Type(), v.String(), need, f.Type))
}
