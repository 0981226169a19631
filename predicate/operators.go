package predicate

import (
	"strings"
	"sync"
)

// Standard returns the default grammar, in which ^ is power, ~ is negation, || is concatenation,
// "x" is a name, and a backslash in a string is an ordinary character.
func Standard() *Grammar { return standard() }

// MySQL returns the grammar of MySQL's default mode, in which ^ is bitwise XOR, ~ is bitwise NOT,
// || is OR, "x" is a string, and backslashes escape.
func MySQL() *Grammar { return mysql() }

var (
	standard = sync.OnceValue(func() *Grammar {
		return newGrammar(false, append(sharedOperators(),
			prefix(140, "NEG", "-,~"),
			left(130, "CONCAT", "||"),
			right(120, "POW", "^"),
			left(10, "OR", "OR,∨"),
		))
	})
	mysql = sync.OnceValue(func() *Grammar {
		return newGrammar(true, append(sharedOperators(),
			prefix(140, "NEG", "-"),
			prefix(140, "BITNOT", "~"),
			left(120, "BITXOR", "^"),
			left(10, "OR", "OR,∨,||"),
		))
	})
)

// sharedOperators lists what both grammars have, tightest first. Levels are ten apart, to leave
// room for a caller's own.
func sharedOperators() []Op {
	return []Op{
		prefix(140, "NOT", "¬,!"),
		prefix(140, "POS", "+"),
		left(110, "*", "*"),
		left(110, "/", "/"),
		left(110, "%", "%,MOD"),
		left(110, "DIV", "DIV"),
		left(100, "+", "+"),
		left(100, "-", "-"),
		left(90, "<<", "<<"),
		left(90, ">>", ">>"),
		left(80, "&", "&"),
		left(70, "|", "|"),
		// As in MySQL, an upper bound may itself be a BETWEEN, IN or LIKE.
		right(60, "BETWEEN", "BETWEEN"),
		right(60, "NOT BETWEEN", "NOT BETWEEN"),
		left(60, "IN", "IN"),
		left(60, "NOT IN", "NOT IN"),
		left(60, "LIKE", "LIKE"),
		left(60, "NOT LIKE", "NOT LIKE"),
		left(60, "ILIKE", "ILIKE"),
		left(60, "NOT ILIKE", "NOT ILIKE"),
		left(60, "REGEXP", "REGEXP,RLIKE"),
		left(60, "NOT REGEXP", "NOT REGEXP,NOT RLIKE"),
		left(50, "=", "=,=="),
		left(50, "<>", "<>,!=,≠"),
		left(50, "<", "<"),
		left(50, "<=", "<=,≤"),
		left(50, ">", ">"),
		left(50, ">=", ">=,≥"),
		left(50, "<=>", "<=>"),
		left(50, "IS DISTINCT FROM", "IS DISTINCT FROM"),
		left(50, "IS NOT DISTINCT FROM", "IS NOT DISTINCT FROM"),
		postfix(50, "IS NULL", "IS NULL,IS UNKNOWN"),
		postfix(50, "IS NOT NULL", "IS NOT NULL,IS NOT UNKNOWN"),
		postfix(50, "IS TRUE", "IS TRUE"),
		postfix(50, "IS NOT TRUE", "IS NOT TRUE"),
		postfix(50, "IS FALSE", "IS FALSE"),
		postfix(50, "IS NOT FALSE", "IS NOT FALSE"),
		prefix(40, "NOT", "NOT"),
		left(30, "AND", "AND,&&,∧"),
		left(20, "XOR", "XOR"),
	}
}

func left(level int, name, spellings string) Op {
	return Op{Spellings: strings.Split(spellings, ","), Name: name, Input: level, Stack: level, Rank: -1}
}

func right(level int, name, spellings string) Op {
	op := left(level, name, spellings)
	op.Stack--
	return op
}

func postfix(level int, name, spellings string) Op {
	op := left(level, name, spellings)
	op.Rank = 0
	return op
}

func prefix(level int, name, spellings string) Op {
	op := postfix(level, name, spellings)
	op.Prefix = true
	return op
}
