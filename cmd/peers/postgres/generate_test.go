package postgres

import (
	"math/rand/v2"
	"strings"

	"github.com/wherec/wherec/cmd/peers/internal/difftest"
)

type expression struct {
	difftest.Expression
	rules int // how many made it
}

type generator struct{ *rand.Rand }

// narrower lists the kinds that may stand in for a kind, with repeats for weight.
var narrower = map[kind]string{'X': "BINNFSSDMZZTVU", 'E': "DMMZZZ", 'G': "MZ", 'I': "IIi", 'H': "INNF"}

func (g generator) narrow(k kind) kind {
	if narrower[k] == "" {
		return k
	}
	return kind(pick(g.Rand, []byte(narrower[k])...))
}

// rulesOf indexes the rules by their kind.
var rulesOf = func() map[kind][]rule {
	index := map[kind][]rule{}
	for _, r := range rules() {
		index[r.kind] = append(index[r.kind], r)
	}
	return index
}()

// expression returns a random expression of a kind, at most depth rules deep.
func (g generator) expression(k kind, depth int) expression {
	k = g.narrow(k)
	choices := rulesOf[k]
	if len(choices) == 0 || k != 'A' && (depth <= 0 || g.IntN(8) == 0) {
		return g.leaf(k, g.IntN(3) == 0)
	}
	if strings.ContainsRune(narrower['X'], rune(k)) && g.IntN(8) == 0 {
		choices = rulesOf['X']
	}
	return g.expand(pick(g.Rand, choices...), k, depth)
}

func (g generator) expand(r rule, k kind, depth int) expression {
	e, shared := expression{rules: 1}, k
	if r.kind != 'X' {
		shared = g.narrow('X')
	}
	form := difftest.Expression{Ours: r.ours, Theirs: r.theirs}.ChooseWords(g.Rand)
	var operands []difftest.Expression
	for _, slot := range form.Kinds() {
		var operand expression
		switch slot {
		case 'X':
			operand = g.expression(shared, depth-1)
		case 'x':
			operand = g.leaf(shared, true)
		default:
			operand = g.expression(kind(slot), depth-1)
		}
		operands, e.rules = append(operands, operand.Expression), e.rules+operand.rules
	}
	e.Expression = form.Fill(operands)
	return e
}

// fromText gives, for each kind that has no column of its own, the kind of text that is cast to it.
var fromText = map[kind]kind{'M': 'm', 'T': 't', 'V': 'v', 'U': 'u', 'J': 'j'}

var typeNames = map[kind]string{
	'B': "boolean", 'i': "int", 'I': "bigint", 'N': "numeric", 'F': "float8", 'A': "float8",
	'S': "text", 'D': "date", 'M': "timestamp", 'Z': "timestamptz", 'T': "time", 'V': "interval",
	'U': "uuid", 'J': "jsonb", 'L': "text[]",
}

// quoted makes the kinds of literal that only some operations take.
var quoted = map[kind]func(*rand.Rand) string{
	'P': texts(4, `%|%|%|_|a|b|ab|A|é|\%|\_| `),
	'R': func(r *rand.Rand) string {
		atom := oneOf(`a|b+|.|[ab]*|\.|[^a]|A?|a{2}|\d|\w|\W|\s|[[:alpha:]]|[[:upper:]]|[\w.]|\u00e9`)
		return pick(r, "", "^") + atom(r) + pick(r, "", atom(r), "(a|é)") + pick(r, "", "$")
	},
	'Q': func(r *rand.Rand) string {
		atom := oneOf(`%|%|%|_|a|b+|[ab]*|.|\%|A?|a{2}|$`)
		return atom(r) + pick(r, "", atom(r), "(a|é)") + pick(r, "", "%", atom(r))
	},
	'Y': texts(6, `YYYY|YY|MM|DD|HH24|HH12|MI|SS|MS|US|FF2|SSSS|Mon|MONTH|FMMonth|Day|dy|DDD|D|ID|IW|IYYY|`+
		`IDDD|WW|W|Q|CC|J|RM|AM|p.m.|BC|TZ|OF|TZH:TZM|DDth|FMDD|FMHH|"at"|yyyy|-|-|/| | |:|,|.|é`),
}

// leaf returns a column or a literal.
func (g generator) leaf(k kind, constant bool) expression {
	same := func(text string) expression {
		return expression{Expression: difftest.Expression{Ours: text, Theirs: text}}
	}
	if quoted[k] != nil {
		return same(quote(quoted[k](g.Rand)))
	}
	if text, ok := fromText[k]; ok {
		e := same(g.leaf(text, constant).Ours + "::" + typeNames[k])
		e.rules = 1 // as it may fail
		return e
	}
	f := pick(g.Rand, fields...)
	for f.kind != k {
		f = pick(g.Rand, fields...)
	}
	switch text := f.random(g.Rand); {
	case !constant:
		return same(f.name)
	case g.IntN(25) == 0:
		return same("NULL::" + f.declared)
	case k == 'i', k == 'N' && strings.Contains(text, "."):
		return same("(" + text + ")")
	case k == 'B':
		return same(text)
	default:
		return same(quote(text) + "::" + f.declared)
	}
}
