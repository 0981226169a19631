package mariadb

import (
	"database/sql"
	"errors"
	"maps"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/go-sql-driver/mysql"

	"github.com/wherec/wherec/cmd/peers/internal/difftest"
	"github.com/wherec/wherec/exec"
	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

var grammars = map[string]*predicate.Grammar{"standard": predicate.Standard(), "mysql": predicate.MySQL()}

type trial struct {
	difftest.Trial
	db *sql.DB
}

func TestSameRows(t *testing.T) {
	run := trial{difftest.Trial{T: t, NameOf: operation}, startServer(t)}
	run.Unused = run.operations()
	runnable := slices.DeleteFunc(slices.Clone(rules), func(r rule) bool { return !r.runsOn(thisServer()) })
	r, all := rand.New(rand.NewPCG(*difftest.Seed, 0)), exec.Kernels()
	run.Run(0.05, func(i int) {
		if i%500 == 0 {
			run.Schema, run.Batch = loadTable(t, run.db, r)
		}
		grammar, kernels := pick(r, "standard", "mysql"), all[i%len(all)]
		run.Grammar, run.Setting = grammars[grammar], grammar+" on "+kernels
		run.Options = []exec.Option{exec.WithKernels(kernels), exec.WithClock(func() time.Time { return now })}
		run.try(generator{r, grammar, runnable})
	})
}

// operation returns the function that a token applies, or "".
func operation(t predicate.Token) string {
	if t.Kind != predicate.Operator && t.Kind != predicate.Call {
		return ""
	}
	return t.Name
}

// operations returns the operators of the mysql grammar, and the functions that the server has too.
// It leaves out those that only the other server's rules use.
func (t *trial) operations() map[string]bool {
	names := map[string]bool{"CASE": true, "CASE OF": true, "ROW": true, "INTERVAL": true}
	for _, op := range predicate.MySQL().Operators() {
		names[op.Name] = true
	}
	for _, name := range value.Names() {
		const noFunction, noTableOfFunctions = 1305, 1146
		_, err := t.db.Exec("SELECT " + name + "()")
		if !hasNumber(err, noFunction) && !hasNumber(err, noTableOfFunctions) {
			names[name] = true
		}
	}
	delete(names, "TO_CHAR") // MariaDB's is Oracle's, and ours is PostgreSQL's
	maps.DeleteFunc(names, func(name string, _ bool) bool { return isOnlyForOtherServer(name) })
	return names
}

func hasNumber(err error, number uint16) bool {
	return errors.Is(err, &mysql.MySQLError{Number: number})
}

func (r rule) runsOn(server string) bool { return r.server == "" || r.server == server }

func isOnlyForOtherServer(name string) bool {
	word := regexp.MustCompile(`[^\w>]` + regexp.QuoteMeta(name) + `[^\w>]`)
	uses := func(here bool) bool {
		return slices.ContainsFunc(rules, func(r rule) bool {
			return r.runsOn(thisServer()) == here && word.MatchString(" "+r.ours)
		})
	}
	return uses(false) && !uses(true)
}

func TestDifferencesAreDocumented(t *testing.T) {
	reference, err := os.ReadFile("../../../docs/mysql.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, r := range rules {
		if r.theirs != "" && len(r.because) == 0 {
			t.Errorf("%s is rewritten for MariaDB without a reason", r.ours)
		}
		for _, d := range r.because {
			if !strings.Contains(string(reference), "\n| "+string(d)+" |") {
				t.Errorf("%s: the reference does not list %q", r.ours, d)
			}
		}
	}
}

// try compares one predicate. A random one seldom turns on the exact value of its parts, so
// half are a comparison of an expression with the value that MariaDB gives it in some row.
func (t *trial) try(g generator) {
	k := kind(pick(g.Rand, []byte("BBBBBBBBBIIINNFASSSSDMH")...))
	p := g.expression(k, 1+g.IntN(3)).Expression
	want, ok := t.theirValues(p, k)
	if !ok || !t.SameValues(p, want, k == 'A') {
		return
	}
	if k != 'B' {
		v := pick(g.Rand, want...).Value
		test, bound := " "+pick(g.Rand, "=", "<>", "<", "<=", ">", ">=", "<=>")+" ", g.literal(v)
		if k == 'H' {
			bound.Theirs = "CAST(" + bound.Theirs + " AS TIME(6))"
		}
		if k == 'A' {
			test, bound = " < ", g.literal(value.OfFloat(v.Float()+100*difftest.Tolerance(v.Float())))
		}
		p.Ours, p.Theirs = p.Ours+test+bound.Ours, p.Theirs+test+bound.Theirs
		if want, ok = t.theirValues(p, 'B'); !ok {
			return
		}
	}
	t.SameRows(p, want)
}

// theirValues returns e for each row from MariaDB, unless that overflows: see [noFailure].
func (t *trial) theirValues(e difftest.Expression, k kind) (answers []difftest.Answer, ok bool) {
	parse := parseNumber
	switch k {
	case 'S':
		parse = value.OfText
	case 'H':
		parse = func(s string) value.Value {
			whole, fraction, _ := strings.Cut(s, ".")
			return value.OfText(strings.TrimSuffix(whole+"."+strings.TrimRight(fraction, "0"), "."))
		}
	case 'D', 'M':
		parse = parseTime
	case 'F', 'A':
		parse = func(s string) value.Value { return value.OfFloat(parseNumber(s).Float()) }
	}
	rows, err := t.db.Query("SELECT " + e.Theirs + " FROM t")
	if err == nil {
		for err == nil && rows.Next() {
			var cell sql.NullString
			var answer difftest.Answer
			err = rows.Scan(&cell)
			if cell.Valid {
				answer.Value = parse(cell.String)
			}
			answers = append(answers, answer)
		}
		err = errors.Join(err, rows.Err(), rows.Close())
	}
	const outOfRange = 1690
	if hasNumber(err, outOfRange) {
		t.Failed++
	} else if err != nil {
		t.Fault(e, "the server: %v", err)
	}
	return answers, err == nil
}
