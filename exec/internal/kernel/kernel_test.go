package kernel

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// A trial is random input of one length and width.
type trial struct {
	*rand.Rand
	n, width int
	live     []uint64
	a, b     Lanes
	floats   bool
	scratch  [128]byte
}

func (t *trial) integer(width int) int64 {
	lo, hi := Limits(width)
	return [...]int64{
		lo, lo + 1, hi, hi - 1, 0, -1, t.Int64N(7) - 3, t.Int64N(7) - 3, int64(t.Uint64()) >> (64 - 8*width),
	}[t.IntN(9)]
}

func (t *trial) float() float64 {
	return [...]float64{
		math.NaN(), math.Inf(1), math.Inf(-1), 0, math.Copysign(0, -1), 1, t.NormFloat64(), math.MaxFloat64,
	}[t.IntN(8)]
}

func (t *trial) lanes(floats bool) Lanes {
	wide := make([]int64, t.n)
	for i := range wide {
		wide[i] = t.integer(t.width)
		if floats {
			wide[i] = int64(math.Float64bits(t.float()))
		}
	}
	x := t.room(t.width)
	Go.Resize(x, nil, LanesOf(wide))
	return x
}

// room returns lanes that are not aligned to a vector, and have no capacity to spare.
func (t *trial) room(width int) Lanes {
	return Lanes{slices.Clip(LanesOf(make([]uint64, t.n+1)).Bytes[8 : 8+t.n*width]), width}
}

// mask runs a kernel that makes a mask, and checks each row against want.
func (t *trial) mask(run func(dst []uint64), want func(i int) bool) error {
	dst := slices.Repeat([]uint64{0x5555}, Words(t.n))
	run(dst)
	for i := range 64 * len(dst) {
		live := t.live[i/64]>>(i%64)&1 != 0
		if got := dst[i/64]>>(i%64)&1 != 0; got != (live && want(i)) {
			return fmt.Errorf("row %d is %v", i, got)
		}
	}
	return nil
}

// values runs a kernel that makes lanes, and checks each live row against want.
func (t *trial) values(width int, run func(dst Lanes), want func(i int) int64) error {
	dst := t.room(width)
	run(dst)
	for i := range Rows(t.live) {
		got, shift := dst.At(i), 64-8*width
		if t.floats && math.IsNaN(As[float64](dst)[i]) { // which NaN comes out is not defined
			got = floatBits(math.NaN())
		}
		if got != want(i)<<shift>>shift {
			return fmt.Errorf("row %d is %d, want %d", i, got, want(i))
		}
	}
	return nil
}

func floatBits(f float64) int64 {
	if math.IsNaN(f) {
		f = math.NaN()
	}
	return int64(math.Float64bits(f))
}

func compares(op Op, want func(a, b int64) bool) func(*trial, Level) error {
	return func(t *trial, l Level) error {
		return t.mask(func(dst []uint64) { l.Compare(op, dst, t.live, t.a, t.b) },
			func(i int) bool { return want(t.a.At(i), t.b.At(i)) })
	}
}

func computes(op Op, want func(a, b int64) int64) func(*trial, Level) error {
	return func(t *trial, l Level) error {
		return t.values(t.width, func(dst Lanes) { l.Compute(op, dst, t.live, t.a, t.b) },
			func(i int) int64 { return want(t.a.At(i), t.b.At(i)) })
	}
}

func combines(op Op, want func(a, b int64) int64) func(*trial, Level) error {
	return func(t *trial, l Level) error {
		t.live = SetAll(t.live, t.n)
		return t.values(8, func(dst Lanes) { l.Combine(op, As[uint64](dst), As[uint64](t.a), As[uint64](t.b)) },
			func(i int) int64 { return want(t.a.At(i), t.b.At(i)) })
	}
}

func f(n int64) float64 { return math.Float64frombits(uint64(n)) }

