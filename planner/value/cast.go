package value

import (
	"fmt"
	"strconv"
	"strings"
	"unsafe"

	"github.com/shopspring/decimal"

	"github.com/wherec/wherec/internal/op"
	"github.com/wherec/wherec/predicate"
)

// This file holds CAST, which is one operation for each type that it may name.

var castFunctions = []definition{
	{
		Code: op.Cast, Name: "CAST", Params: []Param{AnyParam},
		Qualify: qualifyCast, Qualifiers: []string{"UNSIGNED", "DECIMAL(12,2)", "CHAR(3)", "TIMESTAMP(2)"},
	},
	plainCast(Boolean), plainCast(Bigint), plainCast(Double), plainCast(Text), plainCast(Date), plainCast(Timestamp),
}

func cast(code op.Code, qualifier string, to Type, convert func(Value) Value) definition {
	d := definition{
		Code: code, Name: "CAST", Qualifier: qualifier, Family: "cast",
		Params: []Param{AnyParam}, Result: to,
		Values: func(a []Value) Value { return convert(a[0]) },
		Layout: op.Layout{Form: op.CastForm},
	}
	if to == Timestamp {
		d.Zone = op.OnEither
	}
	switch {
	case to.IsTime():
		d.Monotonic, d.MonotonicOn = op.InEach, Type.IsTime
	case to.IsNumber() && to != Boolean:
		d.Monotonic, d.MonotonicOn = op.InEach, Type.IsNumber
	}
	return d
}

// plainCast defines the cast to a type that has no size. These are the ones that the planner inserts.
func plainCast(to Type) definition {
	codes := [...]op.Code{
		Boolean: op.ToBoolean, Bigint: op.ToSigned, Double: op.ToDouble,
		Text: op.ToText, Date: op.ToDate, Timestamp: op.ToTimestamp,
	}
	d := cast(codes[to], to.String(), to, conversions[to])
	switch to {
	case Bigint:
		d.Qualifier = "SIGNED"
	case Text:
		d.Append = func(dst []byte, a []Value) ([]byte, bool) { return appendText(dst, a[0]), true }
	}
	return d
}

func qualifyCast(d *definition, target string) (err error) {
	name, sizes, ok := splitType(target)
	t, known := ParseType(name)
	switch {
	case !ok:
		return unknownTarget(target)
	case len(sizes) == 0 && (name == "UNSIGNED" || name == "UNSIGNED INT" || name == "UNSIGNED INTEGER"):
		*d = cast(op.ToUnsigned, "UNSIGNED", Bigint, toUnsigned)
	case t == Decimal && len(sizes) <= 2:
		sizes = append(sizes, []int64{10, 0}[len(sizes):]...)
		*d, err = decimalCast(sizes[0], sizes[1])
	case known && len(sizes) == 0:
		*d = plainCast(t)
	case t == Text && len(sizes) == 1:
		*d = charsCast(sizes[0])
	case t == Timestamp && len(sizes) == 1 && sizes[0] <= 6:
		*d = timestampCast(sizes[0])
	default:
		return unknownTarget(target)
	}
	return err
}

func unknownTarget(target string) error {
	const known = "SIGNED, UNSIGNED, DECIMAL(p,s), DOUBLE, CHAR, CHAR(n), DATE, TIMESTAMP, TIME, INTERVAL or BOOLEAN"
	return fmt.Errorf("cannot CAST to %q: use %s", target, known)
}

// splitType takes apart a type such as DECIMAL(5, 2).
func splitType(target string) (name string, sizes []int64, ok bool) {
	name, list, sized := strings.Cut(target, "(")
	name = strings.TrimSpace(name)
	if !sized {
		return name, nil, true
	}
	list, ok = strings.CutSuffix(list, ")")
	for size := range strings.SplitSeq(list, ",") {
		n, err := strconv.ParseUint(strings.TrimSpace(size), 10, 32)
		sizes, ok = append(sizes, int64(n)), ok && err == nil
	}
	return name, sizes, ok
}

func decimalCast(precision, scale int64) (definition, error) {
	name := fmt.Sprintf("DECIMAL(%d,%d)", precision, scale)
	if precision < 1 || precision > predicate.MaxDigits || scale > precision {
		const message = "cannot CAST to %s: the precision must be from 1 to the limit of %d digits, " +
			"and the scale no greater"
		return definition{}, fmt.Errorf(message, name, predicate.MaxDigits)
	}
	limit := OfDecimal(decimal.New(1, int32(precision-scale)))
	lowLimit := negate(limit)
	d := cast(op.ToDecimal, name, Decimal, func(v Value) Value {
		v = toNumber(v).exact()
		if v.IsNull() {
			return v
		}
		v = round(v, scale, nearest)
		if Compare(v, lowLimit) <= 0 || Compare(v, limit) >= 0 {
			return Value{}
		}
		return asDecimal(v)
	})
	d.Precision, d.Scale = int(precision), int(scale)
	return d, nil
}

func charsCast(length int64) definition {
	d := cast(op.ToChars, fmt.Sprintf("CHAR(%d)", length), Text, func(v Value) Value {
		s := toText(v).Text()
		return OfText(s[:advance(s, length)])
	})
	d.Append = func(dst []byte, a []Value) ([]byte, bool) {
		start := len(dst)
		dst = appendText(dst, a[0])
		whole := unsafe.String(unsafe.SliceData(dst[start:]), len(dst)-start)
		return dst[:start+advance(whole, length)], true
	}
	return d
}

func timestampCast(places int64) definition {
	return cast(op.ToRoundedTimestamp, fmt.Sprintf("TIMESTAMP(%d)", places), Timestamp, func(v Value) Value {
		v = toTimestamp(v)
		if v.IsNull() {
			return v
		}
		days, clock := v.split()
		return timestampAt(days*day + round(OfInt(clock), places-6, nearest).n)
	})
}
