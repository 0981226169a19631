package csv

import (
	"bytes"
	"slices"
	"strings"

	"github.com/wherec/wherec/exec/csv/internal/cell"
	"github.com/wherec/wherec/exec/csv/internal/input"
	"github.com/wherec/wherec/exec/csv/internal/scan"
	"github.com/wherec/wherec/internal/jsonscan"
	"github.com/wherec/wherec/internal/terminal"
)

// This file splits a chunk of JSON Lines into cells. It checks every line, but notes only where the
// values of the keys in use lie. To the parsers of fields those are CSV cells: a string is quoted
// in the same way unless it has an escape, and then it is written again after the chunk.

// A keyNode is a dotted name that is in use, or that starts one.
type keyNode struct {
	offset   int32               // of its span among a row's ends, or 0 if it is not itself in use
	children map[string]*keyNode // by key, which may have dots of its own
	number   int
}

// A keyTree is the keys that a source looks for.
type keyTree struct {
	root    *keyNode
	nodes   int
	offsets []int32 // by column, as in a keyNode
	stride  int     // a row has the end of its line, and then the start and the end of each value
	whole   bool    // every column is written out, so a key that is none would be lost
}

func newKeyTree(t *Table, fields []Field) *keyTree {
	tree := &keyTree{offsets: make([]int32, len(t.columns)), stride: 1}
	nodes := map[string]*keyNode{}
	node := func(path string) *keyNode {
		if nodes[path] == nil {
			nodes[path] = &keyNode{number: len(nodes)}
		}
		return nodes[path]
	}
	tree.root = node("")
	written := map[int]bool{}
	for _, f := range fields {
		if f.kind == rawCell {
			written[f.column] = true
		}
		if f.kind == absent || f.kind == rawRecord || tree.offsets[f.column] != 0 {
			continue
		}
		// A name such as a.b.c may be reached by the keys a and b.c, or a.b and c, and so on.
		path := "." + t.columns[f.column].Name
		cuts := append(dotsIn(path), len(path))
		for i, from := range cuts[:len(cuts)-1] {
			parent := node(path[:from])
			if parent.children == nil {
				parent.children = map[string]*keyNode{}
			}
			for _, to := range cuts[i+1:] {
				parent.children[path[from+1:to]] = node(path[:to])
			}
		}
		node(path).offset, tree.offsets[f.column] = int32(tree.stride), int32(tree.stride)
		tree.stride += 2
	}
	tree.nodes, tree.whole = len(nodes), len(written) >= t.shown() && len(written) > 0
	return tree
}

// dotsIn returns the offsets of the dots that may part keys, which are no more than levels can be.
func dotsIn(path string) (dots []int) {
	for i := 0; i < len(path) && len(dots) < jsonscan.MaxDepth; i++ {
		if path[i] == '.' {
			dots = append(dots, i)
		}
	}
	return dots
}

// A member is how one member of an object started in the line before: lines mostly have the same
// keys in the same order, and one comparison then stands for checking and looking up a key.
type member struct {
	lead string   // from the bracket or the value before it up to its own value, as in ,"id":
	node *keyNode // nil if the key is not in use
}

// rememberedMembers bounds the members of one object that are remembered.
const rememberedMembers = 1024

// A lineReader is one cursor's state in reading lines.
type lineReader struct {
	members [][]member // by the number of a node
	line    string
	base    int32   // where the line starts in the chunk
	spans   []int32 // the row's
	stray   string  // a key that is not in use
}

