package planner

import (
	"slices"
	"strings"

	"github.com/wherec/wherec/internal/builtin"
	"github.com/wherec/wherec/internal/jsonscan"
	"github.com/wherec/wherec/internal/op"
	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

// This file spells out what happens when a text that stands for something else meets other
// values: one that is JSON, or one that adapts, as the result of ->> or DATE_FORMAT does.

func (n *Node) isJSON() bool { return n.domain == op.JSON || n.domain == op.JSONB }

func (n *Node) canAdapt() bool { return n.isJSON() || n.is(adapts) }

// adapt reads such a text as a number or a time, if that is wanted. Other text gives NULL.
func (b *binder) adapt(n *Node, want value.Type) *Node {
	switch {
	case !n.canAdapt() || want == value.Boolean:
	case want.IsNumber():
		return b.wrap(op.TextAsNumber, b.unquoted(n))
	case want.IsTime():
		return b.wrap(op.ToTimestamp, b.unquoted(n))
	}
	return n
}

func (b *binder) unquoted(n *Node) *Node {
	if !n.isJSON() {
		return n
	}
	return b.fuseJSON(b.wrap(op.JSONUnquote, n))
}

// adaptCompared makes the picked texts that adapt suit a number or a time among them.
func (b *binder) adaptCompared(args []*Node, picked []int) {
	isOther := func(i int) bool { return args[i].Type != value.Text && args[i].Type != value.Null }
	other := slices.IndexFunc(picked, isOther)
	if other < 0 {
		return
	}
	want := args[picked[other]].Type
	for _, i := range picked {
		args[i] = b.adapt(args[i], want)
	}
}

// compareJSON replaces the picked arguments with sort keys if any is JSON, and reports whether one was.
// Beside MySQL's JSON a text is a string, and beside PostgreSQL's it is a document.
func (b *binder) compareJSON(args []*Node, picked []int) bool {
	key := op.None
	for _, i := range picked {
		if args[i].domain == op.JSONB {
			key = op.JSONBKey
		} else if args[i].domain == op.JSON && key == op.None {
			key = op.JSONKey
		}
	}
	if key == op.None {
		return false
	}
	for _, i := range picked {
		n := args[i]
		if key == op.JSONBKey || n.Type == value.Null || n.Type.IsTime() {
			reread(n, value.Text)
		}
		switch isDocument := n.isJSON() || key == op.JSONBKey && n.Type == value.Text; {
		case n.Type.IsTime():
			const message = "JSON has no dates: take the value out with ->> to compare it with %s"
			b.fail(predicate.TypeMismatch, n.Span, message, b.quote(n.Span))
		case !isDocument:
			n = b.wrap(op.ToJSON, n)
		case isNonNullConstant(n) && jsonscan.Root(n.Value.Text()) == "":
			const message = "%s is not JSON: put it in double quotes too, or take text out with ->>"
			b.fail(predicate.BadArgument, n.Span, message,
				b.quote(n.Span))
		}
		args[i] = b.wrap(key, n)
	}
	return true
}

// chooseJSON makes documents of the literals among a choice's results, if another is PostgreSQL's JSON.
func (b *binder) chooseJSON(args []*Node, picked []int) {
	if !slices.ContainsFunc(picked, func(i int) bool { return args[i].domain == op.JSONB }) {
		return
	}
	for _, i := range picked {
		if n := args[i]; n.is(literal) && jsonscan.Root(n.Value.Text()) != "" {
			args[i] = b.call(named("JSON_NORMAL"), b.list(n), n.Span)
		}
	}
}

// onJSON returns the function to call in place of f, which would take an argument that is JSON for
// a string, and makes the other values JSON too.
func (b *binder) onJSON(f *value.Function, args []*Node) *value.Function {
	isValue := func(i int) bool { return f.Param(i, len(args)) == value.AnyParam }
	d, found := builtin.Of(f), false
	for i := range args {
		found = found || d.OnJSON != "" && isValue(i) && args[i].isJSON()
	}
	if !found {
		return f
	}
	for i, arg := range args {
		if isValue(i) && !arg.isJSON() {
			args[i] = b.wrap(op.ToJSON, arg)
		}
	}
	return b.bounded(named(d.OnJSON))
}

// maxFusedKeys bounds the keys that are copied each time another is added to a path.
const maxFusedKeys = 16

// fuseJSON joins a call to the extraction inside it, so that a document is scanned once.
func (b *binder) fuseJSON(n *Node) *Node {
	if b.Verbatim || len(n.Args) == 0 || n.Type != value.Text {
		return n
	}
	inner := n.Args[0]
	if !inner.isJSON() || inner.code() != op.AtJSONPath {
		return n
	}
	if n.code() == op.JSONUnquote && inner.domain == op.JSON {
		return b.call(named("->>"), b.list(inner.Args...), n.Span)
	}
	if n.code() != op.AtJSONPath || inner.domain != op.JSONB || strings.HasPrefix(n.Args[1].Value.Text(), "$") {
		return n
	}
	keys, ok := slices.Concat(inner.def().Path, n.def().Path).Keys()
	if !ok || len(keys) > maxFusedKeys {
		return n
	}
	args := []*Node{inner.Args[0]}
	for _, key := range keys {
		args = append(args, b.text(key, n.Span))
	}
	if n.isJSON() {
		return b.call(named("JSONB_EXTRACT_PATH"), args, n.Span)
	}
	return b.call(named("JSONB_EXTRACT_PATH_TEXT"), args, n.Span)
}