// TestKernels holds every kernel, at every level, to one plain statement of what it does.
// The assembly therefore equals its Go twin at every length and tail.
func TestKernels(t *testing.T) {
	every, roomy, floats := []int{1, 2, 4, 8}, []int{4, 8}, []int{-8}
	run(t, []kernelCase{
		{"Greater", every, compares(Greater, func(a, b int64) bool { return a > b })},
		{"Equal", every, compares(Equal, func(a, b int64) bool { return a == b })},
		{"FloatGreater", floats, compares(FloatGreater, func(a, b int64) bool { return f(a) > f(b) })},
		{"FloatAtLeast", floats, compares(FloatAtLeast, func(a, b int64) bool { return f(a) >= f(b) })},
		{"FloatEqual", floats, compares(FloatEqual, func(a, b int64) bool { return f(a) == f(b) })},
		{"Add", roomy, computes(Add, func(a, b int64) int64 { return a + b })},
		{"Sub", roomy, computes(Sub, func(a, b int64) int64 { return a - b })},
		{"Mul", roomy, computes(Mul, func(a, b int64) int64 { return a * b })},
		{"Quo", []int{4}, computes(Quo, func(a, b int64) int64 {
			if b == 0 {
				return math.MinInt32
			}
			return a / b
		})},
		{"And", []int{8}, combines(And, func(a, b int64) int64 { return a & b })},
		{"Or", []int{8}, combines(Or, func(a, b int64) int64 { return a | b })},
		{"AndNot", []int{8}, combines(AndNot, func(a, b int64) int64 { return a &^ b })},
		{"Within", every, func(t *trial, l Level) error {
			lo, hi := t.integer(t.width), t.integer([]int{t.width, 8}[t.IntN(2)])
			return t.mask(func(dst []uint64) { l.Within(dst, t.live, t.a, lo, hi) },
				func(i int) bool { return lo <= t.a.At(i) && t.a.At(i) <= hi })
		}},
		{"FloatWithin", floats, func(t *trial, l Level) error {
			lo, hi := t.float(), t.float()
			return t.mask(func(dst []uint64) { l.FloatWithin(dst, t.live, t.a, lo, hi) },
				func(i int) bool { return lo <= f(t.a.At(i)) && f(t.a.At(i)) <= hi })
		}},
		{"Lookup", []int{1, 4}, func(t *trial, l Level) error { return t.lookUp(l, 4+t.IntN(3)) }},
		{"Affine", roomy, func(t *trial, l Level) error {
			times, plus := t.integer(8), t.integer(8)
			return t.values(t.width, func(dst Lanes) { l.Affine(dst, t.live, t.a, times, plus) },
				func(i int) int64 { return t.a.At(i)*times + plus })
		}},
		{"Fill", roomy, func(t *trial, l Level) error {
			k := t.integer(8)
			return t.values(t.width, func(dst Lanes) { l.Fill(dst, t.live, k) }, func(int) int64 { return k })
		}},
		{"Blend", roomy, func(t *trial, l Level) error {
			mask := slices.Clone(t.live)
			t.live = SetAll(t.live, t.n)
			return t.values(t.width, func(dst Lanes) {
				copy(dst.Bytes, t.b.Bytes)
				l.Blend(dst, mask, t.a)
			}, func(i int) int64 { return []Lanes{t.b, t.a}[mask[i/64]>>(i%64)&1].At(i) })
		}},
		{"Resize", every, func(t *trial, l Level) error {
			return t.values(1<<t.IntN(4), func(dst Lanes) { l.Resize(dst, t.live, t.a) }, t.a.At)
		}},
		{"ToFloat", every, func(t *trial, l Level) error {
			return t.values(8, func(dst Lanes) { l.ToFloat(dst, t.live, t.a) },
				func(i int) int64 { return floatBits(float64(t.a.At(i))) })
		}},
		{"Bounds", every, func(t *trial, l Level) error {
			if IsEmpty(t.live) {
				return nil
			}
			for i := range t.a.Bytes { // otherwise nearly every trial would hold both limits
				t.a.Bytes[i] = byte(t.Uint32())
			}
			least, most := int64(math.MaxInt64), int64(math.MinInt64)
			for i := range t.n {
				if t.width < 4 || t.live[i/64] != 0 {
					least, most = min(least, t.a.At(i)), max(most, t.a.At(i))
				}
			}
			if lo, hi := l.Bounds(t.a, t.live, t.scratch[:]); lo != least || hi != most {
				return fmt.Errorf("got %d to %d, want %d to %d", lo, hi, least, most)
			}
			return nil
		}},
	})
}

