package row

import (
	"fmt"
	"math"
	"strconv"
	"time"

	"github.com/wherec/wherec/planner/value"
)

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

// Convert returns the value of x as a database/sql driver gives it.
func (f *Field) Convert(x any) (value.Value, error) {
	if t, ok := x.(time.Time); ok && f.Type == value.Date { // a driver gives midnight in its own zone
		_, offset := t.Zone()
		return f.convert(value.OfTime(t.Add(time.Duration(offset) * time.Second)))
	}
	v, err := f.of(x)
	if err != nil || f.types()>>v.Type()&1 != 0 {
		return v, err
	}
	return f.convert(v)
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
	switch {
	case t == value.Boolean && len(text) == 1 && text[0] <= 1: // MySQL's BIT(1)
		return value.OfBool(text[0] == 1)
	case t == value.Boolean:
		if b, err := strconv.ParseBool(text); err == nil {
			return value.OfBool(b)
		}
	case t.IsTime():
		if v, ok := value.ParseTime(text); ok {
			return v
		}
	case t == value.Double:
		if x, err := strconv.ParseFloat(text, 64); err == nil && x == x {
			return value.OfFloat(x)
		}
	case t.IsNumber():
		if v, ok := value.ParseNumber(text); ok {
			return v
		}
	}
	return value.OfText(text)
}

func (f *Field) misfit(v value.Value) (value.Value, error) {
	return value.Value{}, fmt.Errorf("column %q holds the %s %.40q, but the schema says %s", f.Name, v.Type(), v.String(), f.Type)
}