// object reads the object at offset i of the line. It returns its end, which is negative after a fault.
func (r *lineReader) object(n *keyNode, i, depth int) int {
	if depth > jsonscan.MaxDepth {
		return -1
	}
	line, members := r.line, r.members[n.number]
	for k := 0; ; k++ {
		var child *keyNode
		if k < len(members) && strings.HasPrefix(line[i:], members[k].lead) {
			child, i = members[k].node, jsonscan.SkipSpace(line, i+len(members[k].lead))
		} else {
			var closed bool
			if child, i, closed = r.member(n, k, i); closed || i < 0 {
				return i
			}
			members = r.members[n.number]
		}
		start := i
		if child != nil && child.children != nil && i < len(line) && line[i] == '{' {
			i = r.object(child, i, depth+1)
		} else {
			i = jsonscan.SkipValue(line, i, depth)
		}
		if i < 0 {
			return i
		}
		if child != nil && child.offset != 0 {
			r.spans[child.offset], r.spans[child.offset+1] = r.base+int32(start), r.base+int32(i)
		}
	}
}

// member reads from the opening bracket, or the end of a value, up to the value of member k.
// If the object ends there instead, it returns the offset after it.
func (r *lineReader) member(n *keyNode, k, from int) (child *keyNode, value int, closed bool) {
	line := r.line
	i := jsonscan.SkipSpace(line, from+1-min(k, 1))
	switch {
	case i == len(line):
		return nil, -1, false
	case line[i] == '}':
		return nil, i + 1, true
	case k > 0 && line[i] != ',':
		return nil, -1, false
	case k > 0:
		i = jsonscan.SkipSpace(line, i+1)
	}
	end, value := jsonscan.SkipKey(line, i)
	if value < 0 {
		return nil, value, false
	}
	key := line[i+1 : end-1]
	if !terminal.IsPlain(key) || strings.IndexByte(key, '\\') >= 0 {
		key = keyText(line[i:end])
	}
	child = n.children[key]
	if child == nil && r.stray == "" {
		r.stray = strings.Clone(key)
	}
	// A member that differs is replaced only now and then, which lines with no order would do all the time.
	switch members := &r.members[n.number]; {
	case k == len(*members) && k < rememberedMembers && value-from < longestPath:
		*members = append(*members, member{strings.Clone(line[from:value]), child})
	case k < len(*members) && r.base%16 == 0 && value-from < longestPath:
		(*members)[k] = member{strings.Clone(line[from:value]), child}
	}
	return child, value, false
}

// joinLines is join for JSON Lines, where every line end ends a record.
func (c *cursor) joinLines(k chunk, lines int) error {
	f, carry, own := k.file, &c.carry, c.text[c.room:]
	if k.first {
		carry.text, carry.line = carry.text[:0], f.line
	}
	c.from, c.line, c.carried = c.room, carry.line, len(carry.text)
	first, end := bytes.IndexByte(own, '\n'), bytes.LastIndexByte(own, '\n')+1
	var err error
	if first < 0 {
		first = len(own)
	}
	if !carry.broken && len(carry.text)+first > c.table.record {
		err = f.tooLong(carry.line)
	}
	switch {
	case err != nil || carry.broken:
		c.text = c.text[:c.room]
		return err
	case end == 0:
		carry.text, c.text = append(slices.Grow(carry.text, max(len(own), len(carry.text)/2)), own...), c.text[:c.room]
	default:
		c.prependCarry()
		carry.text, carry.line = append(carry.text[:0], own[end:]...), carry.line+lines
		c.text = c.text[:len(c.text)-len(own)+end]
	}
	if k.err != nil {
		return f.failure(carry.line, k.err)
	}
	return nil
}

// splitLines makes a row of each line of text[from:] that is an object, and faults of the others.
func (c *cursor) splitLines() {
	tree, r := c.keys, &c.lines
	if r.members == nil {
		r.members = make([][]member, tree.nodes)
	}
	c.offsets, c.stride, c.index = tree.offsets, tree.stride, scan.Index{}
	c.starts, c.ends, c.faults = c.starts[:0], c.ends[:0], c.faults[:0]
	if c.file.charset.Load() == latinText {
		c.text = input.Widen(slices.Clone(c.text[:c.from]), c.text[c.from:])
	}
	text := asString(c.text)
	for from := c.from; from < len(text); {
		end := from + strings.IndexByte(text[from:], '\n')
		c.splitLine(strings.TrimSuffix(text[from:end], "\r"), int32(from))
		from = end + 1
	}
	c.text = slices.Grow(c.text, cell.Margin+scan.Padding)
	c.text = c.text[:len(c.text)+cell.Margin]
	c.watchKeys()
}

