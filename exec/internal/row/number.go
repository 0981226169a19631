package row

import (
	"math"
	"unsafe"

	"github.com/wherec/wherec/exec/internal/kernel"
	"github.com/wherec/wherec/internal/op"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
)

// This file holds the functions that compute numbers, dates and times without boxing them.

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

// unary is the path for a function of one number.
func unary(of func(x number) number) func(*builder, *planner.Node) number {
	return func(b *builder, n *planner.Node) number { return of(b.number(n.Args[0])) }
}

// arithmetic is the path for an operator, given its form for exact numbers and any for DOUBLEs.
func arithmetic(onExact, onDoubles func(left, right number) number) func(*builder, *planner.Node) number {
	return func(b *builder, n *planner.Node) number {
		if n.Type == value.Double {
			if !b.need(onDoubles != nil) {
				return nil
			}
			return onDoubles(b.number(n.Args[0]), b.number(n.Args[1]))
		}
		if column, l, ok := b.linear(n); ok {
			return b.load(column, l)
		}
		return onExact(b.number(n.Args[0]), b.number(n.Args[1]))
	}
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
	n, d := b.constant(k.Value)
	switch codeOf(x) {
	case op.Add:
		return column, line{d, n, d}, true
	case op.Subtract:
		return column, line{sign * d, -sign * n, d}, true
	case op.Multiply:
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

func exactProduct(left, right number) number {
	return func(row unsafe.Pointer) (_, _ float64) {
		a, b := left(row)
		c, d := right(row)
		if tooLarge(a*c, b*d) {
			return lost()
		}
		return a * c, b * d
	}
}

func exactSum(left, right number) number        { return signedSum(left, right, 1) }
func exactDifference(left, right number) number { return signedSum(left, right, -1) }

//go:noinline
func signedSum(left, right number, sign float64) number {
	return func(row unsafe.Pointer) (_, _ float64) {
		a, b := left(row)
		c, d := right(row)
		x, y := a*d, c*b
		if tooLarge(x, y) || b*d > exactLimit {
			return sumOverGreater(a, b, sign*c, d)
		}
		return x + sign*y, b * d
	}
}

// sumOverGreater returns a/b + c/d over the greater denominator, if the other divides it, as among decimals.
func sumOverGreater(a, b, c, d float64) (_, _ float64) {
	if b < d {
		a, b, c, d = c, d, a, b
	}
	times := math.Floor(b / d)
	if times*d != b || b > exactLimit || tooLarge(a, c*times) {
		return lost()
	}
	return a + c*times, b
}

func exactQuotient(left, right number) number  { return division(left, right, false) }
func exactRemainder(left, right number) number { return division(left, right, true) }

//go:noinline
func division(left, right number, remainder bool) number {
	return func(row unsafe.Pointer) (_, _ float64) {
		a, b := left(row)
		c, d := right(row)
		x, y := a*d, c*b
		switch {
		case y == 0 || x+y != x+y:
			return math.NaN(), b * d
		case tooLarge(x, y) || b*d > exactLimit:
			return lost()
		case remainder:
			return x - float64(int64(x/y))*y, b * d
		}
		return x * math.Copysign(1, y), math.Abs(y)
	}
}

func floatSum(left, right number) number {
	return func(row unsafe.Pointer) (_, _ float64) {
		x, b := left(row)
		y, d := right(row)
		return x + y, b * d
	}
}

func floatDifference(left, right number) number {
	return func(row unsafe.Pointer) (_, _ float64) {
		x, b := left(row)
		y, d := right(row)
		return x - y, b * d
	}
}

func floatProduct(left, right number) number {
	return func(row unsafe.Pointer) (_, _ float64) {
		x, b := left(row)
		y, d := right(row)
		return x * y, b * d
	}
}

func floatQuotient(left, right number) number {
	return func(row unsafe.Pointer) (_, _ float64) {
		x, b := left(row)
		y, d := right(row)
		if y == 0 {
			return math.NaN(), b * d
		}
		return x / y, b * d
	}
}

func negation(x number) number {
	return func(row unsafe.Pointer) (_, _ float64) {
		n, d := x(row)
		return -n, d
	}
}

func absolute(x number) number {
	return func(row unsafe.Pointer) (_, _ float64) {
		n, d := x(row)
		return math.Abs(n), d
	}
}

func (b *builder) truthAsNumber(n *planner.Node) number {
	b.need(n.Args[0].Type == value.Boolean)
	return b.number(n.Args[0])
}

func (b *builder) exactAsDouble(n *planner.Node) number {
	b.need(n.Args[0].Type.IsExact())
	x := b.number(n.Args[0])
	return func(row unsafe.Pointer) (_, _ float64) {
		n, d := x(row)
		if tooLarge(n, d) || d != d {
			return lost()
		}
		return n/d + 0, 1 // an exact zero has no sign
	}
}

func (b *builder) caseOfNumbers(n *planner.Node) number { return b.choice(n.Args) }

// choice returns a CASE.
func (b *builder) choice(args []*planner.Node) number {
	if len(args) < 2 {
		return b.number(orNull(args))
	}
	when, then := b.condition(args[0], true), b.number(args[1])
	b.cost += maxCheap / 4
	if b.failed {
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

func (b *builder) coalesce(n *planner.Node) number { return b.firstKnown(n.Args) }

func (b *builder) firstKnown(args []*planner.Node) number {
	first := b.number(args[0])
	if len(args) == 1 || b.failed {
		return first
	}
	rest := b.firstKnown(args[1:])
	return func(row unsafe.Pointer) (_, _ float64) {
		if n, d := first(row); n == n || d != d {
			return n, d
		}
		return rest(row)
	}
}

// datePart is the path for the year, the month or the day.
func datePart(part kernel.Op) func(*builder, *planner.Node) number {
	return func(b *builder, n *planner.Node) number {
		b.cost += maxCheap / 2
		return partOfDate(part, b.number(n.Args[0]), n.Args[0].Type)
	}
}

//go:noinline
func partOfDate(part kernel.Op, x number, t value.Type) number {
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
		return float64(kernel.PartOfDate(part, int32(days))), d
	}
}
