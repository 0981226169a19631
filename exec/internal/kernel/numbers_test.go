package kernel

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/wherec/wherec/internal/arith"
)

// size returns a positive integer of any length up to so many bits, often at an edge.
func (t *trial) size(bits int) int64 {
	top := int64(1) << t.IntN(bits)
	return [...]int64{top, top + top - 1, top + 1&(top-1), top + t.Int64N(top), top + t.Int64N(top)}[t.IntN(5)]
}

// nearMultiple returns an integer of a width that is at or beside a multiple of by, or else any.
func (t *trial) nearMultiple(by int64) int64 {
	if t.IntN(2) == 0 {
		return t.integer(t.width)
	}
	return t.size(8*t.width-2)/by*by*(2*t.Int64N(2)-1) + t.Int64N(3) - 1
}

// filled returns lanes that hold a function of each row.
func (t *trial) filled(width int, each func(i int) int64) Lanes {
	wide, x := make([]int64, t.n), t.room(width)
	for i := range wide {
		wide[i] = each(i)
	}
	Go.Resize(x, nil, LanesOf(wide))
	return x
}

func (t *trial) unsigned(n int64) uint64 { return uint64(n) << (64 - 8*t.width) >> (64 - 8*t.width) }

func TestDivisionKernels(t *testing.T) {
	run(t, []kernelCase{
		{"Divide", []int{4, 8}, func(t *trial, l Level) error {
			by := max(2, t.size(8*t.width-1))
			x := t.filled(t.width, func(int) int64 { return t.nearMultiple(by) })
			return t.values(t.width, func(dst Lanes) { l.Divide(dst, t.live, x, by) },
				func(i int) int64 { return x.At(i) / by })
		}},
		{"Remainder", []int{8}, func(t *trial, l Level) error {
			by := max(2, t.size(31))
			x := t.filled(8, func(int) int64 { return t.nearMultiple(by) })
			return t.values(4, func(dst Lanes) { l.Remainder(dst, t.live, x, int32(by)) },
				func(i int) int64 { return x.At(i) % by })
		}},
		{"ShortDivide", []int{8}, func(t *trial, l Level) error {
			by := t.filled(4, func(int) int64 { return t.size(31) })
			x := t.filled(8, func(i int) int64 { return t.nearMultiple(by.At(i)) })
			divide := func(dst Lanes) { l.ShortDivide(dst, t.live, x, by) }
			return errors.Join(
				t.values(8, divide, func(i int) int64 { return x.At(i) / by.At(i) }),
				t.values(4, divide, func(i int) int64 { return x.At(i) % by.At(i) }))
		}},
		{"Ratio", []int{8}, func(t *trial, l Level) error {
			by := t.filled(8, func(int) int64 { return floatBits(float64(t.size([]int{8, 48}[t.IntN(2)]))) })
			x := t.filled(8, func(i int) int64 { // often a tie, or the nearest that can be to one
				tie := new(big.Int).Mul(big.NewInt(1<<53|t.Int64N(1<<53)|1), big.NewInt(int64(f(by.At(i)))))
				near := tie.Rsh(tie, uint(max(tie.BitLen()-62, 0))).Int64() + t.Int64N(2)
				return []int64{near, -near, t.integer(8), t.size(63)}[t.IntN(4)]
			})
			return t.values(8, func(dst Lanes) { l.Ratio(dst, t.live, x, by) }, func(i int) int64 {
				want, _ := big.NewRat(x.At(i), int64(f(by.At(i)))).Float64()
				return floatBits(want)
			})
		}},
	})
}

