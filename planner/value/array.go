package value

import (
	"fmt"
	"strings"
	"sync"

	"github.com/wherec/wherec/internal/arraytext"
	"github.com/wherec/wherec/internal/op"
)

// This file holds ANY, for the cases that the planner cannot write as IN or as a chain of ORs.
// The qualifier is the test, such as < or NOT LIKE. ALL is NOT ANY of the opposite test.

var arrayFunctions = []definition{
	{
		Code: op.AnyElement, Name: "ANY ELEMENT", Unlisted: true,
		Params: []Param{ComparedParam, ComparedParam}, Repeats: true, Result: Boolean,
		Qualify: qualifyAnyElement, Qualifiers: []string{"<", "NOT LIKE"},
		SeesNull: true, Layout: op.Layout{Form: op.AnyForm, Symbol: "ARRAY"},
	},
	{
		Code: op.AnyInText, Name: "ANY IN TEXT", Unlisted: true,
		Params: []Param{AnyParam, TextParam}, Result: Boolean,
		Qualify: qualifyAnyInText, Qualifiers: []string{"=", ">"},
		SeesNull: true, TakesList: true, Layout: op.Layout{Form: op.AnyForm},
	},
	{
		Code: op.Cardinality, Name: "CARDINALITY",
		Usage: "CARDINALITY(list)", Help: "how many elements a list or an array has",
		Params: []Param{TextParam}, Result: Bigint,
		Values: countElements(newTrials()), TakesList: true,
	},
}

// An elementTest is a comparison or a match, perhaps negated.
type elementTest struct {
	*definition
	negated bool
}

func lookUpTest(d *definition, qualifier string) (elementTest, error) {
	name, negated := strings.CutPrefix(qualifier, "NOT ")
	test := d.Sibling(name)
	if test == nil || test.Opposite == op.None && test.Layout.Form != op.LikeForm && test.Layout.Form != op.RegexpForm {
		const message = "ANY and ALL do not take %q: use a comparison, LIKE, ILIKE or a regular expression"
		return elementTest{}, fmt.Errorf(message, name)
	}
	return elementTest{test, negated}, nil
}

// A trial is the room for testing elements. It is pooled, since a body's arguments escape.
type trial struct {
	pair   [2]Value
	reader arraytext.Reader
}

// or returns found OR the test of x against an element.
func (t elementTest) or(found, x, element Value, room *trial) Value {
	if found.Bool() {
		return found
	}
	if x.IsNull() || element.IsNull() {
		return Value{}
	}
	room.pair = [2]Value{x, element}
	passes := t.Values(room.pair[:])
	if t.negated {
		passes = not(passes)
	}
	if passes.IsNull() || passes.Bool() {
		return passes
	}
	return found
}

func newTrials() *sync.Pool { return &sync.Pool{New: func() any { return new(trial) }} }

func qualifyAnyElement(d *definition, qualifier string) error {
	test, err := lookUpTest(d, qualifier)
	if err != nil {
		return err
	}
	trials := newTrials()
	testing := func(tests []elementTest) body {
		return func(a []Value) Value {
			room, found := trials.Get().(*trial), OfBool(false)
			for i := 1; i < len(a) && !found.Bool(); i++ {
				found = tests[min(i, len(tests))-1].or(found, a[0], a[i], room)
			}
			trials.Put(room)
			return found
		}
	}
	d.Params, d.Ordered, d.Values = test.Params[:2], test.Ordered, testing([]elementTest{test})
	d.Prepare = func(d *definition, a []Value, constant []bool) (bool, error) {
		if test.Prepare == nil {
			return false, nil
		}
		tests := make([]elementTest, len(a)-1)
		for i := range tests {
			prepared := *test.definition
			if _, err := test.Prepare(&prepared, []Value{{}, a[i+1]}, []bool{false, constant[i+1]}); err != nil {
				return false, err
			}
			tests[i] = elementTest{&prepared, test.negated}
		}
		d.Values = testing(tests)
		return true, nil
	}
	return nil
}

func qualifyAnyInText(d *definition, qualifier string) error {
	test, err := lookUpTest(d, qualifier)
	if err != nil {
		return err
	}
	if test.Params[0] == TextParam {
		d.Params = test.Params[:2]
	}
	trials := newTrials()
	d.Values = func(a []Value) Value {
		room, found := trials.Get().(*trial), OfBool(false)
		isArray := room.reader.Each(a[1].Text(), func(text string, null bool) {
			var element Value
			if !null && !found.Bool() {
				element = elementLike(a[0], text)
			}
			found = test.or(found, a[0], element, room)
		})
		trials.Put(room)
		if !isArray {
			return Value{}
		}
		return found
	}
	return nil
}

func countElements(trials *sync.Pool) body {
	return func(a []Value) Value {
		room, n := trials.Get().(*trial), int64(0)
		isArray := room.reader.Each(a[0].Text(), func(string, bool) { n++ })
		trials.Put(room)
		if !isArray {
			return Value{}
		}
		return OfInt(n)
	}
}

// elementLike reads an element as what x can be compared with, or as NULL.
func elementLike(x Value, text string) Value {
	switch t := x.tag.typ; {
	case t == Boolean:
		return toPostgresBoolean(OfText(text))
	case t.IsNumber():
		return toNumber(OfText(text))
	case t.IsTime():
		return toTime(OfText(text))
	}
	return OfText(text)
}
