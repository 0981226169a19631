package value

import (
	"errors"
	"math"
	"unsafe"

	"github.com/wherec/wherec/internal/jsonscan"
	"github.com/wherec/wherec/internal/op"
)

// This file holds the functions between SQL's values and JSON's.

var jsonMakeFunctions = []definition{
	castToJSON("JSON", op.JSON, "CAST(x AS JSON)",
		"a text that is JSON, in the normal form; `TO_JSON` of any other type"),
	castToJSON("JSONB", op.JSONB, "x::jsonb", "the same, to be compared as in PostgreSQL"),
	{
		Code: op.ToJSON, Name: "TO_JSON", Spellings: []op.Spelling{{Name: "TO_JSONB"}},
		Usage: "TO_JSON(x)", Help: "a number, a boolean or a string",
		Params: []Param{AnyParam}, Result: Text, Domain: op.JSONB, OnJSON: "JSON_NORMAL",
		Append: func(dst []byte, a []Value) ([]byte, bool) { return appendAsJSON(dst, a[0]) },
	},
	{
		Name: "JSON_NORMAL", Unlisted: true,
		Params: []Param{TextParam}, Result: Text, Domain: op.JSONB,
		Append: appendCastToJSON,
	},
	{
		Name:  "JSON_QUOTE",
		Usage: "JSON_QUOTE(s)", Help: "a JSON string, as plain text",
		Params: []Param{TextParam}, Result: Text,
		Append: func(dst []byte, a []Value) ([]byte, bool) { return appendAsJSON(dst, a[0]) },
	},
	{
		Code: op.JSONUnquote, Name: "JSON_UNQUOTE",
		Usage: "JSON_UNQUOTE(s)", Help: "the text of a JSON string; any text that is not in quotes stays as it is",
		Params: []Param{TextParam}, Result: Text, Adapts: true,
		Append: appendUnquoted,
	},
	{
		Name:  "JSON_KEYS",
		Usage: "JSON_KEYS(doc[, path])", Help: "an array of an object's keys",
		Params: []Param{TextParam, TextParam}, Optional: 1, Result: Text, Domain: op.JSON,
		Append: appendKeys, Prepare: pathsFrom(1),
	},
	collecting(op.JSON, appendAsJSON, definition{
		Name:  "JSON_ARRAY",
		Usage: "JSON_ARRAY(x, …)", Help: "an array, with `null` for NULL",
		Params: []Param{AnyParam}, OnJSON: "JSON_ARRAY_OF_JSON",
	}),
	collecting(op.JSON, appendAsJSON, definition{
		Name:  "JSON_OBJECT",
		Usage: "JSON_OBJECT(key, x, …)", Help: "an object, with `null` for NULL",
		Params: []Param{TextParam, AnyParam}, OnJSON: "JSON_OBJECT_OF_JSON",
	}),
	collecting(op.JSONB, appendAsJSON, definition{
		Name: "JSONB_BUILD_ARRAY", Spellings: []op.Spelling{{Name: "JSON_BUILD_ARRAY"}},
		Usage: "JSONB_BUILD_ARRAY(x, …)", Help: "PostgreSQL's `JSON_ARRAY`",
		Params: []Param{AnyParam}, OnJSON: "JSONB_ARRAY_OF_JSON",
	}),
	collecting(op.JSONB, appendAsJSON, definition{
		Name: "JSONB_BUILD_OBJECT", Spellings: []op.Spelling{{Name: "JSON_BUILD_OBJECT"}},
		Usage: "JSONB_BUILD_OBJECT(key, x, …)", Help: "PostgreSQL's `JSON_OBJECT`",
		Params: []Param{TextParam, AnyParam}, OnJSON: "JSONB_OBJECT_OF_JSON",
	}),
	collectingJSON(op.JSON, "JSON_ARRAY_OF_JSON", TextParam),
	collectingJSON(op.JSON, "JSON_OBJECT_OF_JSON", TextParam, TextParam),
	collectingJSON(op.JSONB, "JSONB_ARRAY_OF_JSON", TextParam),
	collectingJSON(op.JSONB, "JSONB_OBJECT_OF_JSON", TextParam, TextParam),

	// The planner inserts these: to read a text that adapts as a number, and to compare documents.
	{
		Code: op.TextAsNumber, Name: "TEXT_AS_NUMBER", Unlisted: true,
		Params: []Param{TextParam}, Result: Decimal,
		Values: func(a []Value) Value { return toDecimal(a[0]) },
	},
	sortKey(op.JSONKey, "JSON_SORT_KEY", jsonscan.MySQL),
	sortKey(op.JSONBKey, "JSONB_SORT_KEY", jsonscan.PostgreSQL),
}

