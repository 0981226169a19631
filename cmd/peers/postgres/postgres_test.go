package postgres

import (
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/wherec/wherec/cmd/peers/internal/difftest"
	"github.com/wherec/wherec/exec"
	"github.com/wherec/wherec/internal/builtin"
	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

type trial struct {
	difftest.Trial
	generator
	server server
	zone   *time.Location
}

func TestSameRows(t *testing.T) {
	spelling := func(t predicate.Token) string { return strings.ToUpper(t.Text) }
	run := trial{
		Trial:     difftest.Trial{T: t, Schema: schema(), Grammar: predicate.Postgres(), NameOf: spelling},
		generator: generator{rand.New(rand.NewPCG(*difftest.Seed, 0))},
		server:    startServer(t),
	}
	run.Unused = run.operations()
	kernels := exec.Kernels()
	run.Run(0.2, func(i int) {
		if i%250 == 0 {
			run.newTable(i / 250)
		}
		run.Options = []exec.Option{
			exec.WithKernels(kernels[i%len(kernels)]), exec.WithTimeZone(run.zone),
			exec.WithClock(func() time.Time { return now }),
		}
		if i%7 == 0 {
			run.Options = append(run.Options, exec.WithoutRewrites())
		}
		run.try()
	})
}

// operations returns each spelling of the grammar, and each function that the server has too.
func (t *trial) operations() map[string]bool {
	all := map[string]bool{
		"CASE": true, "CASE OF": true, "ROW": true, "INTERVAL": true, "ARRAY": true, "ANY": true, "ALL": true,
	}
	for _, op := range predicate.Postgres().Operators() {
		for _, spelling := range op.Spellings {
			all[spelling] = true
		}
	}
	ours := builtin.LibraryOf(predicate.PostgresDialect).Names()
	for _, c := range t.server.must("SELECT upper(proname) FROM pg_proc") {
		if slices.Contains(ours, c.text) && !isRefused(c.text) {
			all[c.text] = true
		}
	}
	return all
}

// isRefused reports whether the dialect will not call a function, since wherec has only MySQL's of that name.
func isRefused(function string) bool {
	_, err := exec.Compile(function+"(s, s)", schema(), exec.WithGrammar(predicate.Postgres()))
	return err != nil && strings.Contains(err.Error(), "PostgreSQL's "+function+" is not supported")
}

// newTable also sets the zone, which is UTC for every other table.
func (t *trial) newTable(n int) {
	name := "UTC"
	if n%2 == 1 {
		name = zones[n/2%len(zones)]
	}
	var err error
	if t.zone, err = time.LoadLocation(name); err != nil {
		t.Fatal(err)
	}
	t.server.must("SET TimeZone = " + quote(name))
	t.Batch, t.Setting = loadTable(t.server, t.Rand), "in "+name
}

func TestDifferencesAreDocumented(t *testing.T) {
	manual, err := os.ReadFile("../../../docs/dialects.md")
	if err != nil {
		t.Fatal(err)
	}
	reasons := []string{widening, quotients, lastBits, finite, noNaN}
	for _, r := range rules() {
		if r.theirs != "" {
			reasons = append(reasons, r.because)
		}
	}
	for _, reason := range reasons {
		if reason == "" || !strings.Contains(string(manual), "\n| "+reason+" |") {
			t.Errorf("the manual does not list the difference %q", reason)
		}
	}
}

// try compares one predicate. A random one seldom turns on the exact value of its parts, so
// most are a comparison of an expression with the value that PostgreSQL gives it in some row.
func (t *trial) try() {
	k := kind(pick(t.Rand, []byte("BBBBBBBBBBiINNNFASSSSJDMMZZTVV")...))
	p := t.expression(k, 1+t.IntN(3))
	want, ok := t.theirValues(p)
	if !ok || !t.sameValues(p, k, want) {
		return
	}
	if k != 'B' {
		bound := t.bound(k, pick(t.Rand, want...))
		p.Ours, p.Theirs, p.rules = p.Ours+bound, p.Theirs+bound, p.rules+1
		if want, ok = t.theirValues(p); !ok {
			return
		}
	}
	t.SameRows(p.Expression, answers(p, 'B', want))
}

// bound returns the rest of a comparison with a cell.
func (t *trial) bound(k kind, c cell) string {
	test := " " + pick(t.Rand, "=", "<>", "<", "<=", ">", ">=", "IS DISTINCT FROM") + " "
	switch {
	case c.null || c.state != "" || isOutOfReach(k, c):
		return " IS NULL"
	case k == 'A':
		x := parse(k, c).Float()
		return fmt.Sprintf(" < '%v'::float8", x+100*difftest.Tolerance(x))
	}
	return test + quote(c.text) + "::" + typeNames[k]
}

// theirValues returns e for each row from PostgreSQL, unless that fails on all of them.
func (t *trial) theirValues(e expression) (cells []cell, ok bool) {
	cells, err := t.server.values(e.Theirs)
	if err != nil {
		return nil, t.Fault(e.Expression, "the server: %v", err)
	}
	if !slices.ContainsFunc(cells, func(c cell) bool { return c.state == "" }) {
		t.Failed++
		return nil, false
	}
	return cells, true
}

// isOutOfReach reports whether a time is outside the years that both write alike: see [finite].
func isOutOfReach(k kind, c cell) bool {
	isTime := strings.ContainsRune("DMZ", rune(k)) && !c.null
	return isTime && (strings.HasSuffix(c.text, "BC") || strings.Index(c.text, "-") != 4)
}

func parse(k kind, c cell) (v value.Value) {
	switch {
	case c.null || c.state != "":
	case k == 'B':
		v = value.OfBool(c.text == "true")
	case k == 'F' || k == 'A':
		var x float64
		_, _ = fmt.Sscan(strings.Replace(c.text, "Infinity", "Inf", 1), &x) // the server wrote it
		v = value.OfFloat(x)
	case k == 'i' || k == 'I' || k == 'N':
		v, _ = value.ParseNumber(c.text)
	case k == 'Z':
		for _, offset := range []string{"-07", "-07:00", "-07:00:00"} {
			if t, err := time.Parse(time.DateTime+offset, c.text); err == nil {
				v = value.OfTime(t)
			}
		}
	default:
		v = value.OfText(c.text)
	}
	return v
}

// decides reports whether PostgreSQL's answer for a row says what wherec's must be. Its error is
// NULL here, but only for the part that fails, and an overflow is no error here: see [widening].
func decides(e expression, k kind, c cell) bool {
	const overflow = "22003"
	if c.state != "" {
		return e.rules == 1 && c.state != overflow
	}
	return !isOutOfReach(k, c)
}

func answers(e expression, k kind, cells []cell) (all []difftest.Answer) {
	for _, c := range cells {
		all = append(all, difftest.Answer{Value: parse(k, c), Undecided: !decides(e, k, c)})
	}
	return all
}

func (t *trial) sameValues(e expression, k kind, want []cell) bool {
	switch k {
	case 'D', 'M', 'J':
		e.Ours = "(" + e.Ours + ")::text"
	case 'A': // which may be an exact quotient here
		e.Ours = "(" + e.Ours + ")::float8"
	}
	return t.SameValues(e.Expression, answers(e, k, want), k == 'A')
}
