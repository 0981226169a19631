package value

import (
	"errors"
	"strconv"
	"strings"

	"github.com/wherec/wherec/internal/jsonscan"
	"github.com/wherec/wherec/internal/op"
)

// This file holds the functions that test or measure a JSON document. But for JSON_VALID, they
// give NULL for a text that is not one.

var jsonFactFunctions = []definition{
	textTest("JSON_VALID", "s", "whether it is JSON", func(s string) bool { return jsonscan.Root(s) != "" }),
	ofDocument(mysqlTypeOf, definition{
		Name: "JSON_TYPE", Result: Text,
		Help: "`OBJECT`, `ARRAY`, `STRING`, `INTEGER`, `UNSIGNED INTEGER`, `DOUBLE`, `BOOLEAN` or `NULL`",
	}),
	ofDocument(func(root string) Value { return OfText(jsonscan.KindOf(root).String()) }, definition{
		Name: "JSONB_TYPEOF", Spellings: []op.Spelling{{Name: "JSON_TYPEOF"}}, Result: Text,
		Help: "`object`, `array`, `string`, `number`, `boolean` or `null`",
	}),
	{
		Name:  "JSON_LENGTH",
		Usage: "JSON_LENGTH(doc[, path])", Help: "the number of elements or keys; 1 for a scalar",
		Params: []Param{TextParam, TextParam}, Optional: 1, Result: Bigint,
		Values: jsonLength, Prepare: prepareLength,
	},
	ofDocument(arrayLength, definition{
		Name: "JSONB_ARRAY_LENGTH", Spellings: []op.Spelling{{Name: "JSON_ARRAY_LENGTH"}}, Result: Bigint,
		Help: "the number of elements; NULL for what is no array",
	}),
	ofDocument(func(root string) Value { return OfInt(int64(jsonscan.Depth(root))) }, definition{
		Name: "JSON_DEPTH", Result: Bigint, Help: "the number of levels, from 1",
	}),
	{
		Name:   "JSON_CONTAINS",
		Usage:  "JSON_CONTAINS(doc, part[, path])",
		Help:   "whether it has each member and element of `part`, in any order",
		Params: []Param{TextParam, TextParam, TextParam}, Optional: 1, Result: Boolean,
		Values: func(a []Value) Value {
			return testValues(jsonscan.MySQL.Contains, findAt(a[0], a[2:], true), jsonscan.Root(a[1].Text()))
		},
		Prepare: prepareContains,
	},
	ofTwoDocuments(jsonscan.PostgreSQL.Contains, definition{
		Name: "@>", Unlisted: true, Layout: containsLayout, Prepare: preparePostgresContains,
		Usage: "doc @> part", Help: "the same, but only a whole `part` that is a scalar may stand for an array of one",
	}),
	ofTwoDocuments(func(part, doc string) bool { return jsonscan.PostgreSQL.Contains(doc, part) }, definition{
		Name: "<@", Unlisted: true, Layout: containsLayout,
		Usage: "part <@ doc", Help: "`doc @> part`",
	}),
	ofTwoDocuments(jsonscan.Overlap, definition{
		Name:  "JSON_OVERLAPS",
		Usage: "JSON_OVERLAPS(doc, other)", Help: "whether they share an element or a member",
	}),
	{
		Name: "MEMBER OF", Unlisted: true, Layout: op.Layout{Form: op.MemberForm},
		Usage: "x MEMBER OF (doc)", Help: "whether `x`, as JSON, equals an element",
		Params: []Param{AnyParam, TextParam}, Result: Boolean, OnJSON: "JSON_HAS_ELEMENT",
		Values: isMember,
	},
	ofTwoDocuments(jsonscan.IsMember, definition{Name: "JSON_HAS_ELEMENT", Unlisted: true}),
	{
		Name:  "JSON_CONTAINS_PATH",
		Usage: "JSON_CONTAINS_PATH(doc, 'one' or 'all', path, …)", Help: "whether one path, or each, leads to a value",
		Params: []Param{TextParam, TextParam, TextParam}, Repeats: true, Result: Boolean,
		Values: containsPaths, Prepare: prepareContainsPaths,
	},
	{
		Name:  "JSONB_EXISTS",
		Usage: "JSONB_EXISTS(doc, s)", Help: "whether `s` is a key or an element: PostgreSQL's `?`",
		Params: []Param{TextParam, TextParam}, Result: Boolean,
		Values: hasKey,
	},
}

var containsLayout = op.Infix(op.ContainsLevel)

func ofDocument(f func(root string) Value, d definition) definition {
	d.Usage, d.Params = d.Name+"(doc)", []Param{TextParam}
	d.Values = func(a []Value) Value {
		root := jsonscan.Root(a[0].Text())
		if root == "" {
			return Value{}
		}
		return f(root)
	}
	return d
}

func ofTwoDocuments(test func(a, b string) bool, d definition) definition {
	d.Params, d.Result = []Param{TextParam, TextParam}, Boolean
	d.Values = func(a []Value) Value { return testValues(test, jsonscan.Root(a[0].Text()), jsonscan.Root(a[1].Text())) }
	if d.Prepare == nil {
		d.Prepare = checkSoughtDocument
	}
	return d
}

func testValues(test func(a, b string) bool, a, b string) Value {
	if a == "" || b == "" {
		return Value{}
	}
	return OfBool(test(a, b))
}

