package value_test

import (
	"bytes"
	"math"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/shopspring/decimal"
	"github.com/wherec/wherec/internal/arith"
	"github.com/wherec/wherec/planner/value"
)

func rat(v value.Value) *big.Rat {
	num, den := v.Ratio()
	return new(big.Rat).Quo(num.Rat(), den.Rat())
}

func truncated(x *big.Rat) *big.Rat {
	return new(big.Rat).SetInt(new(big.Int).Quo(x.Num(), x.Denom()))
}

func tenTo(n int) *big.Rat {
	p := new(big.Rat).SetInt(new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(max(n, -n))), nil))
	if n < 0 {
		p.Inv(p)
	}
	return p
}

// randomExact returns a number, often at an edge of int64, and the same as a rational.
func randomExact(t *testing.T, r *rand.Rand, depth int) (value.Value, *big.Rat) {
	if depth > 0 && r.IntN(2) == 0 {
		a, x := randomExact(t, r, depth-1)
		b, y := randomExact(t, r, depth-1)
		if y.Sign() != 0 && r.IntN(3) > 0 {
			return call(t, "/", "", a, b), x.Quo(x, y)
		}
		return call(t, "*", "", a, b), x.Mul(x, y)
	}
	edges := []int64{math.MinInt64, math.MaxInt64, -math.MaxInt64, 1e18, 5e17, 1 << r.IntN(63), 1<<53 + 1, 3125,
		r.Int64() >> r.IntN(63)}
	n := r.Int64N(41) - 20
	if r.IntN(3) == 0 {
		n = edges[r.IntN(len(edges))]
	}
	if r.IntN(2) == 0 {
		return value.OfInt(n), big.NewRat(n, 1)
	}
	scale := []int{0, 1, 2, r.IntN(44) - 22}[r.IntN(4)]
	if r.IntN(4) == 0 {
		wide := arith.Int128{Hi: n, Lo: []uint64{0, math.MaxUint64, r.Uint64()}[r.IntN(3)]}
		scale *= 2
		return value.OfScaled128(wide.Hi, wide.Lo, scale), new(big.Rat).Mul(new(big.Rat).SetInt(wide.Big()), tenTo(-scale))
	}
	return value.OfScaled(n, scale), new(big.Rat).Mul(big.NewRat(n, 1), tenTo(-scale))
}

func TestExactNumbersAgainstRationals(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	check := func(want *big.Rat, name string, args ...value.Value) {
		t.Helper()
		got := call(t, name, "", args...)
		if got.IsNull() || rat(got).Cmp(want) != 0 {
			t.Fatalf("%s(%s, %s) = %s, want %v", name, args[0].SQL(), args[len(args)-1].SQL(), got.SQL(), want)
		}
		// The same number reached another way must look the same.
		num, _ := value.ParseNumber(want.Num().String())
		den, _ := value.ParseNumber(want.Denom().String())
		if same := call(t, "/", "", num, den); !bytes.Equal(got.AppendKey(nil), same.AppendKey(nil)) ||
			got.String() != same.String() {
			t.Fatalf("%s and %s are equal, but differ as keys or text", got.SQL(), same.SQL())
		}
	}
	for range 6000 {
		a, x := randomExact(t, r, 2)
		b, y := randomExact(t, r, 1)
		if got, want := value.Compare(a, b), x.Cmp(y); got != want ||
			bytes.Equal(a.AppendKey(nil), b.AppendKey(nil)) != (want == 0) {
			t.Fatalf("Compare(%s, %s) = %d, want %d, or their keys disagree", a.SQL(), b.SQL(), got, want)
		}
		if want, _ := x.Float64(); a.Float() != want || a.Bool() != (x.Sign() != 0) {
			t.Fatalf("%s is %v and %v, want %v", a.SQL(), a.Float(), a.Bool(), want)
		}
		if back, err := evaluate(a.SQL()); err != nil || back.Type() != a.Type() || rat(back).Cmp(x) != 0 {
			t.Fatalf("%s came back as the %v %v, %v", a.SQL(), back.Type(), back, err)
		}
		if hi, lo, scale, ok := a.Scaled128(); ok && rat(value.OfScaled128(hi, lo, scale)).Cmp(x) != 0 {
			t.Fatalf("%s is not %d, %d at scale %d", a.SQL(), hi, lo, scale)
		}
		if a.String() != a.Decimal().String() {
			t.Fatalf("%s prints as %v, but its decimal as %v", a.SQL(), a, a.Decimal())
		}
		printed, _ := new(big.Rat).SetString(a.String())
		miss := printed.Abs(printed.Sub(printed, x))
		if miss.Cmp(big.NewRat(1, 2e16)) > 0 || miss.Mul(miss, tenTo(9)).Cmp(new(big.Rat).Abs(x)) > 0 {
			t.Fatalf("%s prints as %v", a.SQL(), a)
		}
		check(new(big.Rat).Add(x, y), "+", a, b)
		check(new(big.Rat).Sub(x, y), "-", a, b)
		check(new(big.Rat).Mul(x, y), "*", a, b)
		check(new(big.Rat).Abs(x), "ABS", a)
		if y.Sign() != 0 {
			q := new(big.Rat).Quo(x, y)
			check(q, "/", a, b)
			check(truncated(q), "DIV", a, b)
			check(new(big.Rat).Sub(x, q.Mul(truncated(q), y)), "%", a, b)
		}
		floor := new(big.Rat).SetInt(new(big.Int).Div(x.Num(), x.Denom()))
		check(floor, "FLOOR", a)
		check(floor.Neg(floor), "CEIL", call(t, "NEG", "", a))
		places := r.IntN(50) - 25
		shifted := new(big.Rat).Mul(x, tenTo(places))
		check(new(big.Rat).Mul(truncated(shifted), tenTo(-places)), "TRUNCATE", a, value.OfInt(int64(places)))
		shifted.Add(shifted, big.NewRat(int64(x.Sign()), 2))
		check(new(big.Rat).Mul(truncated(shifted), tenTo(-places)), "ROUND", a, value.OfInt(int64(places)))
	}
}