func (c *cursor) splitLine(line string, from int32) {
	r, size, end := &c.lines, len(c.ends), from+int32(len(line))
	i := jsonscan.SkipSpace(line, 0)
	if i == len(line) || line[i] != '{' && c.table.isAside(line) {
		return
	}
	c.ends = slices.Grow(c.ends, c.stride)[:size+c.stride]
	r.line, r.base, r.spans = line, from, c.ends[size:]
	for j := range r.spans {
		r.spans[j] = end // a value that is missing is an empty cell
	}
	problem := brokenJSON
	if line[i] == '{' && jsonscan.SkipSpace(line, r.object(c.keys.root, i, 1)) == len(line) {
		if c.asCells(r.spans[1:]) && (!c.wantsRecords || isUTF8(c.text[from:end])) {
			c.starts = append(c.starts, from)
			return
		}
		problem = badEncoding
	}
	c.ends = c.ends[:size]
	c.faults = append(c.faults, fault{problem: problem, row: len(c.starts), from: from, to: end})
}

// isAside reports whether a line is a comment or a Markdown fence.
func (s *settings) isAside(line string) bool {
	return s.Comment != "" && strings.HasPrefix(line, s.Comment) || strings.HasPrefix(line, "```")
}

// asCells makes CSV cells of a row's values, and reports whether they are valid UTF-8.
func (c *cursor) asCells(spans []int32) bool {
	for j := 0; j < len(spans); j += 2 {
		value := c.slice(spans[j], spans[j+1])
		switch kind := jsonscan.KindOf(value); {
		case kind == jsonscan.Null:
			spans[j] = spans[j+1]
			continue
		case kind < jsonscan.String:
			continue
		case kind == jsonscan.String && strings.IndexByte(value, '\\') >= 0:
			c.spare = jsonscan.AppendText(c.spare[:0], value)
			spans[j] = int32(len(c.text))
			c.text = appendQuoted(c.text, c.spare)
			spans[j+1], c.index.Escapes = int32(len(c.text)), true
			c.text = append(c.text, ' ') // so that the next does not seem to follow a quote
		}
		if text := c.text[spans[j]:spans[j+1]]; firstNonASCII(text) >= 0 {
			c.index.NonASCII = true
			if !isUTF8(text) {
				return false
			}
		}
	}
	return true
}

func appendQuoted(dst, text []byte) []byte {
	dst = append(dst, '"')
	for _, b := range text {
		if b == '"' {
			dst = append(dst, b)
		}
		dst = append(dst, b)
	}
	return append(dst, '"')
}

// watchKeys notes which of the late keys have appeared, and tells of one that the output would lose.
func (c *cursor) watchKeys() {
	t := c.table
	for _, column := range c.lateColumns {
		for row := 0; row < len(c.starts) && t.watches[column].seen.Load()&seenKey == 0; row++ {
			if _, to := c.cell(row, column); to != c.ends[row*c.stride] {
				t.watches[column].seen.Or(seenKey)
			}
		}
	}
	if key := c.lines.stray; key != "" && c.keys.whole && !c.aside {
		c.awaitParsed(c.place)
		if !t.strayKey.Swap(true) {
			t.notice("%s: the key %q is not in the first lines, so it is not among the columns; --select can name it",
				c.file.name, clip(key))
		}
	}
}

// explainJSON says why a line is not an object.
func explainJSON(line string) string {
	s := jsonscan.New(line)
	value := s.Value()
	if err := s.Err(); err != nil {
		return "is " + err.Error()
	}
	return "is a JSON " + jsonscan.KindOf(value).String() + ", not an object"
}
