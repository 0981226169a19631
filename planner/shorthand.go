package planner

import (
	"github.com/wherec/wherec/internal/op"
	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

// This file binds those of MySQL's calls that are short for others, and so get their fast paths
// and their regard for time zones.

// shorthand returns nil for any other call.
func (b *binder) shorthand(t *predicate.Token, args []*Node, at predicate.Span) *Node {
	if t.Kind != predicate.Call {
		return nil
	}
	switch name, n := t.Name, len(args); {
	case name == "TIMESTAMPADD" && n == 2:
		return b.move(op.DateAdd, args[1], args[0], t.Qualifier, at, t.Span)
	case name == "ADDDATE" && n == 2 && quantityOf(args[1]) != anInterval:
		return b.move(op.DateAdd, args[0], args[1], "DAY", at, at)
	case name == "SUBDATE" && n == 2 && quantityOf(args[1]) != anInterval:
		return b.move(op.DateSub, args[0], args[1], "DAY", at, at)
	case (name == "TIME" || name == "TIMESTAMP") && n == 1:
		return b.explicitCast(predicate.StandardDialect, name, args[0], at)
	case name == "TIMESTAMP" && n == 2:
		start := b.explicitCast(predicate.StandardDialect, name, args[0], at)
		return b.applyNamed("ADDTIME_OF_TIMESTAMP", at, start, args[1])
	case (name == "ADDTIME" || name == "SUBTIME") && n == 2 && quantityOf(args[0]) == aNull: // of either type
		sum := b.applyNamed(name+"_OF_TIMESTAMP", at, args...)
		sum.Type = value.Null
		return sum
	case (name == "ADDTIME" || name == "SUBTIME") && n == 2 && hasDate(args[0]):
		return b.applyNamed(name+"_OF_TIMESTAMP", at, args...)
	case name == "UNIX_TIMESTAMP" && n == 0:
		now := b.readClock("NOW", named("NOW"), b.list(b.constant(value.OfInt(0), at)), at)
		return b.applyNamed(name, at, now)
	case name == "FROM_UNIXTIME" && n == 2:
		return b.apply(name, b.bounded(named("DATE_FORMAT")), b.list(b.applyNamed(name, at, args[0]), args[1]), at)
	}
	return nil
}

func hasDate(n *Node) bool {
	_, converts := parseAs(n, value.Timestamp)
	return converts || n.Type.IsTime()
}
