package value

import (
	"strings"

	"github.com/wherec/wherec/internal/arith"
	"github.com/wherec/wherec/internal/op"
)

// This file holds MySQL's compound units, such as DAY_HOUR, which span several fields of a time.

// A place is one field of a compound unit, and how many of it make one of the field before.
type place struct {
	name string
	base int64
}

var (
	monthPlaces = []place{{"YEAR", 1}, {"MONTH", 12}}
	dayPlaces   = []place{{"DAY", 1}, {"HOUR", 24}, {"MINUTE", 60}, {"SECOND", 60}, {"MICROSECOND", second}}
)

// compoundFunctions gives each compound unit its amount, and its EXTRACT unless that is YEAR_MONTH's.
func compoundFunctions() []definition {
	entries := append(make([]definition, 0, 1+len(dayPlaces)*(len(dayPlaces)-1)), compoundAmount(monthPlaces))
	for first := range dayPlaces {
		for last := first + 1; last < len(dayPlaces); last++ {
			entries = append(entries, compoundAmount(dayPlaces[first:last+1]), compoundExtract(first, last))
		}
	}
	return entries
}

func compoundName(places []place) string { return places[0].name + "_" + places[len(places)-1].name }

// compoundAmount defines, for DAY_HOUR, DAY_HOUR_AMOUNT: how many hours a text such as '1 12' is.
func compoundAmount(places []place) definition {
	return definition{
		Name: compoundName(places) + "_AMOUNT", Unlisted: true,
		Params: []Param{TextParam}, Result: Bigint,
		Values: func(a []Value) Value { return readAmount(a[0].Text(), places) },
	}
}

// readAmount takes runs of digits with anything between them. If there are too few, the first are missing.
func readAmount(text string, places []place) Value {
	var runs [5]string
	text, negative := strings.CutPrefix(strings.TrimSpace(text), "-")
	count := 0
	for i := 0; i < len(text); i++ {
		length := len(text[i:]) - len(strings.TrimLeft(text[i:], "0123456789"))
		if length > 0 && count == len(places) {
			return Value{}
		}
		if length > 0 {
			runs[count], count, i = text[i:i+length], count+1, i+length
		}
	}
	total := int64(0)
	for i, p := range places[len(places)-count:] {
		digits, scale := runs[i], int64(1)
		if p.base == second { // the microseconds are a fraction
			digits, scale = digits[:min(len(digits), 6)], arith.Pow10(6-min(len(digits), 6))
		}
		if len(digits) > 18 {
			return Value{}
		}
		n, _ := ParseNumber(digits) // which is a BIGINT
		carried, carryFits := arith.Mul(total, p.base)
		sum, fits := arith.Add(carried, n.n*scale)
		if !carryFits || !fits {
			return Value{}
		}
		total = sum
	}
	switch {
	case count == 0:
		return Value{}
	case negative:
		return OfInt(-total)
	}
	return OfInt(total)
}

// compoundExtract defines the EXTRACT that runs the digits of some fields together.
func compoundExtract(first, last int) definition {
	fields := []func(days, clock int64) int64{dayOfMonth, hourOf, minuteOf, secondOf, microsecondOf}
	widths := []int64{100, 100, 100, 100, second}
	return definition{
		Name: "EXTRACT", Qualifier: compoundName(dayPlaces[first : last+1]),
		Params: []Param{TimeParam}, Result: Bigint,
		Values: part(func(days, clock int64) (digits int64) {
			for i := first; i <= last; i++ {
				digits = digits*widths[i] + fields[i](days, clock)
			}
			return digits
		}),
		Layout: op.Layout{Form: op.FromForm},
	}
}
