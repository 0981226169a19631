package predicate

import (
	"slices"
	"strings"
	"sync"
)

// This file holds the tables of the built-in grammars. Each lists its operators from the tightest,
// on levels that leave room for a caller's own.

// Standard returns the default grammar, in which ^ is power, ~ is negation, || is concatenation,
// "x" is a name, and a backslash in a string is an ordinary character.
func Standard() *Grammar { return standard() }

// MySQL returns the grammar of MySQL's default mode, in which ^ is bitwise XOR, ~ is bitwise NOT,
// || is OR, "x" is a string, and backslashes escape.
func MySQL() *Grammar { return mysql() }

// Postgres returns PostgreSQL's grammar, with its precedence. Its tokens are of [PostgresDialect],
// and so mean what they do there: 7 / 2 is 3, # is bitwise XOR, and -- always starts a comment.
func Postgres() *Grammar { return postgres() }

var (
	standard = sync.OnceValue(func() *Grammar {
		own := []Op{
			prefix(140, "NEG", "-,~"),
			left(130, "CONCAT", "||"),
			right(120, "POW", "^"),
			left(10, "OR", "OR,∨"),
		}
		return newGrammar(StandardDialect, slices.Concat(sharedOperators(), own, standardExtras()))
	})
	mysql = sync.OnceValue(func() *Grammar {
		own := []Op{
			prefix(140, "NEG", "-"),
			prefix(140, "BITNOT", "~"),
			left(120, "BITXOR", "^"),
			left(10, "OR", "OR,∨,||"),
		}
		return newGrammar(MySQLDialect, slices.Concat(sharedOperators(), own, mysqlExtras()))
	})
	postgres = sync.OnceValue(func() *Grammar {
		return newGrammar(PostgresDialect, postgresOperators())
	})
)

// sharedOperators lists what the standard grammar and MySQL's both have.
func sharedOperators() []Op {
	return slices.Concat([]Op{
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
	}, wordTests(60), []Op{
		left(60, "REGEXP", "REGEXP,RLIKE"),
		left(60, "NOT REGEXP", "NOT REGEXP,NOT RLIKE"),
		left(50, "=", "=,=="),
		left(50, "<>", "<>,!=,≠"),
		left(50, "<", "<"),
		left(50, "<=", "<=,≤"),
		left(50, ">", ">"),
		left(50, ">=", ">=,≥"),
		left(50, "<=>", "<=>"),
	}, isTests(50), []Op{
		prefix(40, "NOT", "NOT"),
		left(30, "AND", "AND,&&,∧"),
		left(20, "XOR", "XOR"),
	})
}

// standardExtras lists what the standard grammar takes from the other two.
func standardExtras() []Op {
	return slices.Concat([]Op{
		postfix(170, "CAST", "::"),
		postfix(145, "COLLATE", "COLLATE"),
		prefix(140, "BINARY", "BINARY"),
		left(133, "AT TIME ZONE", "AT TIME ZONE"),
		left(60, "MEMBER OF", "MEMBER OF"),
		prefix(1, "=>", "=>"),
	}, jsonSteps(135), symbolTests(65), postgresWordTests(60), nullSuffixes(50))
}

// mysqlExtras lists MySQL's operators on JSON and collations, and the cast that every grammar has.
func mysqlExtras() []Op {
	return []Op{
		postfix(170, "CAST", "::"),
		left(150, "->", "->"),
		left(150, "->>", "->>"),
		postfix(145, "COLLATE", "COLLATE"),
		prefix(140, "BINARY", "BINARY"),
		left(60, "MEMBER OF", "MEMBER OF"),
	}
}