func textOfBytes(b []byte) string { return unsafe.String(unsafe.SliceData(b), len(b)) }

func castToJSON(name string, domain op.Domain, usage, help string) definition {
	return definition{
		Name: "CAST", Qualifier: name, Usage: usage, Help: help,
		Params: []Param{AnyParam}, Result: Text, Domain: domain,
		Append: appendCastToJSON,
		Layout: op.Layout{Form: op.CastForm},
	}
}

func appendCastToJSON(dst []byte, a []Value) ([]byte, bool) {
	if a[0].tag.typ != Text {
		return appendAsJSON(dst, a[0])
	}
	return appendParsed(dst, a[0])
}

// appendParsed takes a text that is itself JSON.
func appendParsed(dst []byte, v Value) ([]byte, bool) {
	return asJSON.append(dst, jsonscan.Root(v.Text()))
}

// appendAsJSON fails for an infinity, which JSON cannot hold.
func appendAsJSON(dst []byte, v Value) ([]byte, bool) {
	switch t := v.tag.typ; {
	case t == Text:
		start := len(dst)
		dst = jsonscan.AppendString(dst, v.Text())
		return dst, len(dst)-start <= maxText
	case t == Boolean:
		return append(dst, [...]string{"false", "true"}[v.n]...), true
	case t.IsTime():
		return append(v.Append(append(dst, '"')), '"'), true
	}
	return v.Append(dst), v.tag.typ != Double || !math.IsInf(v.Float(), 0)
}

func appendUnquoted(dst []byte, a []Value) ([]byte, bool) {
	s := a[0].Text()
	if len(s) < 2 || s[0] != '"' || s[len(s)-1] != '"' {
		return append(dst, s...), true
	}
	return asUnquoted.append(dst, jsonscan.Root(s))
}

func appendKeys(dst []byte, a []Value) ([]byte, bool) {
	object := findAt(a[0], a[1:], false)
	return jsonscan.AppendKeys(dst, object), jsonscan.KindOf(object) == jsonscan.Object
}

// collecting completes a function that makes an array, or an object if its parameters are a pair.
func collecting(domain op.Domain, appendItem func([]byte, Value) ([]byte, bool), d definition) definition {
	params := d.Params
	d.Min, d.Max, d.ParamAt = 0, many, func(i, _ int) Param { return params[i%len(params)] }
	d.Result, d.Domain, d.SeesNull = Text, domain, true
	d.Append = func(dst []byte, a []Value) ([]byte, bool) {
		return appendCollection(dst, a, len(params) == 2, appendItem)
	}
	d.Prepare = func(_ *definition, a []Value, _ []bool) (bool, error) {
		if len(a)%len(params) != 0 {
			return false, errors.New("each key needs a value")
		}
		return false, nil
	}
	return d
}

// collectingJSON defines what such a function means when its values are JSON already.
func collectingJSON(domain op.Domain, name string, params ...Param) definition {
	return collecting(domain, appendParsed, definition{Name: name, Unlisted: true, Params: params})
}

func appendCollection(dst []byte, a []Value, keyed bool, appendItem func([]byte, Value) ([]byte, bool)) ([]byte, bool) {
	start, brackets, ok := len(dst), "[]", true
	if keyed {
		brackets, ok = "{}", len(a)%2 == 0
	}
	dst = append(dst, brackets[0])
	for ; ok && len(a) > 0 && len(dst)-start <= maxText; a = a[1:] {
		dst = jsonscan.AppendComma(dst)
		if keyed && a[0].IsNull() {
			return dst, false
		}
		if keyed {
			dst, a = append(jsonscan.AppendString(dst, a[0].Text()), ':'), a[1:]
		}
		if a[0].IsNull() {
			dst = append(dst, "null"...)
		} else {
			dst, ok = appendItem(dst, a[0])
		}
	}
	dst = append(dst, brackets[1])
	end := len(dst)
	if !ok || end-start > maxText {
		return dst, false
	}
	dst, ok = asJSON.append(dst, jsonscan.Root(textOfBytes(dst[start:]))) // which sorts the keys and checks the depth
	return append(dst[:start], dst[end:]...), ok
}

func sortKey(code op.Code, name string, rules jsonscan.Rules) definition {
	return definition{
		Code: code, Name: name, Unlisted: true,
		Params: []Param{TextParam}, Result: Text,
		Append: func(dst []byte, a []Value) ([]byte, bool) {
			root, start := jsonscan.Root(a[0].Text()), len(dst)
			if root == "" {
				return dst, false
			}
			dst = rules.AppendSortKey(dst, root)
			return dst, len(dst)-start <= max(maxText, len(root))
		},
	}
}
