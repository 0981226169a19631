package value_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/wherec/wherec/internal/builtin"
	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

// evaluate runs a constant expression with no planner, so it converts nothing. It makes each
// call both plain and prepared, and checks the result against the declared type.
func evaluate(text string) (value.Value, error) {
	vector, err := predicate.Parse(text)
	if err != nil {
		return value.Value{}, err
	}
	var stack []value.Value
	unit := ""
	for _, t := range vector.Tokens {
		var v value.Value
		switch {
		case t.Kind == predicate.Number:
			v, _ = value.ParseNumber(t.Name)
		case t.Kind == predicate.String:
			v = value.OfText(t.Name)
		case t.Kind == predicate.Date || t.Kind == predicate.Timestamp:
			v, _ = value.ParseTime(t.Name)
		case t.Kind == predicate.Keyword && t.Name != "NULL":
			v = value.OfBool(t.Name == "TRUE")
		case t.Name == "INTERVAL":
			unit = t.Qualifier
			continue
		case t.Kind != predicate.Keyword:
			if unit != "" {
				t.Name, t.Qualifier, unit = map[string]string{"+": "DATE_ADD", "-": "DATE_SUB"}[t.Name], unit, ""
			}
			base := len(stack) - int(t.Args)
			if v, err = apply(t.Name, t.Qualifier, stack[base:]...); err != nil {
				return v, err
			}
			stack = stack[:base]
		}
		stack = append(stack, v)
	}
	return stack[0], nil
}

func apply(name, qualifier string, args ...value.Value) (v value.Value, err error) {
	f, err := value.Lookup(name, qualifier)
	if err != nil {
		return v, err
	}
	if fewest, most := f.Arity(); len(args) < fewest || most >= 0 && len(args) > most {
		return v, errors.New("wrong number of arguments")
	}
	prepared, err := f.Prepare(args, slices.Repeat([]bool{true}, len(args)))
	if err != nil {
		return v, err
	}
	v, _ = f.Call(args)
	if w, _ := prepared.Call(args); w.Type() != v.Type() || value.Compare(v, w) != 0 {
		return v, fmt.Errorf("%s%v is %v, but %v once prepared", name, args, v, w)
	}
	var types []value.Type
	for _, a := range args {
		types = append(types, a.Type())
	}
	if want := f.Result(types); !v.IsNull() && v.Type() != want && (!want.IsExact() || !v.Type().IsExact()) {
		return v, fmt.Errorf("%s%v is a %v, but is declared %v", name, args, v.Type(), want)
	}
	return v, nil
}

func call(t testing.TB, name, qualifier string, args ...value.Value) value.Value {
	t.Helper()
	v, err := apply(name, qualifier, args...)
	if err != nil {
		t.Fatal(err)
	}
	return v
}

// TestFunctions runs the file of cases that each family must have. A line is an expression, " => ",
// and its value as an SQL literal or a part of its error.
func TestFunctions(t *testing.T) {
	seen := map[string]bool{}
	for _, d := range builtin.All() {
		if !seen[d.Family] {
			seen[d.Family] = true
			t.Run(d.Family, func(t *testing.T) { runCases(t, "testdata/"+d.Family+".txt") })
		}
	}
}

func runCases(t *testing.T, path string) {
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	for i, line := range strings.Split(string(data), "\n") {
		if line = strings.TrimSpace(line); line == "" || line[0] == '#' {
			continue
		}
		text, want, _ := strings.Cut(line, " => ")
		v, err := evaluate(text)
		if part, ok := strings.CutPrefix(want, "error: "); ok && err != nil && strings.Contains(err.Error(), part) {
			continue
		}
		if err != nil || v.SQL() != want {
			t.Errorf("%s:%d: %s = %s, %v; want %s", path, i+1, text, v.SQL(), err, want)
		}
	}
}