// checkSoughtDocument refuses a constant that is not JSON beside a document from a row, since the
// test would be NULL for every row. The usual cause is a string without its double quotes.
func checkSoughtDocument(_ *definition, a []Value, constant []bool) (bool, error) {
	for i, v := range a[:2] {
		if constant[i] && !constant[1-i] && !v.IsNull() && jsonscan.Root(v.Text()) == "" {
			return false, errors.New(strconv.Quote(v.Text()[:advance(v.Text(), 60)]) +
				` is not JSON: write a string as '"text"', and a list as '["a", "b"]'`)
		}
	}
	return false, nil
}

func prepareContains(d *definition, a []Value, constant []bool) (bool, error) {
	if _, err := checkSoughtDocument(d, a, constant); err != nil {
		return false, err
	}
	if len(a) > 2 && constant[2] {
		if p, err := jsonscan.AppendPath(nil, a[2].Text()); err == nil && !p.Single() {
			return false, errors.New("this path must lead to one value: give JSON_CONTAINS what JSON_EXTRACT finds")
		}
	}
	part := jsonscan.Root(a[1].Text())
	contains := func(found string) Value { return testValues(jsonscan.MySQL.Contains, found, part) }
	return atConstantPath(d, a, constant, 2, contains), mysqlPaths.checkPaths(a[2:], constant[2:])
}

// preparePostgresContains follows the keys that a constant part starts with.
func preparePostgresContains(d *definition, a []Value, constant []bool) (bool, error) {
	p, inner := jsonscan.Peel(jsonscan.Root(a[1].Text()))
	if len(p) == 0 || !constant[1] {
		return checkSoughtDocument(d, a, constant)
	}
	atPath(d, p, func(d *definition, follow follower) {
		d.Values = func(a []Value) Value {
			found, valid := follow(a[0].Text())
			if !valid {
				return Value{}
			}
			return OfBool(found != "" && jsonscan.PostgreSQL.ContainsInside(found, inner))
		}
	})
	return true, nil
}

func mysqlTypeOf(root string) Value {
	kind := jsonscan.KindOf(root)
	if kind != jsonscan.Number {
		return OfText([...]string{
			jsonscan.Null: "NULL", jsonscan.Boolean: "BOOLEAN", jsonscan.String: "STRING",
			jsonscan.Array: "ARRAY", jsonscan.Object: "OBJECT",
		}[kind])
	}
	atMost := func(limit string) bool { return len(root) < len(limit) || len(root) == len(limit) && root <= limit }
	switch negative := root[0] == '-'; {
	case strings.ContainsAny(root, ".eE"):
	case negative && atMost("-9223372036854775808"), atMost("4294967295"):
		return OfText("INTEGER")
	case !negative && atMost("18446744073709551615"):
		return OfText("UNSIGNED INTEGER")
	}
	return OfText("DOUBLE")
}

func prepareLength(d *definition, a []Value, constant []bool) (bool, error) {
	return atConstantPath(d, a, constant, 1, lengthOfValue), mysqlPaths.checkPaths(a[1:], constant[1:])
}

func lengthOfValue(value string) Value {
	if jsonscan.KindOf(value) < jsonscan.Array {
		return OfInt(1)
	}
	return OfInt(int64(jsonscan.Len(value)))
}

func jsonLength(a []Value) Value {
	switch value := findAt(a[0], a[1:], true); {
	case value != "":
		return lengthOfValue(value)
	case len(a) == 1:
		return Value{}
	}
	n := countFound(jsonscan.Root(a[0].Text()), a[1])
	if n <= 0 {
		return Value{}
	}
	return OfInt(n)
}

func arrayLength(root string) Value {
	if jsonscan.KindOf(root) != jsonscan.Array {
		return Value{}
	}
	return OfInt(int64(jsonscan.Len(root)))
}

func isMember(a []Value) Value {
	root := jsonscan.Root(a[1].Text())
	if root == "" {
		return Value{}
	}
	if a[0].tag.typ == Text {
		return OfBool(hasString(root, a[0].Text()))
	}
	var room [64]byte
	sought, ok := appendAsJSON(room[:0], a[0])
	if !ok {
		return Value{}
	}
	return OfBool(jsonscan.HasScalar(root, textOfBytes(sought)))
}

// hasString reports whether a text is an element of an array, or is the value itself.
func hasString(value, text string) bool {
	for element := range jsonscan.Elements(value) {
		if jsonscan.KindOf(element) == jsonscan.String && jsonscan.Spells(element, text) {
			return true
		}
	}
	return jsonscan.KindOf(value) == jsonscan.String && jsonscan.Spells(value, text)
}

func hasKey(a []Value) Value {
	root := jsonscan.Root(a[0].Text())
	if root == "" {
		return Value{}
	}
	return OfBool(jsonscan.Lookup(root, a[1].Text()) != "" || hasString(root, a[1].Text()))
}

func isOneOrAll(v Value) bool {
	return strings.EqualFold(v.Text(), "one") || strings.EqualFold(v.Text(), "all")
}

func containsPaths(a []Value) Value {
	root, found := jsonscan.Root(a[0].Text()), 0
	if root == "" || !isOneOrAll(a[1]) {
		return Value{}
	}
	for _, path := range a[2:] {
		n := countFound(root, path)
		if n < 0 {
			return Value{}
		}
		found += int(min(n, 1))
	}
	return OfBool(found == len(a[2:]) || found > 0 && strings.EqualFold(a[1].Text(), "one"))
}

func prepareContainsPaths(d *definition, a []Value, constant []bool) (bool, error) {
	if constant[1] && !a[1].IsNull() && !isOneOrAll(a[1]) {
		return false, errors.New("the second argument must be 'one' or 'all'")
	}
	return pathsFrom(2)(d, a, constant)
}
