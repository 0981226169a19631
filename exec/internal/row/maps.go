package row

import (
	"strings"
	"unsafe"

	"github.com/wherec/wherec/planner"
)

// This file finds the columns of a row that is a map. Finding a key costs more than testing its value.

// A Map is such a row, as a program takes it. It remembers the first few keys that are read more than once.
type Map struct {
	Row   map[string]any
	known [4]bool
	found [4]any
}

// Keyed makes the [Boxed] fields of n's reads those of a [Map].
func Keyed(n *planner.Node, fields []Field) {
	mentions, remembered := make([]int, len(fields)), 0
	n.Walk(func(n *planner.Node) {
		if n.IsColumn() {
			mentions[n.Read]++
		}
	})
	for i := range fields {
		f := &fields[i]
		f.kind, f.boxed, f.offset = dynamic, false, 0
		f.path, f.depth = f.Name, 1+strings.Count(f.Name, ".")
		switch {
		case mentions[i] > 1 && remembered < len(Map{}.found):
			f.holder, f.memo = inMemo, uint8(remembered)
			remembered++
		case f.depth > 1:
			f.holder = inMap
		default:
			f.holder = atKey
		}
	}
}

// Find returns what a map holds for the field.
func (f *Field) Find(row map[string]any) any {
	return descend(*(*map[string]any)(lent(unsafe.Pointer(&row))), f.Name)
}

func (m *Map) recall(f *Field) any {
	i := int(f.memo) % len(m.found)
	switch {
	case m.known[i]:
	case f.depth == 1:
		m.found[i], m.known[i] = m.Row[f.path], true
	default:
		m.found[i], m.known[i] = descend(m.Row, f.path), true
	}
	return m.found[i]
}
