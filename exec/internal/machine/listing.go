package machine

import (
	"fmt"
	"strings"
)

func (op opcode) String() string {
	return [...]string{"load", "constant", "scalar", "within", "in", "like", "compare", "among", "logic",
		"arithmetic", "cast", "calendar", "text", "begin", "when", "match", "then", "end"}[op]
}

// Listing returns the program as text: a line for each instruction with the height of the stack
// after it, indented under the ANDs and ORs that run it.
func (p *Program) Listing(name func(read int) string) []string {
	return p.list(nil, 0, "", name)
}

func (p *Program) list(lines []string, id int32, indent string, name func(int) string) []string {
	t := &p.terms[id]
	if t.parts != nil {
		heading := "all of"
		if t.any {
			heading = "any of"
		}
		lines = append(lines, "          "+indent+heading)
		for _, part := range t.parts {
			lines = p.list(lines, part, indent+"  ", name)
		}
		return lines
	}
	height := 0
	for pc := t.from; pc < t.to; pc++ {
		in := &p.code[pc]
		height += in.effect()
		lines = append(lines, strings.TrimRight(fmt.Sprintf("%4d  [%d] %s%-10s %s", pc, height, indent, in.op, in.operand(name)), " "))
	}
	return lines
}

func (in *instruction) operand(name func(int) string) string {
	n := in.node
	switch in.op {
	case opLoad:
		return name(n.Read)
	case opConstant:
		return n.Value.SQL()
	case opWhen, opMatch, opThen, opEnd:
		return ""
	case opWithin:
		r, outside, _ := rangeOf(n)
		low, high := "(-∞", "∞)"
		if !r.Low.IsNull() {
			low = map[bool]string{false: "[", true: "("}[r.OpenLow] + r.Low.SQL()
		}
		if !r.High.IsNull() {
			high = r.High.SQL() + map[bool]string{false: "]", true: ")"}[r.OpenHigh]
		}
		return map[bool]string{true: "not "}[outside] + low + ", " + high
	case opLike:
		return n.Args[1].Value.SQL()
	case opIn:
		return fmt.Sprintf("a set of %d", len(n.Args)-1)
	}
	text := strings.TrimSpace(n.Func.Name() + " " + n.Func.Qualifier())
	if rest := len(n.Args) - int(in.pops); in.op == opScalar && rest == 1 {
		return text + ", with " + n.Args[in.pops].Value.SQL()
	} else if in.op == opScalar && rest > 1 {
		return fmt.Sprintf("%s, with %d constants", text, rest)
	}
	return text
}