// lookUp checks Lookup on a random table of so many words.
func (t *trial) lookUp(l Level, words int) error {
	table, base := make([]uint64, words), -t.Int64N(400)
	for i := range table {
		table[i] = t.Uint64()
	}
	for i := 0; i < t.n && t.width == 4; i++ { // otherwise a row would be at one of a few places, or past the end
		if t.IntN(2) == 0 {
			As[int32](t.a)[i] = int32(base + t.Int64N(int64(64*words+8)) - 4)
		}
	}
	return t.mask(func(dst []uint64) { l.Lookup(dst, t.live, t.a, base, table) }, func(i int) bool {
		j := min(uint64(t.a.At(i)-base)&(1<<(8*t.width)-1), uint64(64*words-1))
		return table[j/64]>>(j%64)&1 != 0
	})
}

// TestLookupTakesEachWay watches which assembly runs. Where none does on whole words, it was lookUpEach.
func TestLookupTakesEachWay(t *testing.T) {
	if Best() == Go {
		t.Skip("no vector kernels")
	}
	const rows, register, gather, eachRow = 960, "register", "gather", "each row"
	var took string
	unwatched := loops
	t.Cleanup(func() { loops = unwatched })
	r := rand.New(rand.NewPCG(1, 2))
	for l := AVX2; l <= Best(); l++ {
		for op, way := range map[Op]string{shortLookup: register, lookup: gather} {
			loops[l][op][4] = func(dst, a, b *byte, live *uint64, words int, k0, k1 int64) {
				took = way
				unwatched[l][op][4](dst, a, b, live, words, k0, k1)
			}
		}
		for _, c := range []struct {
			words, live int
			want        string
		}{
			{4, rows, register},
			{4, 1, register},
			{5, rows, gather},
			{5, rows / sparse, gather},
			{5, rows/sparse - 1, eachRow},
			{1000, rows, gather},
			{1000, 40, eachRow},
			{1000, 0, eachRow},
		} {
			trial := newTrial(r, rows, 4)
			clear(trial.live)
			for _, i := range r.Perm(rows)[:c.live] {
				trial.live[i/64] |= 1 << (i % 64)
			}
			took = eachRow
			if err := errors.Join(trial.lookUp(l, c.words), trial.lookUp(Go, c.words)); err != nil || took != c.want {
				t.Errorf("%+v on %v: took %s, with the error %v", c, l, took, err)
			}
		}
	}
}

type kernelCase struct {
	name   string
	widths []int // -8 for floats
	check  func(*trial, Level) error
}

func run(t *testing.T, cases []kernelCase) {
	for _, c := range cases {
		for l := Go; l <= Best(); l++ {
			for _, width := range c.widths {
				r := rand.New(rand.NewPCG(1, 2))
				for n := range 330 {
					if err := c.check(newTrial(r, n, width), l); err != nil {
						t.Fatalf("%s on %v, width %d, %d rows: %v", c.name, l, width, n, err)
					}
				}
			}
		}
	}
}

// newTrial makes input of a width, or of floats if the width is negative.
func newTrial(r *rand.Rand, n, width int) *trial {
	t := &trial{Rand: r, n: n, width: max(width, -width), floats: width < 0, live: SetAll(make([]uint64, Words(n)), n)}
	for i := range t.live {
		t.live[i] &= [...]uint64{0, r.Uint64(), ^uint64(0), ^uint64(0)}[r.IntN(4)]
	}
	t.a, t.b = t.lanes(t.floats), t.lanes(t.floats)
	return t
}
