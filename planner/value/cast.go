package value

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/shopspring/decimal"
)

// conversions holds the cast to each type that has no size.
var conversions = [...]func(Value) Value{
	Null: func(v Value) Value { return v }, Boolean: toBoolean, Bigint: toSigned, Decimal: toDecimal,
	Double: toDouble, Text: toText, Date: toDate, Timestamp: toTimestamp,
}

func cast(qualifier string, to Type, convert func(Value) Value) *Function {
	f := strict("CAST", 1, 1, to, func(a []Value) Value { return convert(a[0]) }, AnyParam)
	f.qualifier = qualifier
	return f
}

// The casts that the planner inserts are made once.
var plainCasts = [...]*Function{
	Boolean: cast("BOOLEAN", Boolean, toBoolean), Bigint: cast("SIGNED", Bigint, toSigned),
	Double: cast("DOUBLE", Double, toDouble), Text: cast("TEXT", Text, toText),
	Date: cast("DATE", Date, toDate), Timestamp: cast("TIMESTAMP", Timestamp, toTimestamp),
}

func lookupCast(target string) (*Function, error) {
	name, sizes, ok := splitType(target)
	t, known := ParseType(name)
	switch {
	case !ok:
	case len(sizes) == 0 && (name == "UNSIGNED" || name == "UNSIGNED INT" || name == "UNSIGNED INTEGER"):
		return cast("UNSIGNED", Bigint, toUnsigned), nil
	case t == Decimal && len(sizes) <= 2:
		if len(sizes) == 0 {
			sizes = []int64{10}
		}
		return decimalCast(sizes[0], append(sizes, 0)[1])
	case known && len(sizes) == 0:
		return plainCasts[t], nil
	case t == Text && len(sizes) == 1:
		return cast(fmt.Sprintf("CHAR(%d)", sizes[0]), Text, func(v Value) Value {
			s := toText(v).Text()
			return OfText(s[:advance(s, sizes[0])])
		}), nil
	case t == Timestamp && len(sizes) == 1 && sizes[0] <= 6:
		return cast(fmt.Sprintf("TIMESTAMP(%d)", sizes[0]), Timestamp, func(v Value) Value {
			if v = toTimestamp(v); v.IsNull() {
				return v
			}
			days, clock := v.split()
			return timestampAt(days*day + round(OfInt(clock), sizes[0]-6, nearest).n)
		}), nil
	}
	return nil, fmt.Errorf("cannot CAST to %q: use SIGNED, UNSIGNED, DECIMAL(p,s), DOUBLE, CHAR, CHAR(n), DATE, TIMESTAMP or BOOLEAN", target)
}

// splitType takes apart a type such as DECIMAL(5, 2).
func splitType(target string) (name string, sizes []int64, ok bool) {
	name, list, sized := strings.Cut(target, "(")
	if name = strings.TrimSpace(name); !sized {
		return name, nil, true
	}
	list, ok = strings.CutSuffix(list, ")")
	for size := range strings.SplitSeq(list, ",") {
		n, err := strconv.ParseUint(strings.TrimSpace(size), 10, 32)
		sizes, ok = append(sizes, int64(n)), ok && err == nil
	}
	return name, sizes, ok
}

func decimalCast(precision, scale int64) (*Function, error) {
	name := fmt.Sprintf("DECIMAL(%d,%d)", precision, scale)
	if precision < 1 || precision > literalDigits || scale > precision {
		return nil, fmt.Errorf("cannot CAST to %s: the precision must be from 1 to the limit of %d digits, and the scale no greater", name, literalDigits)
	}
	limit := OfDecimal(decimal.New(1, int32(precision-scale)))
	lowLimit := negate(limit)
	return cast(name, Decimal, func(v Value) Value {
		if v = toNumber(v).exact(); v.IsNull() {
			return v
		}
		if v = round(v, scale, nearest); Compare(v, lowLimit) <= 0 || Compare(v, limit) >= 0 {
			return Value{}
		}
		v.tag.typ = Decimal
		return v
	}), nil
}

// toNumber reads text that is wholly a number, and a time as its digits: 20240229.
func toNumber(v Value) Value {
	switch {
	case v.tag.typ == Text:
		v, _ = ParseNumber(strings.TrimSpace(v.Text()))
	case v.tag.typ.IsTime() && !inCalendar(v):
		return Value{}
	case v.tag.typ.IsTime():
		days, clock := v.split()
		year, month, date := civil(days)
		n := year*1e4 + month*100 + date
		if v.tag.typ == Date {
			return OfInt(n)
		}
		return add(OfInt(n*1e6+clock/hour*1e4+clock/minute%60*100), OfScaled(trimZeros(clock%minute, 6)))
	}
	return v
}

func toBoolean(v Value) Value {
	if s := strings.TrimSpace(v.Text()); strings.EqualFold(s, "true") || strings.EqualFold(s, "false") {
		return OfBool(len(s) == len("true"))
	}
	return not(not(toNumber(v)))
}

// toInteger rounds a number, but cuts the fraction from text, as MySQL does.
func toInteger(v Value) Value {
	if v.tag.typ == Text {
		return whole(toNumber(v).exact(), towardZero)
	}
	return toNumber(v).integer()
}

func toSigned(v Value) Value {
	if v = toInteger(v); v.tag.typ != Bigint {
		return Value{}
	}
	return v
}

func toUnsigned(v Value) Value {
	if v = toInteger(v); v.sign() < 0 || v.ptr != nil && Compare(v, ofUint(math.MaxUint64)) > 0 {
		return Value{}
	}
	return v
}

// toDecimal ends a quotient's digits.
func toDecimal(v Value) Value {
	if v = toNumber(v).exact(); v.IsNull() {
		return v
	}
	if n, scale, ok := v.Scaled(); ok {
		return OfScaled(n, scale)
	}
	return OfDecimal(v.Decimal())
}

func toDouble(v Value) Value {
	if v = toNumber(v); v.IsNull() {
		return v
	}
	return OfFloat(v.Float())
}

func toText(v Value) Value {
	if v.tag.typ == Boolean {
		return OfText("01"[v.n : v.n+1])
	}
	return OfText(v.String())
}

// toTime also reads what MySQL users write: 2024/02/29, 20240229 and 20240229123000.
func toTime(v Value) Value {
	if !v.tag.typ.IsTime() {
		s := strings.Replace(strings.TrimSpace(v.String()), "/", "-", 2)
		if digits, _, _ := strings.Cut(s, "."); strings.Trim(digits, "0123456789") == "" {
			switch len(digits) {
			case 8:
				s = s[:4] + "-" + s[4:6] + "-" + s[6:]
			case 14:
				s = s[:4] + "-" + s[4:6] + "-" + s[6:8] + " " + s[8:10] + ":" + s[10:12] + ":" + s[12:]
			}
		}
		v, _ = ParseTime(s)
	}
	if !inCalendar(v) {
		return Value{}
	}
	return v
}

func toDate(v Value) Value {
	if v = toTime(v); v.tag.typ == Timestamp {
		days, _ := v.split()
		return OfDate(days)
	}
	return v
}

// toTimestamp reaches outside the calendar, so that a far date still compares with a timestamp.
func toTimestamp(v Value) Value {
	if !v.tag.typ.IsTime() {
		v = toTime(v)
	}
	if v.tag.typ != Date {
		return v
	}
	if micros, ok := mul64(v.n, day); ok {
		return OfTimestamp(micros)
	}
	return Value{}
}
