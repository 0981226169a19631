package difftest

import (
	"math/rand/v2"
	"regexp"
	"strings"
)

// This file fills in rules, from which random expressions are made.

// An Expression is written once for wherec and once for the server.
//
// A rule is one with gaps. In Ours, $ and a letter stand for an operand of that kind, and «a·b» for
// either word. In Theirs, $1 is the first operand and «1» the first word; if it is empty, it is Ours.
type Expression struct{ Ours, Theirs string }

var (
	words          = regexp.MustCompile(`«.*?»`)
	slots          = regexp.MustCompile(`\$[A-Za-z]`)
	slotReferences = regexp.MustCompile(`\$\d`)
)

// Pick returns one of some choices.
func Pick[T any](r *rand.Rand, from ...T) T { return from[r.IntN(len(from))] }

// ChooseWords returns a rule with one word for each list of them.
func (rule Expression) ChooseWords(r *rand.Rand) Expression {
	var chosen []string
	rule.Ours = words.ReplaceAllStringFunc(rule.Ours, func(list string) string {
		chosen = append(chosen, Pick(r, strings.Split(strings.Trim(list, "«»"), "·")...))
		return chosen[len(chosen)-1]
	})
	rule.Theirs = words.ReplaceAllStringFunc(rule.Theirs, func(reference string) string {
		return chosen[strings.Trim(reference, "«»")[0]-'1']
	})
	return rule
}

// Kinds returns the kind of each of a rule's operands.
func (rule Expression) Kinds() (kinds []byte) {
	for _, slot := range slots.FindAllString(rule.Ours, -1) {
		kinds = append(kinds, slot[1])
	}
	return kinds
}

// Fill returns the expression that a rule, whose words are chosen, makes of its operands.
func (rule Expression) Fill(operands []Expression) Expression {
	inOrder := func(side func(Expression) string) string {
		next := -1
		return slots.ReplaceAllStringFunc(rule.Ours, func(string) string {
			next++
			return side(operands[next])
		})
	}
	ours := inOrder(func(e Expression) string { return e.Ours })
	if rule.Theirs == "" {
		return Expression{ours, inOrder(func(e Expression) string { return e.Theirs })}
	}
	theirs := slotReferences.ReplaceAllStringFunc(rule.Theirs, func(reference string) string {
		return operands[reference[1]-'1'].Theirs
	})
	return Expression{ours, theirs}
}