func TestBitKernels(t *testing.T) {
	roomy := []int{4, 8}
	shifts := func(op Op, want func(a, b uint64) uint64) func(*trial, Level) error {
		return func(t *trial, l Level) error {
			t.b = t.filled(t.width, func(int) int64 { return []int64{t.Int64N(70), t.integer(t.width)}[t.IntN(2)] })
			return computes(op, func(a, b int64) int64 { return int64(want(t.unsigned(a), t.unsigned(b))) })(t, l)
		}
	}
	run(t, []kernelCase{
		{"BitAnd", roomy, computes(BitAnd, func(a, b int64) int64 { return a & b })},
		{"BitOr", roomy, computes(BitOr, func(a, b int64) int64 { return a | b })},
		{"BitXor", roomy, computes(BitXor, func(a, b int64) int64 { return a ^ b })},
		{"ShiftLeft", roomy, shifts(ShiftLeft, func(a, b uint64) uint64 { return a << b })},
		{"ShiftRight", roomy, shifts(ShiftRight, func(a, b uint64) uint64 { return a >> b })},
		{"MaskBits", roomy, func(t *trial, l Level) error {
			keep, flip := t.integer(8), t.integer(8)
			return t.values(t.width, func(dst Lanes) { l.MaskBits(dst, t.live, t.a, keep, flip) },
				func(i int) int64 { return t.a.At(i)&keep ^ flip })
		}},
		{"ShiftBits", roomy, func(t *trial, l Level) error {
			left, right := uint8(t.IntN(66)), uint8(t.IntN(66))
			return t.values(t.width, func(dst Lanes) { l.ShiftBits(dst, t.live, t.a, left, right) },
				func(i int) int64 { return int64(t.unsigned(t.a.At(i)<<left) >> right) })
		}},
		{"Above", []int{8}, compares(Above, func(a, b int64) bool { return uint64(a) > uint64(b) })},
		{"BitCount", []int{8}, func(t *trial, l Level) error {
			return t.values(4, func(dst Lanes) { l.BitCount(dst, t.live, t.a) },
				func(i int) int64 { return int64(strings.Count(strconv.FormatUint(uint64(t.a.At(i)), 2), "1")) })
		}},
		{"Hash", []int{8}, func(t *trial, l Level) error {
			size := 1 + t.IntN(32)
			return t.values(4, func(dst Lanes) { l.Hash(dst, t.live, t.a, size) },
				func(i int) int64 { return int64(HashOf(t.a.At(i), size)) })
		}},
		{"Among", []int{2, 4}, func(t *trial, l Level) error {
			members := make([]int32, 1+t.IntN(5))
			for i := range members {
				members[i] = int32(t.integer(t.width))
			}
			return t.mask(func(dst []uint64) { l.Among(dst, t.live, t.a, members) },
				func(i int) bool { return slices.Contains(members, int32(t.a.At(i))) })
		}},
		{"WithinUnsigned", []int{8}, func(t *trial, l Level) error {
			a, b := uint64(t.integer(8)), uint64(t.integer(8))
			lo, hi := min(a, b), max(a, b)
			return t.mask(func(dst []uint64) { l.WithinUnsigned(dst, t.live, t.a, lo, hi) },
				func(i int) bool { return lo <= uint64(t.a.At(i)) && uint64(t.a.At(i)) <= hi })
		}},
	})
}

func TestConversionKernels(t *testing.T) {
	run(t, []kernelCase{
		{"LongProduct", []int{4}, func(t *trial, l Level) error {
			return t.values(8, func(dst Lanes) { l.LongProduct(dst, t.live, t.a, t.b) },
				func(i int) int64 { return t.a.At(i) * t.b.At(i) })
		}},
		{"WideProduct", []int{8}, func(t *trial, l Level) error {
			a := t.filled(8, func(int) int64 { return t.integer([]int{8, 2}[t.n%2]) })
			b := t.filled(8, func(int) int64 { return t.integer([]int{8, 4}[t.n%2]) })
			low, narrow := t.room(8), false
			err := t.values(8, func(high Lanes) {
				narrow = l.WideProduct(As[int64](low), As[int64](high), t.live, As[int64](a), As[int64](b))
			}, func(i int) int64 { return arith.Product(a.At(i), b.At(i)).Hi })
			for i := range Rows(t.live) {
				if n, fits := arith.Mul(a.At(i), b.At(i)); low.At(i) != n || narrow && !fits || !narrow && t.n%2 == 1 {
					return fmt.Errorf("row %d is %d, and narrow is %v", i, low.At(i), narrow)
				}
			}
			return err
		}},
		{"FromSingles", []int{4}, func(t *trial, l Level) error {
			t.floats = true
			return t.values(8, func(dst Lanes) { l.FromSingles(dst, t.live, t.a) },
				func(i int) int64 { return floatBits(float64(math.Float32frombits(uint32(t.a.At(i))))) })
		}},
		{"Nearest", []int{8}, func(t *trial, l Level) error {
			x := t.filled(8, func(int) int64 { return floatBits(float64(t.integer(4)) / float64(1+t.IntN(4))) })
			return t.values(4, func(dst Lanes) { l.FromFloat(Nearest, dst, t.live, x) },
				func(i int) int64 { return int64(math.RoundToEven(f(x.At(i)))) })
		}},
		{"Sign", []int{8}, func(t *trial, l Level) error {
			x := t.lanes(true)
			return t.values(4, func(dst Lanes) { l.FromFloat(Sign, dst, t.live, x) },
				func(i int) int64 { return int64(Bit(f(x.At(i)) > 0) - Bit(f(x.At(i)) < 0)) })
		}},
		{"FromPairs", []int{4, 8}, func(t *trial, l Level) error {
			t.live = SetAll(t.live, t.n)
			pairs, mask, want := make([]int64, 2*t.n), t.integer(t.width), true
			for i := range t.n {
				pairs[2*i], pairs[2*i+1] = t.a.At(i)&mask, t.a.At(i)&mask>>63
			}
			if t.n > 0 && t.IntN(2) == 0 { // the sign bit, or one above it
				bit := 8*t.width - 1 + t.IntN(129-8*t.width)
				pairs[2*t.IntN(t.n)+bit/64] ^= 1 << (bit % 64)
				want = false
			}
			var lo, hi int64
			var fits bool
			err := t.values(t.width, func(dst Lanes) { lo, hi, fits = l.FromPairs(dst, t.live, pairs, make([]int64, 12)) },
				func(i int) int64 { return pairs[2*i] })
			for i := range t.n {
				if fits != want || fits && (pairs[2*i] < lo || hi < pairs[2*i] || mask >= 0 && (lo != 0 || hi > mask)) {
					return fmt.Errorf("got %d to %d and %v, with %d in row %d", lo, hi, fits, pairs[2*i], i)
				}
			}
			return err
		}},
	})
}

