package value

import (
	"github.com/wherec/wherec/internal/arith"
	"github.com/wherec/wherec/internal/chrono"
	"github.com/wherec/wherec/internal/op"
)

// This file holds the functions that read the clock. The planner puts the time before their arguments.

var clockFunctions = []definition{
	clockTimestamp(op.OnInstants, definition{
		Name: "NOW",
		Help: "the time at `n` places, by default 6; it is read once for a run, from a clock that the caller can set",
		Spellings: []op.Spelling{
			{Name: "CURRENT_TIMESTAMP", Usage: "CURRENT_TIMESTAMP"}, {Name: "SYSDATE"},
			{Name: "STATEMENT_TIMESTAMP"}, {Name: "TRANSACTION_TIMESTAMP"}, {Name: "CLOCK_TIMESTAMP"},
		},
	}),
	clockTimestamp(op.OnWallClock, definition{
		Name: "LOCALTIMESTAMP", Spellings: []op.Spelling{{Name: "LOCALTIME"}}, Help: "what the wall clock reads then",
	}),
	clockDate(op.OnWallClock, definition{
		Name: "CURDATE", Spellings: []op.Spelling{{Name: "CURRENT_DATE", Usage: "CURRENT_DATE"}}, Help: "its day",
	}),
	clockTime(op.OnWallClock, definition{
		Name: "CURTIME", Spellings: []op.Spelling{{Name: "CURRENT_TIME"}, postgresName("LOCALTIME")},
		Help: "its time of day",
	}),
	clockTimestamp(op.ToWallClock, definition{Name: "UTC_TIMESTAMP", Help: "what a clock in UTC reads"}),
	clockDate(op.ToWallClock, definition{Name: "UTC_DATE", Help: "the day in UTC"}),
	clockTime(op.ToWallClock, definition{Name: "UTC_TIME", Help: "the time of day in UTC"}),
}

func clockTimestamp(use op.ZoneUse, d definition) definition {
	d.Usage, d.Params, d.Optional, d.Result = d.Name+"([n])", []Param{IntegerParam}, 1, Timestamp
	d.Clock, d.Zone, d.Values = true, use, func(a []Value) Value { return OfTimestamp(atPrecision(a)) }
	return d
}

func clockDate(use op.ZoneUse, d definition) definition {
	d.Usage, d.Result = d.Name+"()", Date
	d.Clock, d.Zone, d.Values = true, use, func(a []Value) Value { return toDate(a[0]) }
	return d
}

func clockTime(use op.ZoneUse, d definition) definition {
	d = clockTimestamp(use, d)
	d.Result, d.Domain, d.Values = Text, op.TimeOfDay, nil
	d.Append = func(dst []byte, a []Value) ([]byte, bool) {
		_, clock := chrono.Split(atPrecision(a))
		return chrono.AppendClock(dst, clock), true
	}
	return d
}

// atPrecision cuts a time to the places that a second argument asks for.
func atPrecision(a []Value) int64 {
	if len(a) == 1 {
		return a[0].n
	}
	step := arith.Pow10(6 - max(0, min(a[1].count(), 6)))
	return arith.FloorDiv(a[0].n, step) * step
}