func TestQualifiedOperators(t *testing.T) {
	for _, c := range []struct{ name, qualifier, args, want string }{
		{"BETWEEN", "[)", "1 1 2", "TRUE"}, {"BETWEEN", "[)", "2 1 2", "FALSE"},
		{"BETWEEN", "(]", "1 1 2", "FALSE"}, {"BETWEEN", "(]", "2 1 2", "TRUE"},
		{"BETWEEN", "()", "1 1 NULL", "FALSE"}, {"BETWEEN", "()", "2 1 3", "TRUE"},
		{"ROW =", "2", "NULL 1 2 5", "FALSE"}, {"ROW =", "2", "1 NULL 1 5", "NULL"},
		{"ROW <>", "2", "NULL 1 2 5", "TRUE"}, {"ROW <=>", "2", "NULL 1 NULL 1", "TRUE"},
		{"ROW <", "2", "1 NULL 2 0", "TRUE"}, {"ROW <", "2", "NULL 1 2 5", "NULL"},
		{"ROW <=", "2", "1 2 1 2", "TRUE"}, {"ROW >", "2", "1 2 1 2", "FALSE"}, {"ROW >=", "3", "1 2 3 1 3 0", "FALSE"},
		{"ROW IN", "2", "1 2 3 4 1.0 2", "TRUE"}, {"ROW IN", "2", "1 2 2 1 3 NULL", "FALSE"},
		{"ROW IN", "2", "1 2 2 1 1 NULL", "NULL"}, {"ROW IN", "2", "1 NULL 2 1 3 4", "FALSE"},
		{"ROW IN", "2", "1 NULL 2 1 1 4", "NULL"},
	} {
		var args []value.Value
		for field := range strings.FieldsSeq(c.args) {
			v, _ := value.ParseNumber(field)
			args = append(args, v)
		}
		if got := call(t, c.name, c.qualifier, args...); got.String() != c.want {
			t.Errorf("%v: got %v", c, got)
		}
	}
}

func TestLookup(t *testing.T) {
	for _, name := range value.Names() {
		_, err := value.Lookup(name, "")
		fromClock := builtin.Of(builtin.LibraryOf(predicate.StandardDialect).Entry(name)).Clock
		if errors.Is(err, value.ErrUnknown) != fromClock {
			t.Errorf("%s: %v", name, err)
		}
	}
	for _, c := range [][4]string{
		{"IF", "", "CASE", ""}, {"MOD", "", "%", ""}, {"ISNULL", "", "IS NULL", ""}, {"EXTRACT", "day", "DAY", ""},
		{"CAST", "numeric( 5 )", "CAST", "DECIMAL(5,0)"}, {"CAST", "VARCHAR", "CAST", "TEXT"}, {"TRIM", "BOTH", "TRIM", ""},
	} {
		if f, err := value.Lookup(c[0], c[1]); err != nil || f.Name() != c[2] || f.Qualifier() != c[3] {
			t.Errorf("%v: got %v, %v", c, f, err)
		}
	}
	for name, want := range map[string][]value.Param{
		"CASE":    {value.TruthParam, value.ChosenParam, value.TruthParam, value.ChosenParam, value.ChosenParam},
		"CASE OF": {value.ComparedParam, value.ComparedParam, value.ChosenParam, value.ChosenParam},
		"SUBSTR":  {value.TextParam, value.IntegerParam, value.IntegerParam},
	} {
		f, _ := value.Lookup(name, "")
		for i := range want {
			if got := f.Param(i, len(want)); got != want[i] {
				t.Errorf("%s: parameter %d is %d, want %d", name, i, got, want[i])
			}
		}
	}
}

func TestTextCannotGrowWithoutBound(t *testing.T) {
	s := value.OfText(strings.Repeat("a", 1<<20))
	if !call(t, "REPLACE", "", s, value.OfText("a"), s).IsNull() ||
		!call(t, "CONCAT", "", slices.Repeat([]value.Value{s}, 65)...).IsNull() {
		t.Error("built more than 64 MiB of text")
	}
}