func TestWideNumbersDoNotAllocate(t *testing.T) {
	a, b := value.OfScaled128(12345, 678, 4), value.OfScaled(10825, 4)
	room := make([]byte, 0, 64)
	for _, c := range []struct {
		name, qualifier string
		args            []value.Value
	}{
		{"+", "", []value.Value{a, b}}, {"-", "", []value.Value{b, a}}, {"*", "", []value.Value{a, b}},
		{"/", "", []value.Value{a, value.OfInt(8)}}, {"%", "", []value.Value{a, b}}, {"DIV", "", []value.Value{a, b}},
		{"<", "", []value.Value{a, b}}, {"ROUND", "", []value.Value{a, value.OfInt(2)}}, {"FLOOR", "", []value.Value{a}},
		{"NEG", "", []value.Value{a}}, {"BITNOT", "", []value.Value{value.OfInt(1)}},
		{"&", "", []value.Value{value.OfScaled128(0, 1<<63, 0), value.OfInt(-1)}},
		{"/", "", []value.Value{b, value.OfInt(7)}},
		{"CAST", "DOUBLE", []value.Value{a}}, {"CAST", "DECIMAL(38,2)", []value.Value{value.OfFloat(1.234e25)}},
	} {
		f, _ := value.Lookup(c.name, c.qualifier)
		allocations := testing.AllocsPerRun(10, func() {
			v, _ := f.Call(c.args)
			v.Append(room)
			if _, _, _, ok := v.Scaled128(); ok {
				v.AppendKey(room)
			}
		})
		if allocations > 0 {
			t.Errorf("%s %s %v allocates %v times", c.name, c.qualifier, c.args, allocations)
		}
	}
}

func TestFloatsBecomeTheirShortestDigits(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 8))
	for range 2000 {
		f := r.NormFloat64() * math.Pow10(r.IntN(120)-60)
		if got := value.OfFloat(f).Decimal(); !got.Equal(decimal.NewFromFloat(f)) {
			t.Fatalf("%v became %v", f, got)
		}
	}
}

func TestLongChainsStayReduced(t *testing.T) {
	sum, want := value.OfInt(0), new(big.Rat)
	for i := range int64(2000) {
		sum = call(t, "+", "", sum, call(t, "/", "", value.OfInt(1), value.OfInt(i%200+1)))
		want.Add(want, big.NewRat(1, i%200+1))
	}
	if _, den := sum.Ratio(); rat(sum).Cmp(want) != 0 || den.BigInt().Cmp(want.Denom()) > 0 {
		t.Errorf("got %s, want %v", sum.SQL(), want)
	}
}

func TestSQLComesBack(t *testing.T) {
	long, _ := value.ParseNumber(strings.Repeat("10000003", 60) + "." + strings.Repeat("0", 200) + "7")
	values := []value.Value{
		{}, value.OfBool(true), value.OfInt(math.MinInt64), value.OfScaled(-400, 2), value.OfScaled(1, 300),
		value.OfScaled(1, -300), long,
		value.OfFloat(math.Inf(-1)), value.OfFloat(math.Copysign(0, -1)), value.OfFloat(5e-324), value.OfText(`'\"`),
		value.OfDate(-719528), value.OfTimestamp(-1), value.OfTimestamp(0),
	}
	r := rand.New(rand.NewPCG(3, 4))
	for range 1000 {
		values = append(values, value.OfFloat(math.Float64frombits(r.Uint64())),
			value.OfFloat(r.NormFloat64()*math.Pow10(r.IntN(40)-20)))
	}
	for _, v := range values {
		back, err := evaluate(v.SQL())
		if err != nil || back.Type() != v.Type() || value.Compare(back, v) != 0 ||
			math.Signbit(back.Float()) != math.Signbit(v.Float()) {
			t.Errorf("%s came back as the %v %v, %v", v.SQL(), back.Type(), back, err)
		}
	}
}

func TestWholePowersAreCorrectlyRounded(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	for range 2000 {
		x, n := float64(r.IntN(2000)+1)/100, r.IntN(61)-30
		exact := big.NewRat(1, 1)
		for range max(n, -n) {
			exact.Mul(exact, new(big.Rat).SetFloat64(x))
		}
		if n < 0 {
			exact.Inv(exact)
		}
		want, _ := exact.Float64()
		if got := call(t, "POW", "", value.OfFloat(x), value.OfInt(int64(n))).Float(); got != want {
			t.Fatalf("POW(%v, %d) = %v, want %v", x, n, got, want)
		}
	}
}
