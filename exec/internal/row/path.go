package row

import (
	"unsafe"

	"github.com/wherec/wherec/exec/internal/kernel"
	"github.com/wherec/wherec/exec/internal/texttest"
	"github.com/wherec/wherec/internal/builtin"
	"github.com/wherec/wherec/internal/op"
	"github.com/wherec/wherec/internal/textvec"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
)

// This file holds the table from operations to their fast paths, and the builder that consults it.

// A pathTable says how to make the function for an operation. A path declines a call by failing the
// builder, and the call then takes the general path, as one with no entry does.
type pathTable struct {
	conditions map[op.Code]func(b *builder, n *planner.Node, want bool) test
	numbers    map[op.Code]func(b *builder, n *planner.Node) number
	cuts       map[op.Code]cut
	texts      map[op.Code]func(b *builder, n *planner.Node) text
}

var paths = pathTable{
	conditions: map[op.Code]func(*builder, *planner.Node, bool) test{
		op.Not:            (*builder).not,
		op.And:            (*builder).junction,
		op.Or:             (*builder).junction,
		op.Case:           (*builder).caseOfConditions,
		op.IsNull:         (*builder).isNull,
		op.Equal:          (*builder).comparison,
		op.NotEqual:       (*builder).comparison,
		op.Less:           (*builder).comparison,
		op.LessOrEqual:    (*builder).comparison,
		op.Greater:        (*builder).comparison,
		op.GreaterOrEqual: (*builder).comparison,
		op.Between:        (*builder).between,
		op.AnyInText:      (*builder).inList,
		op.In:             (*builder).in,
	},
	numbers: map[op.Code]func(*builder, *planner.Node) number{
		op.Add:         arithmetic(exactSum, floatSum),
		op.Subtract:    arithmetic(exactDifference, floatDifference),
		op.Multiply:    arithmetic(exactProduct, floatProduct),
		op.Divide:      arithmetic(exactQuotient, floatQuotient),
		op.Remainder:   arithmetic(exactRemainder, nil),
		op.Negate:      unary(negation),
		op.Abs:         unary(absolute),
		op.ToSigned:    (*builder).truthAsNumber,
		op.ToDouble:    (*builder).exactAsDouble,
		op.Case:        (*builder).caseOfNumbers,
		op.Cardinality: (*builder).cardinality,
		op.Coalesce:    (*builder).coalesce,
		op.Year:        datePart(kernel.Year),
		op.Month:       datePart(kernel.Month),
		op.Day:         datePart(kernel.Day),
		op.Length:      measure(func(s, _ string) int { return len(s) }),
		op.CharLength:  measure(func(s, _ string) int { return textvec.Chars(s) }),
		op.Instr:       measure(func(s, sought string) int { return textvec.Locate(sought, s, 1) }),
		op.Locate:      measure(func(sought, s string) int { return textvec.Locate(sought, s, 1) }),
	},
	cuts: map[op.Code]cut{
		op.Left:           leftCut,
		op.Right:          rightCut,
		op.Substring:      substringCut,
		op.SubstringIndex: delimitedCut,
		op.Trim:           trimCut(true, true),
		op.TrimLeading:    trimCut(true, false),
		op.LeftTrim:       trimCut(true, false),
		op.TrimTrailing:   trimCut(false, true),
		op.RightTrim:      trimCut(false, true),
	},
	texts: map[op.Code]func(*builder, *planner.Node) text{
		op.Lower:   changingCase(textvec.Lower),
		op.Upper:   changingCase(textvec.Upper),
		op.Reverse: (*builder).reverse,
		op.Concat:  (*builder).concat,
		op.Replace: (*builder).replace,
	},
}

func codeOf(n *planner.Node) op.Code { return builtin.Code(n.Func) }

// A builder makes a test. On meeting what tests cannot do it sets failed, and what it returns must not be run.
type builder struct {
	fields      []Field
	paths       *pathTable
	cost, nodes int
	general     int // the calls that have taken the general path
	texts       int // those of them that may build text
	rooms       int // the fast paths that build text
	failed      bool
}

// maxNodes bounds the recursion, both in making a test and in running it.
const maxNodes = 256

// need fails unless ok, and reports whether the builder may go on.
func (b *builder) need(ok bool) bool {
	b.nodes++
	b.failed = b.failed || !ok || b.nodes > maxNodes
	return !b.failed
}

// declined reports whether a path has failed, and if so takes back all but the work that it did.
func (b *builder) declined(before builder) bool {
	if !b.failed {
		return false
	}
	before.nodes = b.nodes
	*b = before
	return true
}

// condition returns the test for n being TRUE, or for its being FALSE.
func (b *builder) condition(n *planner.Node, want bool) test {
	if !b.need(!n.CanFail()) {
		return nil
	}
	switch {
	case n.IsConstant():
		fixed := bit(!n.Value.IsNull() && n.Value.Bool() == want)
		return func(unsafe.Pointer) answer { return fixed }
	case n.IsColumn():
		b.cost++
		return b.within(n, planner.Range{Low: value.OfBool(true), High: value.OfBool(true)}, bit(!want))
	}
	if t, ok := texttest.Of(n); ok {
		return b.pattern(t, want)
	}
	if path := b.paths.conditions[codeOf(n)]; path != nil {
		before := *b
		t := path(b, n, want)
		if !b.declined(before) {
			return t
		}
	}
	return b.generalCondition(n, want)
}

// number returns the function for any value but TEXT.
func (b *builder) number(n *planner.Node) number {
	if !b.need(n.Type != value.Text) {
		return nil
	}
	b.cost++
	switch {
	case n.IsColumn():
		return b.load(n, identity)
	case n.IsConstant():
		num, den := b.constant(n.Value)
		return func(unsafe.Pointer) (_, _ float64) { return num, den }
	}
	if path := b.paths.numbers[codeOf(n)]; path != nil {
		before := *b
		x := path(b, n)
		if !b.declined(before) {
			return x
		}
	}
	return b.generalNumber(n)
}