func dateOf(days int64) time.Time { return time.Unix(days*86400, 0).UTC() }

func datePart(op Op, days int64) int64 {
	year, month, day := dateOf(days).Date()
	return int64([...]int{year, int(month), day, dateOf(days).YearDay(), (12*year+int(month)-1)*32 + day}[op-Year])
}

func TestCalendarKernels(t *testing.T) {
	date := func(t *trial) int64 {
		return []int64{FirstDay + t.Int64N(70), LastDay - t.Int64N(70), FirstDay + t.Int64N(LastDay-FirstDay)}[t.IntN(3)]
	}
	run(t, []kernelCase{
		{"DatePart", []int{4}, func(t *trial, l Level) error {
			op, x := Year+Op(t.IntN(5)), t.filled(4, func(int) int64 { return date(t) })
			return t.values(4, func(dst Lanes) { l.DatePart(op, dst, t.live, x) },
				func(i int) int64 { return datePart(op, x.At(i)) })
		}},
		{"Days and Clock", []int{8}, func(t *trial, l Level) error {
			unit := []int64{1, 60, 3600, 1 + t.Int64N(86400)}[t.IntN(4)]
			dates := t.filled(8, func(int) int64 { return date(t) })
			times := t.filled(8, func(int) int64 {
				edge := t.Int64N(86400) / unit * unit * 1e6
				return []int64{0, dayLength - 1, edge, max(edge-1, 0), t.Int64N(dayLength)}[t.IntN(5)]
			})
			x := t.filled(8, func(i int) int64 { return dates.At(i)*dayLength + times.At(i) })
			return errors.Join(
				t.values(4, func(dst Lanes) { l.Days(dst, t.live, x) }, dates.At),
				t.values(4, func(dst Lanes) { l.Clock(dst, t.live, x, int32(unit)) },
					func(i int) int64 { return times.At(i) / 1e6 / unit }))
		}},
		{"AddMonths", []int{4}, func(t *trial, l Level) error {
			x := t.filled(4, func(int) int64 { return date(t) })
			by := t.filled(4, func(int) int64 { return (t.size(20) - 1) * (2*t.Int64N(2) - 1) })
			return t.values(4, func(dst Lanes) {
				l.AddMonths(dst, t.live, x, by)
				for i, day := range As[int32](dst) {
					As[int32](dst)[i] = max(FirstDay-1, min(day, LastDay+1))
				}
			}, func(i int) int64 {
				year, month, day := dateOf(x.At(i)).Date()
				last := time.Date(year, month+time.Month(by.At(i))+1, 0, 0, 0, 0, 0, time.UTC)
				return max(FirstDay-1, min(last.Unix()/86400-int64(max(last.Day()-day, 0)), LastDay+1))
			})
		}},
	})
}

func TestEveryDay(t *testing.T) {
	days := make([]int32, LastDay-FirstDay+1)
	for i := range days {
		days[i] = int32(FirstDay + i)
	}
	live, want, got := SetAll(make([]uint64, Words(len(days))), len(days)), slices.Clone(days), slices.Clone(days)
	for op := Year; op <= MonthAndDay; op++ {
		for i, day := range days {
			want[i] = int32(datePart(op, int64(day)))
		}
		for l := Go; l <= Best(); l++ {
			l.DatePart(op, LanesOf(got), live, LanesOf(days))
			if !slices.Equal(got, want) {
				t.Errorf("part %d differs on %v", op-Year, l)
			}
		}
	}
	clear(want)
	for l := Go; l <= Best(); l++ {
		l.AddMonths(LanesOf(got), live, LanesOf(days), LanesOf(want))
		if !slices.Equal(got, days) {
			t.Errorf("adding no months moves a day on %v", l)
		}
	}
}
