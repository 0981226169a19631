package planner

import (
	"math"

	"github.com/wherec/wherec/internal/op"
	"github.com/wherec/wherec/planner/value"
)

// This file derives bands from a bound on a distance. If dx² + dy² <= r², then neither |dx| nor |dy|
// is above r, and so for any sum of parts that cannot be negative. The bands are a little wider than
// that, so that no rounding can lose a row, and the term still runs on the pairs that they find.

// The widening of a radius: a part of itself, and more than any number whose square underflows.
const relativeSlack, absoluteSlack = 1e-9, 1e-150

// maxDistance bounds the nodes in a comparison that is searched for a distance.
const maxDistance = 256

// distance returns the links that follow from "x op y", if one side is a distance that the other bounds.
func (b *queryBinder) distance(t *term, x *Node, code op.Code, y *Node) (links []link) {
	if holds(code).Has(op.Above) || code == op.Equal && len(uncast(y).Args) > len(uncast(x).Args) {
		x, y = y, x
	}
	if !x.Type.IsNumber() || x.size+y.size > maxDistance || t.node.CanFail() || b.Verbatim {
		return nil
	}
	if isNonNegative(x) {
		links = b.within(t, x, b.widen(b.double(y), 1), false)
	}
	t.inexact = t.inexact || links != nil
	return links
}

// isNonNegative reports whether n plainly cannot be below zero.
func isNonNegative(n *Node) bool {
	switch n = uncast(n); n.code() {
	case op.Abs:
		return true
	case op.Add, op.Multiply, op.Divide:
		return isSquare(n) || isNonNegative(n.Args[0]) && isNonNegative(n.Args[1])
	}
	return isSquare(n) || isRoot(n) || isNonNullConstant(n) && value.Compare(n.Value, value.OfInt(0)) >= 0
}

func isSquare(n *Node) bool {
	return n.code() == op.Multiply && n.Args[0].same(n.Args[1]) || n.code() == op.Pow && isNumber(n.Args[1], 2)
}

func isRoot(n *Node) bool {
	return n.code() == op.Sqrt || n.code() == op.Pow && isNumber(n.Args[1], 0.5)
}

// within returns the links that follow from "|n| <= radius", or if n is under a root, from "|n| <= radius²".
func (b *queryBinder) within(t *term, n, radius *Node, underRoot bool) []link {
	scaled := func(operand *Node, factor float64) []link {
		factor = math.Abs(factor)
		if underRoot {
			factor = math.Sqrt(factor)
		}
		return b.within(t, operand, b.widen(radius, factor), underRoot)
	}
	n = uncast(n)
	switch code := n.code(); {
	case b.tablesOf(n).sole() >= 0 || len(n.Args) == 0 || radius.isNull():
		return nil
	case code == op.Abs || code == op.Negate:
		return b.within(t, n.Args[0], radius, underRoot)
	case isRoot(n) && !underRoot:
		return b.within(t, n.Args[0], radius, true)
	case isSquare(n) && underRoot:
		return b.within(t, n.Args[0], radius, false)
	case isSquare(n):
		return b.within(t, n.Args[0], b.build(op.Sqrt, radius.Span, radius), false)
	case code == op.Add && isNonNegative(n):
		return append(b.within(t, n.Args[0], radius, underRoot), b.within(t, n.Args[1], radius, underRoot)...)
	case code == op.Multiply && isFactor(n.Args[0]):
		return scaled(n.Args[1], 1/n.Args[0].Value.Float())
	case code == op.Multiply && isFactor(n.Args[1]):
		return scaled(n.Args[0], 1/n.Args[1].Value.Float())
	case code == op.Divide && isFactor(n.Args[1]):
		return scaled(n.Args[0], n.Args[1].Value.Float())
	case underRoot:
		return nil
	}
	return b.difference(t, n, radius)
}

// difference returns the links that follow from "|side| <= radius", where side is one dimension.
func (b *queryBinder) difference(t *term, side, radius *Node) []link {
	switch {
	case isNonNegative(side): // a product or a quotient, which would only come back here
		return nil
	case side.Type.IsExact() && radius.IsConstant() && math.Abs(radius.Value.Float()) < 1e15:
		radius = b.constant(roundedUp(radius.Value.Float()), radius.Span)
	case side.code() != op.Subtract:
		return nil
	case side.Type.IsExact() || !radius.IsConstant():
		u, v := b.double(side.Args[0]), b.double(side.Args[1])
		return append(b.around(u, v, radius), b.around(v, u, radius)...)
	}
	return b.band(t, side, op.LessOrEqual, radius)
}

// around returns the links that put a point between a centre less a radius, and the centre plus it.
func (b *queryBinder) around(point, centre, radius *Node) []link {
	at := point.Span.Cover(centre.Span)
	reach := b.plus(radius, b.build(op.Multiply, at, b.build(op.Abs, at, centre), b.float(rounding, at)), false)
	// An infinite centre is made finite on one side, since infinity less infinity is NULL.
	low := b.plus(b.build(op.Least, at, centre, b.float(math.MaxFloat64, at)), reach, true)
	high := b.plus(b.build(op.Greatest, at, centre, b.float(-math.MaxFloat64, at)), reach, false)
	return append(b.sides(point, op.GreaterOrEqual, low), b.sides(point, op.LessOrEqual, high)...)
}

// widen returns a little more than a radius times a factor.
func (b *queryBinder) widen(radius *Node, factor float64) *Node {
	at := radius.Span
	scaled := b.build(op.Multiply, at, radius, b.float(factor*(1+relativeSlack), at))
	return b.plus(scaled, b.float(absoluteSlack, at), false)
}

// roundedUp returns an exact number of few digits that is no less than f.
func roundedUp(f float64) value.Value {
	scale := 9
	for scale > 0 && math.Abs(f)*math.Pow10(scale) >= 1e4 {
		scale--
	}
	return value.OfScaled(int64(math.Floor(f*math.Pow10(scale)))+1, scale)
}

// double converts a number, and unlike cast leaves a constant as it is for its other uses.
func (b *queryBinder) double(n *Node) *Node {
	if n.Type == value.Double {
		return n
	}
	return b.build(op.ToDouble, n.Span, n)
}

// uncast returns the number that n only converts to a DOUBLE, or else n.
func uncast(n *Node) *Node {
	if n.code() == op.ToDouble && n.Args[0].Type.IsNumber() {
		return n.Args[0]
	}
	return n
}

func isNumber(n *Node, f float64) bool { return isNonNullConstant(n) && n.Value.Float() == f }

// isFactor reports whether n is a constant that a radius can be scaled by without leaving the range of a DOUBLE.
func isFactor(n *Node) bool {
	return isNonNullConstant(n) && math.Abs(n.Value.Float()) > 1e-100 && math.Abs(n.Value.Float()) < 1e100
}
