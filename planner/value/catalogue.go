package value

import (
	"unsafe"

	"github.com/wherec/wherec/internal/op"
	"github.com/wherec/wherec/predicate"
)

// This file gathers the families of built-in operations, each of which is a table at the top of
// its own file. An entry there is all that a function needs: see [op.Definition].
//
// A function that makes a much-used body is marked go:noinline, or nothing would be inlined in the body.

var catalogue = op.NewCatalogue([]op.Family[Value, Type, Param]{
	{Name: "logic", Entries: logicOperators},
	{Name: "comparison", Entries: comparisonOperators},
	{Name: "array", Entries: arrayFunctions},
	{Name: "choice", Entries: choiceFunctions},
	{Name: "arithmetic", Entries: arithmeticFunctions},
	{Name: "math", Entries: mathFunctions},
	{Name: "bits", Entries: bitFunctions},
	{Name: "text", Entries: textFunctions},
	{Name: "search", Entries: searchFunctions},
	{Name: "edit", Entries: editFunctions},
	{Name: "encoding", Entries: encodingFunctions},
	{Name: "digits", Entries: digitFunctions},
	{Name: "digest", Entries: digestFunctions},
	{Name: "network", Entries: networkFunctions},
	{Name: "pattern", Entries: patternFunctions},
	{Name: "regexp", Entries: regexpFunctions},
	{Name: "collation", Entries: collationFunctions},
	{Name: "jsonpath", Entries: jsonPathFunctions},
	{Name: "jsonfacts", Entries: jsonFactFunctions},
	{Name: "jsonmake", Entries: jsonMakeFunctions},
	{Name: "cast", Entries: castFunctions},
	{Name: "time", Entries: timeFunctions},
	{Name: "time", Entries: clockFunctions},
	{Name: "compound", Entries: compoundFunctions()},
	{Name: "days", Entries: dayFunctions},
	{Name: "dateformat", Entries: dateFormatFunctions},
	{Name: "span", Entries: spanFunctions},
	{Name: "field", Entries: fieldFunctions},
	{Name: "picture", Entries: pictureFunctions},
	{Name: "interval", Entries: intervalFunctions},
	{Name: "zone", Entries: zoneFunctions},
	{Name: "postgres", Entries: postgresFunctions},
	{Name: "postgres", Entries: postgresCasts},
	{Name: "postgres", Entries: postgresPatterns},
}, complete)

// complete derives an entry's arity from its parameters, and its body on values from a typed one.
func complete(d *definition) {
	if d.Min == 0 && d.Max == 0 {
		d.Min, d.Max = len(d.Params)-d.Optional, len(d.Params)
		if d.Repeats {
			d.Max = many
		}
	}
	switch {
	case d.Values != nil:
	case d.Append != nil:
		d.Values = fromAppend(d.Append)
	case d.Float != nil || d.Floats != nil:
		d.Values = fromFloats(d.Float, d.Floats)
	}
}

const many = -1 // as the most arguments

func fromAppend(build func(dst []byte, args []Value) ([]byte, bool)) body {
	return func(a []Value) Value {
		text, ok := build(nil, a)
		if !ok {
			return Value{}
		}
		return OfText(unsafe.String(unsafe.SliceData(text), len(text)))
	}
}

func fromFloats(one func(x float64) float64, two func(x, y float64) float64) body {
	return func(a []Value) Value {
		if len(a) == 1 {
			return OfFloat(one(a[0].Float()))
		}
		return OfFloat(two(a[0].Float(), a[1].Float()))
	}
}

// atLeast derives the widest type: within a class, the types are declared from narrow to wide.
func atLeast(floor Type) func([]Type) Type {
	return func(args []Type) Type {
		widest := floor
		for _, t := range args {
			widest = max(widest, t)
		}
		return widest
	}
}

// ErrUnknown is the error from [Lookup] for a name that is no operator or function.
var ErrUnknown = op.ErrUnknown

// Names returns, in order, the names that can be called as NAME(…).
func Names() []string { return catalogue.Library(predicate.StandardDialect).Names() }

// Lookup returns the operator or function with a name in capitals, as a postfix token has it.
// These take a qualifier:
//
//	CAST                               the type
//	DATE_ADD, DATE_SUB                 the unit; the arguments are a time and an amount
//	TIMESTAMPDIFF, EXTRACT             the unit
//	TRIM                               LEADING, TRAILING or none
//	BETWEEN                            [), (] or () for open ends, or none
//	ROW =, ROW <, ROW <=>, ROW IN, …   the width; the arguments are the rows, end to end
//
// The planner itself resolves negated forms and the functions that read the clock.
func Lookup(name, qualifier string) (*Function, error) {
	s, err := catalogue.Library(predicate.StandardDialect).Lookup(name, qualifier)
	if err == nil && op.Open(s).Clock {
		return nil, ErrUnknown
	}
	return (*Function)(s), err
}
