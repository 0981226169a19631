package value

import (
	"bytes"
	"math"
	"strconv"
	"strings"

	"github.com/wherec/wherec/internal/arith"
	"github.com/wherec/wherec/internal/decimaltext"
	"github.com/wherec/wherec/predicate"
)

// String returns v in its shortest form: 3.5, 512, TRUE, 2024-02-29, NULL. Text is not quoted.
func (v Value) String() string {
	if v.tag.typ == Text {
		return strings.Clone(v.Text()) // a vector's memory may be used again
	}
	return string(v.Append(make([]byte, 0, 32)))
}

// Append appends what [Value.String] returns.
func (v Value) Append(b []byte) []byte {
	switch v.tag.typ {
	case Null:
		return append(b, "NULL"...)
	case Boolean:
		return append(b, [...]string{"FALSE", "TRUE"}[v.n]...)
	case Double:
		return appendFloat(b, v.Float())
	case Text:
		return append(b, v.Text()...)
	case Date:
		return v.Time().AppendFormat(b, "2006-01-02")
	case Timestamp:
		return v.Time().AppendFormat(b, "2006-01-02 15:04:05.999999")
	}
	if v.ptr == nil {
		v = v.ended() // which spares most quotients a fraction
	}
	if n, scale, ok := v.Scaled(); ok {
		return appendScaled(b, n, scale)
	}
	if v.isWide() {
		return appendWide(b, v)
	}
	return append(b, decimaltext.Shortest(v.Decimal())...)
}

func trimZeros(n int64, scale int) (int64, int) {
	for scale > 0 && n%10 == 0 {
		n, scale = n/10, scale-1
	}
	return n, scale
}

func appendScaled(b []byte, n int64, scale int) []byte {
	if n, scale = trimZeros(n, scale); scale == 0 {
		return strconv.AppendInt(b, n, 10)
	}
	if n < 0 {
		b = append(b, '-')
	}
	unit := uint64(arith.Pow10(scale))
	b = strconv.AppendUint(b, arith.Magnitude(n)/unit, 10)
	point := len(b)
	b = strconv.AppendUint(b, unit+arith.Magnitude(n)%unit, 10) // the leading 1 keeps the zeros after it
	b[point] = '.'
	return b
}

// appendFloat uses an exponent where MySQL does.
func appendFloat(b []byte, f float64) []byte {
	switch size := math.Abs(f); {
	case f == 0:
		return append(b, '0')
	case math.IsInf(f, 1):
		return append(b, "Infinity"...)
	case math.IsInf(f, -1):
		return append(b, "-Infinity"...)
	case 1e-15 <= size && size < 1e15 || f != math.Trunc(f) && size > 1:
		return strconv.AppendFloat(b, f, 'f', -1, 64)
	}
	b = strconv.AppendFloat(b, f, 'e', -1, 64)
	if e := bytes.LastIndexByte(b, 'e') + 1; b[e] == '+' {
		b = append(b[:e], b[e+1:]...)
	}
	return b
}

// SQL returns text in the standard grammar that evaluates to v, with v's type, and that may
// stand wherever an operand can.
func (v Value) SQL() string {
	switch t := v.tag.typ; {
	case t == Text:
		return "'" + strings.ReplaceAll(v.Text(), "'", "''") + "'"
	case t.IsTime():
		return t.String() + " '" + v.String() + "'"
	case t == Null || t == Boolean:
		return v.String()
	case t == Bigint && v.n == math.MinInt64:
		return "(-9223372036854775807 - 1)"
	case t == Double && v.n < 0, t != Double && v.sign() < 0:
		return "(-" + negation([]Value{v}).SQL() + ")"
	case t == Bigint:
		return v.String()
	case t == Double && math.IsInf(v.Float(), 0):
		return "(1e308 * 1e1)"
	case t == Double && strings.Contains(v.String(), "e"):
		return v.String()
	case t == Double:
		return v.String() + "e0"
	}
	f := v.fraction()
	if !f.ends() {
		return "(" + literal(decimaltext.Shortest(f.num)) + " / " + literal(f.den.String()) + ")"
	}
	s := decimaltext.Shortest(f.num)
	if n, scale, ok := v.Scaled(); ok && n%arith.Pow10(scale) == 0 {
		s += ".0" // or it would come back as a BIGINT
	}
	return literal(s)
}

// literal spells an unsigned decimal, as arithmetic on shorter ones if it has too many digits.
func literal(s string) string {
	integer, places, _ := strings.Cut(s, ".")
	switch half := len(s) / 2; {
	case len(integer)+len(places) <= predicate.MaxDigits:
		return s
	case places != "":
		return "(" + literal(strings.TrimLeft(integer+places, "0")) + shift(" / ", len(places)) + ")"
	default:
		return "(" + literal(s[:half]) + shift(" * ", len(s)-half) + " + " + literal(s[half:]) + ")"
	}
}

// shift spells multiplication or division by 10^places.
func shift(op string, places int) string {
	const step = predicate.MaxDigits - 1
	return strings.Repeat(op+"1"+strings.Repeat("0", step), places/step) + op + "1" + strings.Repeat("0", places%step)
}
