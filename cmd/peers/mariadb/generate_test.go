package mariadb

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"strings"

	"github.com/wherec/wherec/cmd/peers/internal/difftest"
	"github.com/wherec/wherec/planner/value"
)

type expression struct {
	difftest.Expression
	whole, places int // bounds on the digits of an exact number
}

func written(ours, theirs string) expression {
	return expression{Expression: difftest.Expression{Ours: ours, Theirs: theirs}}
}

// MariaDB's DECIMAL drops digits past these, with room left for a quotient's.
const maxWhole, maxPlaces = 40, 18

type generator struct {
	*rand.Rand
	grammar string
	rules   []rule // those that the server can run
}

// narrower lists the kinds that may stand in for a kind, with repeats for weight.
var narrower = map[kind]string{
	'V': "INNFFB", 'T': "DM", 'N': "NNNInn", 'I': "IIIii", 'n': "nni", 'i': "iiC", 'X': "BINNFSSDM",
}

func (g generator) narrow(k kind) kind {
	for narrower[k] != "" {
		next := kind(pick(g.Rand, []byte(narrower[k])...))
		if next == k {
			break
		}
		k = next
	}
	return k
}

// expression returns a random expression of a kind, at most depth rules deep.
func (g generator) expression(k kind, depth int) expression {
	k = g.narrow(k)
	hasLeaves, hasRules := k != 'Q' && k != 'A', strings.ContainsRune("BINFSDMHJ", rune(k))
	if hasLeaves && (depth <= 0 || g.IntN(6) == 0 || !hasRules) {
		return g.leaf(k, g.IntN(3) == 0)
	}
	for {
		r := pick(g.Rand, g.rules...)
		fits := r.kind == k || r.kind == 'X' && !strings.ContainsRune("QAHJ", rune(k)) && g.IntN(2) == 0
		if fits && cmp.Or(r.grammar, g.grammar) == g.grammar {
			if e := g.expand(r, k, depth); e.whole <= maxWhole && e.places <= maxPlaces {
				return e
			}
		}
	}
}

func (g generator) expand(r rule, k kind, depth int) (e expression) {
	shared := k
	if r.kind != 'X' {
		shared = g.narrow('X')
	}
	form := difftest.Expression{Ours: r.ours, Theirs: r.theirs}.ChooseWords(g.Rand)
	var operands []expression
	for _, slot := range form.Kinds() {
		switch slot {
		case 'X':
			operands = append(operands, g.expression(shared, depth-1))
		case 'x':
			operands = append(operands, g.leaf(shared, true))
		default:
			operands = append(operands, g.expression(kind(slot), depth-1))
		}
	}
	if k == 'I' || k == 'N' {
		e.whole, e.places = digits(r, operands)
	}
	texts := make([]difftest.Expression, len(operands))
	for i, o := range operands {
		texts[i] = o.Expression
		widened := fmt.Sprint("$", i+1)
		if e.whole > 18 {
			widened = fmt.Sprintf("CAST(%s AS DECIMAL(%d, %d))", widened, o.whole+o.places+1, o.places)
		}
		form.Theirs = strings.ReplaceAll(form.Theirs, fmt.Sprint("#", i+1), widened)
	}
	e.Expression = form.Fill(texts)
	return e
}

// digits bounds the size of an exact result.
func digits(r rule, operands []expression) (whole, places int) {
	for _, o := range operands {
		if strings.Contains(r.ours, " * ") {
			whole, places = whole+o.whole, places+o.places
		} else {
			whole, places = max(whole, o.whole+1), max(places, o.places)
		}
	}
	if r.kind != 'X' && !strings.Contains(r.theirs, "#") { // it may be unlike its operands
		whole, places = max(whole, 20), max(places, 9)
	}
	if r.kind == 'I' {
		places = 0
	}
	return whole, places
}

// leaf returns a column or a literal.
func (g generator) leaf(k kind, constant bool) expression {
	switch {
	case vocabularies[k] != nil:
		return g.literal(value.OfText(pick(g.Rand, vocabularies[k]...)))
	case k == 'H':
		e := g.leaf('h', constant)
		return written("CAST("+e.Ours+" AS TIME)", "CAST("+e.Theirs+" AS TIME(6))")
	case k == 'P' && g.IntN(5) == 0:
		return g.leaf('S', false)
	case k == 'P':
		return g.literal(texts(4, "%", "%", "%", "_", "a", "b", "ab", "A", "é", `\%`, `\_`, " ")(g.Rand))
	case k == 'R':
		pieces := texts(3, "a", "b+", ".", "[ab]*", "(a|é)", `\.`, "[^a]", "A?", "a{2}")(g.Rand).Text()
		pattern := pick(g.Rand, "", "^") + pieces + pick(g.Rand, "", "$")
		e := g.literal(value.OfText(cmp.Or(pattern, "b*"))) // MySQL refuses an empty one
		e.Theirs = strings.ReplaceAll(e.Theirs, "$", `\\z`) // see [re2]
		return e
	}
	f := pick(g.Rand, fields...)
	for f.kind != k {
		f = pick(g.Rand, fields...)
	}
	e := written(f.name, f.name)
	if constant && g.IntN(20) == 0 {
		// MariaDB would take a bare NULL for a DOUBLE in arithmetic, and for text in a date's.
		e.Ours, e.Theirs = "NULL", "IF(FALSE, "+f.name+", NULL)"
		if k == 'D' || k == 'F' { // these types change what the rule around them does
			e.Ours = "CAST(NULL AS " + f.declared + ")"
		}
	} else if constant {
		e = g.literal(f.random(g.Rand))
	}
	e.whole, e.places = f.whole, f.places
	return e
}

func (g generator) literal(v value.Value) expression {
	if g.grammar == "mysql" {
		return written(mysqlLiteral(v), mysqlLiteral(v))
	}
	return written(v.SQL(), mysqlLiteral(v))
}
