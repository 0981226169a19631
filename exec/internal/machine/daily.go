package machine

import (
	"math"
	"math/bits"

	"github.com/wherec/wherec/exec/internal/kernel"
	"github.com/wherec/wherec/exec/internal/vec"
	"github.com/wherec/wherec/internal/builtin"
	"github.com/wherec/wherec/internal/chrono"
	"github.com/wherec/wherec/internal/op"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
)

// This file runs any function that depends on the date alone and has no kernel, such as LAST_DAY,
// YEARWEEK or DATE_TRUNC to a month. Rows far outnumber their dates, so the scalar definition is
// applied once to each date, and the other rows look theirs up.

var dailyPaths = []path{{name: "daily", ops: dailyOperations(), cost: expensive, takes: isDaily, prepare: prepareDaily}}

func dailyOperations() []op.Code {
	codes := ops(op.TimeFloor, op.TimeField)
	for _, d := range builtin.All() {
		if d.Daily != nil {
			codes = append(codes, d.Code)
		}
	}
	return codes
}

func isDaily(n *planner.Node) bool {
	d := definition(n)
	switch {
	case !n.Args[0].Type.IsTime() || !restAreConstant(n):
		return false
	case d.Daily != nil:
		return d.Daily(constantsOf(n))
	}
	return hasNoZone(n) && chrono.DayOfMonth <= d.Field && d.Field <= chrono.ISOYear
}

func constantsOf(n *planner.Node) []value.Value {
	args := make([]value.Value, len(n.Args))
	for i, arg := range n.Args {
		args[i] = arg.Value
	}
	return args
}

// A dateCache holds a function's result for some dates. A date has one place, given by its low bits.
type dateCache struct {
	dates []int32 // counted from 1 at the calendar's first, so that 0 is an empty place
	ints  []int64
	texts []string
	args  []value.Value
}

const (
	datesPerRow   = 4  // of a window, which makes room for 89 years at the usual size
	maxCachedText = 64 // bytes for a date
)

func prepareDaily(n *planner.Node) (routine, []*planner.Node) { return (*Machine).daily, n.Args[:1] }

func (m *Machine) dateCacheFor(in *instruction) *dateCache {
	memo, size := m.memo(in.pc), datesPerRow*m.size
	if memo.byDate == nil || len(memo.byDate.dates) != size {
		cache := &dateCache{dates: make([]int32, size), args: constantsOf(in.node)}
		if in.node.Type == value.Text {
			cache.texts = make([]string, size)
		} else {
			cache.ints = make([]int64, size)
		}
		memo.byDate = cache
	}
	return memo.byDate
}

func (m *Machine) daily(in *instruction, out *slot, args []*slot) bool {
	c, cache := calc{m, m.strict(out, args[0])}, m.dateCacheFor(in)
	days := c.days(args[0])
	if days.lost {
		return false
	}
	dates := kernel.As[int32](c.affine(days, 4, 1, 1-firstDay))
	if cache.texts != nil {
		out.Form, out.Strings = vec.Strings, m.stringsOf(out)
		return lookUpDates(cache, in.node.Func, out.Strings, cache.texts, dates, c.rows)
	}
	out.Form, out.Data = vec.Ints, m.buffer(8)
	return lookUpDates(cache, in.node.Func, kernel.As[int64](out.Data), cache.ints, dates, c.rows)
}

func lookUpDates[T int64 | string](
	cache *dateCache, f *value.Function, dst, results []T, dates []int32, rows []uint64,
) bool {
	for w, word := range rows {
		from, to := 64*w, min(64*w+64, len(dates))
		if word == math.MaxUint64 && copyKnown(dst[from:to], results, cache.dates, dates[from:to]) {
			continue
		}
		for ; word != 0; word &= word - 1 {
			i := from + bits.TrailingZeros64(word)
			place := int(dates[i]) & (len(cache.dates) - 1)
			if cache.dates[place] != dates[i] && !cache.enter(f, dates[i], place) {
				return false
			}
			dst[i] = results[place]
		}
	}
	return true
}

// copyKnown looks up some dates with no branch, and reports whether all of them were there.
func copyKnown[T int64 | string](dst, results []T, known, dates []int32) bool {
	var differ int32
	dst, results = dst[:len(dates)], results[:len(known)]
	for i, date := range dates {
		place := int(date) & (len(known) - 1)
		dst[i], differ = results[place], differ|(known[place]^date)
	}
	return differ == 0
}

// enter works out a date's result, and reports whether the cache can hold it. It holds no NULL.
func (cache *dateCache) enter(f *value.Function, date int32, place int) bool {
	cache.args[0] = value.OfTimestamp((int64(date) - 1 + firstDay) * day)
	v, _ := f.Call(cache.args) // only a caller's function fails
	n, scale, isScaled := v.Scaled()
	switch {
	case cache.texts != nil && !v.IsNull() && len(v.Text()) <= maxCachedText:
		cache.texts[place] = v.Text()
	case cache.ints != nil && isScaled && scale == 0:
		cache.ints[place] = n
	default:
		return false
	}
	cache.dates[place] = date
	return true
}
