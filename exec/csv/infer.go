package csv

import (
	"cmp"

	"github.com/wherec/wherec/planner/value"
)

// This file infers a column's type from its sample.

// majority returns the kind of most of the cells, or else text.
func (s *sample) majority() cellKind {
	total := s.total()
	for kind := booleanCell; kind < cellKinds; kind++ {
		if n := s.counts[kind]; 2*n > total || kind == dateCell && n > 0 && 2*n == total {
			return kind
		}
	}
	return textCell
}

// An inference is all that a plan takes from a sample.
type inference struct {
	typ, resembles value.Type // what fits every cell, and what fits most
	padded         bool       // they are all numbers, and text only because some look like codes
	clocks         bool       // most are times of day
	unit           string
	stray          string // a cell that is not like most
}

func (s *sample) infer() inference {
	if s.total() == 0 {
		return inference{}
	}
	kind := s.majority()
	x := inference{typ: value.Text, resembles: s.typeOf(kind), clocks: kind == clockCell}
	if kind == textCell {
		if s.answers > 0 && s.truths+s.counts[booleanCell] == s.total() {
			x.resembles = value.Boolean
		}
		return x
	}
	uniform := s.counts[kind] == s.total()
	if kind == numberCell {
		x.padded, x.unit, x.stray = uniform && s.has(hasCode), s.unit(), s.units[1].example
	}
	if kind != booleanCell || s.counts[kind]+s.truths < s.total() {
		for other, example := range s.examples {
			if cellKind(other) != kind {
				x.stray = cmp.Or(x.stray, example)
			}
		}
	}
	if uniform && !s.has(hasCode|hasShortYear|hasAmount|hasQuotedValue) {
		x.typ = x.resembles
	}
	return x
}

func (s *sample) typeOf(kind cellKind) value.Type {
	switch {
	case kind == booleanCell:
		return value.Boolean
	case kind == dateCell && s.has(hasTime):
		return value.Timestamp
	case kind == dateCell:
		return value.Date
	case kind != numberCell:
		return value.Text
	case s.has(hasExactNumbers) && s.has(hasFraction|hasExponent):
		return value.Decimal
	case s.has(hasExponent) && !s.has(hasLongInteger), s.has(hasFloat) && !s.has(hasLongNumber):
		return value.Double
	case s.has(hasFraction | hasExponent):
		return value.Decimal
	}
	return value.Bigint
}