func TestCommonCallsDoNotAllocate(t *testing.T) {
	third := call(t, "/", "", value.OfInt(1), value.OfInt(3))
	price, text, day := value.OfScaled(1999, 2), value.OfText(" Naïve text "), value.OfDate(20000)
	for name, args := range map[string][]value.Value{
		"+": {price, third}, "-": {price, price}, "*": {price, third}, "/": {price, third}, "%": {price, third},
		"DIV": {price, third}, "<": {price, third}, "ROUND": {third, value.OfInt(4)}, "BETWEEN": {price, third, price},
		"&": {price, price}, "IN": {price, price, third}, "TRIM": {text}, "SUBSTRING": {text, value.OfInt(3)},
		"LIKE": {text, value.OfText("%a_v%")}, "ILIKE": {text, value.OfText("%NAÏ%")}, "YEAR": {day}, "NEG": {price},
	} {
		f, _ := value.Lookup(name, "")
		f, _ = f.Prepare(args, slices.Repeat([]bool{true}, len(args)))
		if n := testing.AllocsPerRun(10, func() { _, _ = f.Call(args) }); n != 0 {
			t.Errorf("%s allocates %v times", name, n)
		}
	}
}

// TestExtremeArguments demands no panic, and a result of the declared type.
func TestExtremeArguments(t *testing.T) {
	exact := []value.Value{
		{}, value.OfInt(0), value.OfInt(-1), value.OfInt(math.MinInt64), value.OfInt(math.MaxInt64),
		value.OfScaled(math.MinInt64, 18),
		value.OfScaled(-7, -400), value.OfScaled(3, 400), call(t, "/", "", value.OfInt(math.MinInt64), value.OfInt(3)),
	}
	floats := []value.Value{{}, value.OfFloat(0), value.OfFloat(math.Inf(1)), value.OfFloat(math.Inf(-1)),
		value.OfFloat(-1e308), value.OfFloat(5e-324), value.OfFloat(1 << 63)}
	texts := []value.Value{{}, value.OfText(""), value.OfText("\xff"), value.OfText("é\xc3"), value.OfText("%_"),
		value.OfText("1e308"), value.OfText("00000000")}
	times := []value.Value{{}, value.OfDate(math.MinInt64), value.OfDate(-719528), value.OfDate(2932896),
		value.OfTimestamp(math.MinInt64), value.OfTimestamp(math.MaxInt64)}
	names := append(value.Names(), strings.Fields("+ - * / DIV NEG & << LIKE ILIKE")...)
	qualifiers := strings.Fields("SECOND MONTH WEEK SIGNED UNSIGNED DECIMAL(65,30) DOUBLE CHAR(2) DATE TIMESTAMP DATETIME(3) BOOLEAN")
	r := rand.New(rand.NewPCG(11, 12))
	for _, name := range names {
		for _, qualifier := range append(qualifiers, "") {
			f, err := value.Lookup(name, qualifier)
			for i := 0; err == nil && i < 200; i++ {
				fewest, most := f.Arity()
				args, numbers := make([]value.Value, fewest+r.IntN(max(most-fewest, 0)+1)),
					[][]value.Value{exact, floats}[i%2]
				types := make([]value.Type, len(args))
				for j := range args {
					from := map[value.Param][]value.Value{
						value.AnyParam:     slices.Concat(numbers, texts, times),
						value.IntegerParam: slices.Concat(exact, floats),
						value.FloatParam:   floats, value.TextParam: texts, value.TimeParam: times,
					}[f.Param(j, len(args))]
					if from == nil {
						from = numbers
					}
					args[j] = from[r.IntN(len(from))]
					types[j] = args[j].Type()
				}
				v, _ := f.Call(args)
				if want := f.Result(types); !v.IsNull() && v.Type() != want && (!want.IsExact() || !v.Type().IsExact()) {
					t.Fatalf("%s %s%v is a %v, but is declared %v", name, qualifier, args, v.Type(), want)
				}
			}
		}
	}
}
