package row

import (
	"math"
	"unsafe"

	"github.com/wherec/wherec/exec/internal/kernel"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
)

// A number computes a row's value as the ratio n/d of two float64s. A DOUBLE has d = 1. An exact
// number has whole n and d, and float64 arithmetic on those is exact up to 2^53, so sums, products
// and quotients need no common scale. Whatever uses n or d checks that it was within that limit.
//
// n is NaN for NULL. d is NaN too if the value is lost, and a test must be unsure.
type number func(row unsafe.Pointer) (n, d float64)

// exactLimit is the largest product that numbers go on with: the sum of two is still exact.
const exactLimit = 1 << 52

func tooLarge(x, y float64) bool { return x*x+y*y >= exactLimit*exactLimit }

func lost() (n, d float64) { return math.NaN(), math.NaN() }

// tens holds 10^max(i-32, 0).
var tens = func() (t [64]float64) {
	for i := range t {
		t[i] = math.Pow10(max(i-32, 0))
	}
	return t
}()

func (b *builder) constant(v value.Value) (n, d float64) {
	switch v.Type() {
	case value.Null:
		return math.NaN(), 1
	case value.Double:
		return v.Float(), 1
	}
	units, scale, ok := v.Scaled()
	b.need(ok && -2*exactLimit < units && units < 2*exactLimit)
	return float64(units), tens[32+scale]
}

func (b *builder) number(x *planner.Node) number {
	if !b.need(x.Type != value.Text) {
		return nil
	}
	b.cost++
	switch op := x.Op(); {
	case x.IsColumn():
		return b.load(x, identity)
	case x.IsConstant():
		n, d := b.constant(x.Value)
		return func(unsafe.Pointer) (_, _ float64) { return n, d }
	case op == "CAST" && x.Args[0].Type == value.Boolean && x.Func.Qualifier() == "SIGNED":
		return b.number(x.Args[0])
	case op == "CAST" && x.Type == value.Double && x.Args[0].Type.IsExact():
		return toDouble(b.number(x.Args[0]))
	case op == "NEG", op == "ABS":
		return withSign(b.number(x.Args[0]), op == "ABS")
	case op == "CASE" && x.Type != value.Boolean:
		return b.choice(x.Args)
	case op == "COALESCE":
		return b.coalesce(x.Args)
	case op == "YEAR", op == "MONTH", op == "DAY":
		b.cost += maxCheap / 2
		return datePart(op, b.number(x.Args[0]), x.Args[0].Type)
	case !b.need(len(x.Args) == 2 && len(op) == 1):
		return nil
	case x.Type == value.Double:
		return b.doubles(op[0], b.number(x.Args[0]), b.number(x.Args[1]))
	}
	if column, l, ok := b.linear(x); ok {
		return b.load(column, l)
	}
	return b.exact(x.Op()[0], b.number(x.Args[0]), b.number(x.Args[1]))
}

// A line turns x into (times*x + plus) / over as it is loaded.
type line struct{ times, plus, over float64 }

var identity = line{1, 0, 1}

// linear reports whether x is the sum, difference or product of a column and a constant.
func (b *builder) linear(x *planner.Node) (column *planner.Node, l line, ok bool) {
	column, k, sign := x.Args[0], x.Args[1], 1.0
	if column.IsConstant() {
		column, k, sign = k, column, -1
	}
	if !column.IsColumn() || !k.IsConstant() || k.Value.IsNull() {
		return nil, l, false
	}
	switch n, d := b.constant(k.Value); x.Op() {
	case "+":
		return column, line{d, n, d}, true
	case "-":
		return column, line{sign * d, -sign * n, d}, true
	case "*":
		return column, line{n, 0, d}, true
	}
	return nil, l, false
}

func (l line) apply(n, d float64) (_, _ float64) {
	x, y := n*l.times, d*l.plus
	if tooLarge(x, y) {
		return lost()
	}
	return x + y, d * l.over
}

func (b *builder) exact(op byte, left, right number) number {
	switch op {
	case '*':
		return func(row unsafe.Pointer) (_, _ float64) {
			a, b := left(row)
			c, d := right(row)
			if a, b = a*c, b*d; tooLarge(a, b) {
				return lost()
			}
			return a, b
		}
	case '+', '-':
		sign := 1 - 2*float64(bit(op == '-'))
		return func(row unsafe.Pointer) (_, _ float64) {
			a, b := left(row)
			c, d := right(row)
			if a, c = a*d, c*b; tooLarge(a, c) || b*d > exactLimit {
				return lost()
			}
			return a + sign*c, b * d
		}
	}
	b.need(op == '/' || op == '%')
	return func(row unsafe.Pointer) (_, _ float64) {
		a, b := left(row)
		c, d := right(row)
		switch x, y := a*d, c*b; {
		case y == 0 || x+y != x+y:
			return math.NaN(), b * d
		case tooLarge(x, y) || b*d > exactLimit:
			return lost()
		case op == '%':
			return x - float64(int64(x/y))*y, b * d
		default:
			return x * math.Copysign(1, y), math.Abs(y)
		}
	}
}

func (b *builder) doubles(op byte, left, right number) number {
	b.need(op == '+' || op == '-' || op == '*' || op == '/')
	return func(row unsafe.Pointer) (_, _ float64) {
		x, b := left(row)
		switch y, d := right(row); {
		case op == '*':
			return x * y, b * d
		case op == '+':
			return x + y, b * d
		case op == '-':
			return x - y, b * d
		case y == 0:
			return math.NaN(), b * d
		default:
			return x / y, b * d
		}
	}
}

//go:noinline
func toDouble(x number) number {
	return func(row unsafe.Pointer) (_, _ float64) {
		n, d := x(row)
		if tooLarge(n, d) || d != d {
			return lost()
		}
		return n / d, 1
	}
}

//go:noinline
func withSign(x number, positive bool) number {
	return func(row unsafe.Pointer) (_, _ float64) {
		n, d := x(row)
		if positive {
			return math.Abs(n), d
		}
		return -n, d
	}
}

// choice returns a CASE.
func (b *builder) choice(args []*planner.Node) number {
	if len(args) < 2 {
		return b.number(orNull(args))
	}
	when, then := b.condition(args[0], true), b.number(args[1])
	if b.cost += maxCheap / 4; b.failed {
		return nil
	}
	otherwise := b.choice(args[2:])
	return func(row unsafe.Pointer) (_, _ float64) {
		switch when(row) {
		case no:
			return otherwise(row)
		case yes:
			return then(row)
		}
		return lost()
	}
}

func (b *builder) coalesce(args []*planner.Node) number {
	first := b.number(args[0])
	if len(args) == 1 || b.failed {
		return first
	}
	rest := b.coalesce(args[1:])
	return func(row unsafe.Pointer) (_, _ float64) {
		if n, d := first(row); n == n || d != d {
			return n, d
		}
		return rest(row)
	}
}

//go:noinline
func datePart(name string, x number, t value.Type) number {
	op := kernel.Year
	switch name {
	case "MONTH":
		op = kernel.Month
	case "DAY":
		op = kernel.Day
	}
	return func(row unsafe.Pointer) (_, _ float64) {
		n, d := x(row)
		days := n
		if t == value.Timestamp {
			days = math.Floor(n / 86400e6)
		}
		switch {
		case n != n:
			return n, d
		case tooLarge(n, d) || days < kernel.FirstDay || days > kernel.LastDay:
			return lost()
		}
		return float64(kernel.PartOfDate(op, int32(days))), d
	}
}
