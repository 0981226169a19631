package planner

import (
	"slices"
	"strings"
	"time"

	"github.com/wherec/wherec/internal/builtin"
	"github.com/wherec/wherec/internal/op"
	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

// This file binds the functions of the present time, which is one constant throughout a plan.

func (b *binder) clock() value.Value {
	if b.now.IsNull() {
		now := b.Now
		if now == nil {
			now = time.Now
		}
		b.now = value.OfTime(now())
	}
	return b.now
}

func (b *binder) readClock(name string, f *value.Function, args []*Node, at predicate.Span) *Node {
	d := builtin.Of(f)
	values := []value.Value{b.clock()}
	if micros, _, ok := values[0].Scaled(); ok && b.zone != nil && d.Zone == op.OnWallClock {
		values[0] = value.OfTimestamp(b.zone.Wall(micros))
	}
	for _, arg := range args {
		places, _, _ := arg.Value.Scaled()
		switch {
		case d.Max == 0:
			return b.fail(predicate.BadArgument, at, "%s takes no arguments", name)
		case len(args) > 1 || arg.Value.Type() != value.Bigint || uint64(places) > 6:
			return b.fail(predicate.BadArgument, at, "%s takes no arguments, or a number of places from 0 to 6", name)
		}
		values = append(values, arg.Value)
	}
	v, _ := f.Call(values) // only a caller's function fails
	n := b.constant(v, at)
	n.domain, n.wall = d.Domain, d.Zone != op.OnInstants
	return n
}

func (b *binder) today(at predicate.Span) *Node {
	const name = "CURDATE"
	return b.readClock(name, named(name), nil, at)
}

// bareClocks are the clocks that need no brackets, and yet give way to a column of their name.
var bareClocks = []string{"CURRENT_TIME", "LOCALTIME", "LOCALTIMESTAMP", "UTC_DATE", "UTC_TIME", "UTC_TIMESTAMP"}

// bareClock returns the clock that a name means, or nil.
func (b *binder) bareClock(t *predicate.Token) *Node {
	if len(t.Text) < len("UTC_DATE") {
		return nil
	}
	isSpelled := func(name string) bool { return len(name) == len(t.Text) && strings.EqualFold(name, t.Text) }
	i := slices.IndexFunc(bareClocks, isSpelled)
	if i < 0 || len(b.nearest(nil, t)) > 0 {
		return nil
	}
	return b.readClock(bareClocks[i], builtin.LibraryOf(t.Dialect).Entry(bareClocks[i]), nil, t.Span)
}