func postgresOperators() []Op {
	const other = 80 // the one level of every symbol that SQL itself does not have
	return slices.Concat([]Op{
		postfix(170, "CAST", "::"),
		prefix(150, "NEG", "-"),
		prefix(150, "POS", "+"),
		postfix(140, "COLLATE", "COLLATE"),
		left(130, "AT TIME ZONE", "AT TIME ZONE"),
		left(120, "POW", "^"),
		left(110, "*", "*"),
		left(110, "/", "/"),
		left(110, "%", "%"),
		left(100, "+", "+"),
		left(100, "-", "-"),
		left(other, "CONCAT", "||"),
		prefix(other, "BITNOT", "~"),
		left(other, "&&", "&&"),
		left(other, "&", "&"),
		left(other, "|", "|"),
		left(other, "BITXOR", "#"),
		left(other, "<<", "<<"),
		left(other, ">>", ">>"),
	}, jsonSteps(other), symbolTests(other), wordTests(60), postgresWordTests(60), []Op{
		left(50, "=", "="),
		left(50, "<>", "<>,!="),
		left(50, "<", "<"),
		left(50, "<=", "<="),
		left(50, ">", ">"),
		left(50, ">=", ">="),
	}, isTests(45), nullSuffixes(45), []Op{
		prefix(40, "NOT", "NOT"),
		left(30, "AND", "AND"),
		left(10, "OR", "OR"),
		prefix(1, "=>", "=>"),
	})
}

func wordTests(level int) []Op {
	return []Op{
		// As in MySQL, an upper bound may itself be a BETWEEN, IN or LIKE.
		right(level, "BETWEEN", "BETWEEN"),
		right(level, "NOT BETWEEN", "NOT BETWEEN"),
		left(level, "IN", "IN"),
		left(level, "NOT IN", "NOT IN"),
		left(level, "LIKE", "LIKE"),
		left(level, "NOT LIKE", "NOT LIKE"),
		left(level, "ILIKE", "ILIKE"),
		left(level, "NOT ILIKE", "NOT ILIKE"),
	}
}

func postgresWordTests(level int) []Op {
	return []Op{
		right(level, "BETWEEN SYMMETRIC", "BETWEEN SYMMETRIC"),
		right(level, "NOT BETWEEN SYMMETRIC", "NOT BETWEEN SYMMETRIC"),
		left(level, "SIMILAR TO", "SIMILAR TO"),
		left(level, "NOT SIMILAR TO", "NOT SIMILAR TO"),
	}
}

// symbolTests includes the spellings in which PostgreSQL writes LIKE and ILIKE back.
func symbolTests(level int) []Op {
	return []Op{
		left(level, "~", "~"),
		left(level, "NOT ~", "!~"),
		left(level, "~*", "~*"),
		left(level, "NOT ~*", "!~*"),
		left(level, "LIKE", "~~"),
		left(level, "NOT LIKE", "!~~"),
		left(level, "ILIKE", "~~*"),
		left(level, "NOT ILIKE", "!~~*"),
		left(level, "@>", "@>"),
		left(level, "<@", "<@"),
	}
}

func jsonSteps(level int) []Op {
	return []Op{left(level, "->", "->"), left(level, "->>", "->>"), left(level, "#>", "#>"), left(level, "#>>", "#>>")}
}

func isTests(level int) []Op {
	return []Op{
		left(level, "IS DISTINCT FROM", "IS DISTINCT FROM"),
		left(level, "IS NOT DISTINCT FROM", "IS NOT DISTINCT FROM"),
		postfix(level, "IS NULL", "IS NULL,IS UNKNOWN"),
		postfix(level, "IS NOT NULL", "IS NOT NULL,IS NOT UNKNOWN"),
		postfix(level, "IS TRUE", "IS TRUE"),
		postfix(level, "IS NOT TRUE", "IS NOT TRUE"),
		postfix(level, "IS FALSE", "IS FALSE"),
		postfix(level, "IS NOT FALSE", "IS NOT FALSE"),
	}
}

func nullSuffixes(level int) []Op {
	return []Op{postfix(level, "IS NULL", "ISNULL"), postfix(level, "IS NOT NULL", "NOTNULL")}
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
