package job

import (
	"slices"
	"strings"

	"github.com/wherec/wherec/internal/builtin"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

// This file finds the parameters that look like numbers or dates, but are used as text.

// A textKeeper makes a string literal of each parameter that a function takes as text, or that is
// matched against something other than parameters. A literal converts to the type of the other
// side, so that code = :c finds the code 12 in a column of numbers and in one that also has K7.
type textKeeper struct {
	scope *planner.Scope
	texts map[string]string // by parameter, as it was typed
}

// An operand is a value on the stack of a postfix vector.
type operand struct {
	root    *predicate.Token
	parts   []operand          // of a row value
	members []operand          // of ARRAY[…], or of the array under ANY, SOME or ALL
	results []*predicate.Token // the parameters that it is, or that it chooses among
}

func (x operand) isParameter() bool { return x.root.Kind == predicate.Parameter }

func isQuantifier(t *predicate.Token) bool {
	return t.Kind == predicate.Call && t.Args == 1 && (t.Name == "ANY" || t.Name == "SOME" || t.Name == "ALL")
}

func (k *textKeeper) run(tokens []predicate.Token) {
	var stack []operand
	for i := range tokens {
		t := &tokens[i]
		base := len(stack) - int(t.Args)
		x := operand{root: t}
		switch {
		case t.Kind == predicate.Parameter:
			x.results = []*predicate.Token{t}
		case t.Kind == predicate.Call && t.Name == "ROW":
			x.parts = slices.Clone(stack[base:])
		case t.Kind == predicate.Call && t.Name == "ARRAY":
			x.members = slices.Clone(stack[base:])
		case isQuantifier(t):
			x.members = stack[base].members
		case t.Args == 2 && isQuantifier(stack[base+1].root) && stack[base+1].members != nil:
			for _, member := range stack[base+1].members {
				k.call(t, []operand{stack[base], member})
			}
		case t.Args > 0:
			x.results = k.call(t, stack[base:])
		}
		stack = append(stack[:base], x)
	}
}

// call settles the arguments of t, and returns the parameters that it may still give as its result.
func (k *textKeeper) call(t *predicate.Token, args []operand) (results []*predicate.Token) {
	name := strings.Replace(t.Name, "NOT ", "", 1)
	if name == "IS DISTINCT FROM" {
		name = "<=>"
	}
	f, err := builtin.LibraryOf(t.Dialect).Lookup(name, t.Qualifier)
	if err != nil {
		return nil // the planner says what is wrong
	}
	var compared, chosen []operand
	for i, arg := range args {
		switch p := f.Param(i, len(args)); {
		case p == value.TextParam:
			k.keep(arg.results)
		case p == value.ComparedParam && !builtin.Of(f).Ordered:
			compared = append(compared, arg)
		case p == value.ChosenParam:
			chosen, results = append(chosen, arg), append(results, arg.results...)
		}
	}
	k.match(compared)
	if slices.ContainsFunc(chosen, func(x operand) bool { return x.root.Kind == predicate.Column }) {
		k.match(chosen)
	}
	return results
}

// match settles operands that must have one type.
func (k *textKeeper) match(operands []operand) {
	if len(operands) > 0 && operands[0].parts != nil {
		k.matchRows(operands)
		return
	}
	if !slices.ContainsFunc(operands, func(x operand) bool { return !x.isParameter() }) {
		return
	}
	// A choice among literals is TEXT, and no longer converts, so it needs text on the other side.
	inChoice := slices.ContainsFunc(operands, func(x operand) bool { return !x.isParameter() && x.results != nil })
	besideText := inChoice && slices.ContainsFunc(operands, k.isText)
	for _, x := range operands {
		if x.isParameter() || besideText {
			k.keep(x.results)
		}
	}
}

func (k *textKeeper) matchRows(rows []operand) {
	width := len(rows[0].parts)
	if slices.ContainsFunc(rows, func(x operand) bool { return len(x.parts) != width }) {
		return
	}
	for position := range width {
		parts := make([]operand, len(rows))
		for i, row := range rows {
			parts[i] = row.parts[position]
		}
		k.match(parts)
	}
}

func (k *textKeeper) isText(x operand) bool {
	if x.root.Kind != predicate.Column {
		return false
	}
	plan, err := k.scope.Expression(predicate.Vector{Tokens: []predicate.Token{*x.root}})
	return err == nil && plan.Root.Type == value.Text
}

func (k *textKeeper) keep(parameters []*predicate.Token) {
	for _, t := range parameters {
		if text, ok := k.texts[t.Name]; ok && t.Kind == predicate.Parameter {
			t.Kind, t.Name = predicate.String, text
		}
	}
}
