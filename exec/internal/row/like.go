package row

import (
	"strings"
	"unsafe"

	"github.com/wherec/wherec/exec/internal/kernel"
	"github.com/wherec/wherec/planner"
)

// A pattern is a column's LIKE or NOT LIKE with no wildcard but %.
type pattern struct {
	place
	prefix, suffix string
	middle         []string
	negate         uint64
}

// newPattern returns nil if n is anything else.
func newPattern(n *planner.Node, fields []Field) *pattern {
	negate := n.Op() == "NOT"
	if negate {
		n = n.Args[0]
	}
	if n.Op() != "LIKE" || !n.Args[0].IsColumn() {
		return nil
	}
	parts, exact, _ := n.Func.Pattern()
	at, ok := fields[n.Args[0].Read].place()
	if last := len(parts) - 1; ok && at.kind == goString && exact && last > 0 {
		return &pattern{at, parts[0], parts[last], parts[1:last], bit(negate)}
	}
	return nil
}

func (p *pattern) try(row unsafe.Pointer) (pass uint64, ok bool) {
	found := (*string)(p.find(row))
	if found == nil {
		return 0, !p.misfit(row)
	}
	text := *found
	if len(p.prefix)+len(p.suffix) > 0 {
		if len(text) < len(p.prefix)+len(p.suffix) || !strings.HasPrefix(text, p.prefix) || !strings.HasSuffix(text, p.suffix) {
			return p.negate, true
		}
		text = text[len(p.prefix) : len(text)-len(p.suffix)]
	}
	return p.negate ^ bit(kernel.InOrder(text, p.middle)), true
}
