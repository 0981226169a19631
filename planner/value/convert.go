package value

import (
	"math"
	"strings"
	"unsafe"

	"github.com/wherec/wherec/internal/arith"
)

// This file converts a value of any type to each other. One that does not fit becomes NULL.

// conversions holds the cast to each type that has no size.
var conversions = [...]func(Value) Value{
	Null: func(v Value) Value { return v }, Boolean: toBoolean, Bigint: toSigned, Decimal: toDecimal,
	Double: toDouble, Text: toText, Date: toDate, Timestamp: toTimestamp,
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
	if v.tag.typ == Timestamp && inCalendar(v) { // or 59.7 would be the second 60
		days, clock := v.split()
		v = timestampAt(days*day + (clock+second/2)/second*second)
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
	return asDecimal(v.ended())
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

// appendText appends what toText returns.
func appendText(dst []byte, v Value) []byte {
	if v.tag.typ == Boolean {
		return append(dst, "01"[v.n])
	}
	return v.Append(dst)
}

// toTime also reads what MySQL users write: 2024/02/29, 20240229 and 20240229123000.
func toTime(v Value) Value {
	if !v.tag.typ.IsTime() {
		v = readTime(v)
	}
	if !inCalendar(v) {
		return Value{}
	}
	return v
}

func readTime(v Value) Value {
	var digits, spelled [48]byte // which is longer than any time
	s := strings.TrimSpace(v.Text())
	switch {
	case v.tag.typ.IsNumber() && v.Float() >= 1e7 && v.Float() < 1e14:
		text := v.Append(digits[:0])
		s = unsafe.String(&text[0], len(text))
	case len(s) < len("20240229") || len(s) > len(spelled):
		return Value{}
	}
	iso, separators := spelled[:0], ""
	whole, _, _ := strings.Cut(s, ".")
	if (len(whole) == 8 || len(whole) == 14) && strings.Trim(whole, "0123456789") == "" {
		iso, s, separators = append(iso, s[:4]...), s[4:], "-- ::"[:len(whole)/2-2]
	}
	for i := range len(separators) {
		iso, s = append(append(iso, separators[i]), s[:2]...), s[2:]
	}
	for i := range min(len(s), len(spelled)-len(iso)) {
		iso = append(iso, s[i])
		if s[i] == '/' {
			iso[len(iso)-1] = '-'
		}
	}
	v, _ = ParseTime(unsafe.String(&iso[0], len(iso)))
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
	if micros, ok := arith.Mul(v.n, day); ok {
		return OfTimestamp(micros)
	}
	return Value{}
}
