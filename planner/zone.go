package planner

import (
	"slices"
	"time"

	"github.com/wherec/wherec/internal/builtin"
	"github.com/wherec/wherec/internal/chrono"
	"github.com/wherec/wherec/internal/op"
	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

// This file is time zones. A TIMESTAMP node is an instant, as a column is, or a wall-clock time, as
// a literal with no offset is. The planner inserts a call wherever one must become the other, so
// nothing after it knows of zones. In UTC the two are the same number, and it inserts none.

func (b *binder) setZone(location *time.Location) {
	if zone := chrono.ZoneOf(location); zone != chrono.UTC {
		b.zone, b.zones = zone, new(chrono.Zones)
		b.zones.Add(zone)
	}
}

func (n *Node) isInstant() bool { return n.Type == value.Timestamp && !n.wall && !n.isNull() }

// zoneName returns the constant that names the scope's zone.
func (b *binder) zoneName(at predicate.Span) *Node {
	if b.zone == nil {
		return b.constant(value.OfText(chrono.UTC.Name()), at)
	}
	return b.constant(value.OfText(b.zone.Name()), at)
}

// knowingZone returns f such that it finds the scope's zone by its name, as the system might not.
func (b *binder) knowingZone(f *value.Function) *value.Function {
	if b.zone == nil {
		return f
	}
	d := *builtin.Of(f)
	d.Zones = b.zones
	return (*value.Function)(op.Seal(d))
}

// wallClock returns n as a wall-clock time, if it is a TIMESTAMP.
func (b *binder) wallClock(n *Node) *Node {
	if !n.isInstant() {
		return n
	}
	return b.rezone(op.ToZone, n)
}

// instant returns n as an instant, if it is a TIMESTAMP.
func (b *binder) instant(n *Node) *Node {
	if n.Type != value.Timestamp || !n.wall {
		return n
	}
	return b.rezone(op.FromZone, n)
}

func (b *binder) rezone(code op.Code, n *Node) *Node {
	if b.zone == nil {
		n.wall = code == op.ToZone
		return n
	}
	n.traits &^= loose
	return b.call(b.knowingZone(builtin.Function(code)), b.list(n, b.zoneName(n.Span)), n.Span)
}

// alignClocks makes instants of all the picked timestamps, if any is one.
func (b *binder) alignClocks(args []*Node, picked []int) {
	if b.zone == nil || !slices.ContainsFunc(picked, func(i int) bool { return args[i].isInstant() }) {
		return
	}
	for _, i := range picked {
		if args[i].Type.IsTime() {
			args[i] = b.instant(b.cast(args[i], value.Timestamp))
		}
	}
}

// callInZone is call, with the times among the arguments on the clock that f needs.
func (b *binder) callInZone(f *value.Function, args []*Node, at predicate.Span) *Node {
	if b.zone == nil {
		return b.call(f, args, at)
	}
	d := builtin.Of(f)
	var times []int
	for i, arg := range args {
		p := f.Param(i, len(args))
		if arg.Type.IsTime() && (p == value.TimeParam || p == value.AnyParam && d.Code != op.IsNull) {
			times = append(times, i)
		}
	}
	ofInstant := slices.ContainsFunc(times, func(i int) bool { return args[i].isInstant() })
	switch {
	case d.TakesList: // whose elements are instants
		for _, i := range times {
			args[i] = b.instant(args[i])
		}
	case d.Zone == op.OnEither:
		b.alignClocks(args, times)
	case d.Zone == op.InZone:
		if len(args) < d.Max && (ofInstant || len(times) == 0) {
			f, args = b.knowingZone(f), append(args, b.zoneName(at))
		}
	case f.Custom():
		for _, i := range times {
			args[i] = b.instant(args[i])
		}
	case d.NamesZones: // it is told which zones it means
	case d.Zone == op.OnInstants:
		for _, i := range times {
			args[i] = b.instant(b.cast(args[i], value.Timestamp))
		}
	case ofInstant:
		if d.Code == op.Age { // a time that the clock skips counts as the one that it stands for
			b.alignClocks(args, times)
		}
		for _, i := range times {
			args[i] = b.wallClock(args[i])
		}
		return b.instant(b.call(f, args, at))
	}
	return b.call(f, args, at)
}

// givesWallClock reports whether the TIMESTAMP that a call gives is a wall-clock time.
func givesWallClock(f *value.Function, args []*Node) bool {
	switch d := builtin.Of(f); {
	case d.Zone == op.ToWallClock:
		return true
	case d.Zone == op.OnInstants, f.Custom():
		return false
	case d.Zone == op.InZone && (len(args) == d.Max || !slices.Contains(d.Params, value.TimeParam)):
		return false
	}
	chooses := f.Param(len(args)-1, len(args)) == value.ChosenParam
	for i, arg := range args {
		if arg.isInstant() && (!chooses || f.Param(i, len(args)) == value.ChosenParam) {
			return false
		}
	}
	return true
}

// atTimeZone binds x AT TIME ZONE zone, which makes a wall-clock time of an instant, and the reverse.
func (b *binder) atTimeZone(x, zone *Node, at predicate.Span) *Node {
	x, zone = b.operand(x), b.operand(zone)
	isWall := x.Type == value.Timestamp && x.wall
	if isWall && x.code() == op.ToZone && x.Args[0].IsColumn() && x.Args[1].Value.Text() == chrono.UTC.Name() {
		const message = "%s is an instant, so this reads its time in UTC as one of the second zone; " +
			"for its time in that zone, leave the first AT TIME ZONE out"
		b.warn(ForeignMeaning, at, message, b.quote(x.Args[0].Span))
	}
	if zone.domain != op.Interval {
		zone = b.applyNamed("PG_ZONE", zone.Span, zone)
	}
	if isWall {
		return b.apply(atTimeZone, builtin.Function(op.FromZone), b.list(x, zone), at)
	}
	return b.apply(atTimeZone, builtin.Function(op.ToZone), b.list(b.asInstant(x), zone), at)
}

// asInstant converts a date, a timestamp or a literal to an instant.
func (b *binder) asInstant(n *Node) *Node { return b.instant(b.asTimestamp(n)) }

func (b *binder) asTimestamp(n *Node) *Node {
	b.allowTimes(n)
	return b.cast(b.convert(b.operand(n), value.TimeParam), value.Timestamp)
}
