package value

import (
	"errors"
	"fmt"
	"strings"

	"github.com/wherec/wherec/internal/jsonscan"
	"github.com/wherec/wherec/internal/op"
)

// This file holds the functions that take a value out of a JSON document, which is a TEXT.
// They differ only in how their arguments spell a path, and in how they show what it leads to.

var jsonPathFunctions = []definition{
	extracting(mysqlPaths, asJSON, definition{
		Name:  "JSON_EXTRACT",
		Usage: "JSON_EXTRACT(doc, path, …)", Help: "the value at a path; an array of them if there may be several",
		Repeats: true,
	}),
	extracting(mysqlPaths, asText, definition{
		Name:  "JSON_VALUE",
		Usage: "JSON_VALUE(doc, path)", Help: "the same as text; NULL for `null`",
	}),
	extracting(pathOrKey, asJSON, definition{
		Name: "->", Unlisted: true, Layout: arrowLayout, Overload: byPosition("JSONB_ARRAY_ELEMENT"),
		Usage: "doc -> x",
		Help:  "the value at a path that starts with `$`, at any other key, or at a position from 0 or back from −1",
	}),
	extracting(pathOrKey, asText, definition{
		Name: "->>", Unlisted: true, Layout: arrowLayout, Overload: byPosition("JSONB_ARRAY_ELEMENT_TEXT"),
		Usage: "doc ->> x", Help: "the same as text; `null` is that word at a path, and otherwise NULL",
	}),
	extracting(oneKey, asJSON, definition{
		Name: "JSONB_OBJECT_FIELD", Unlisted: true, Overload: byPosition("JSONB_ARRAY_ELEMENT"),
		Spellings: []op.Spelling{postgresName("->")},
	}),
	extracting(oneKey, asText, definition{
		Name: "JSONB_OBJECT_FIELD_TEXT", Unlisted: true, Overload: byPosition("JSONB_ARRAY_ELEMENT_TEXT"),
		Spellings: []op.Spelling{postgresName("->>")},
	}),
	extracting(onePosition, asJSON, definition{Name: "JSONB_ARRAY_ELEMENT", Unlisted: true}),
	extracting(onePosition, asText, definition{Name: "JSONB_ARRAY_ELEMENT_TEXT", Unlisted: true}),
	extracting(keyList, asJSON, definition{
		Name: "JSONB_EXTRACT_PATH", Spellings: []op.Spelling{{Name: "JSON_EXTRACT_PATH"}},
		Usage: "JSONB_EXTRACT_PATH(doc, key, …)", Help: "the value at the end of some keys or positions",
		Repeats: true,
	}),
	extracting(keyList, asText, definition{
		Name: "JSONB_EXTRACT_PATH_TEXT", Spellings: []op.Spelling{{Name: "JSON_EXTRACT_PATH_TEXT"}},
		Usage: "JSONB_EXTRACT_PATH_TEXT(doc, key, …)", Help: "the same as text; NULL for `null`",
		Repeats: true,
	}),
	extracting(keyArray, asJSON, definition{
		Name: "#>", Unlisted: true, Layout: arrowLayout,
		Usage: "doc #> '{key,…}'", Help: "`JSONB_EXTRACT_PATH`",
	}),
	extracting(keyArray, asText, definition{
		Name: "#>>", Unlisted: true, Layout: arrowLayout,
		Usage: "doc #>> '{key,…}'", Help: "`JSONB_EXTRACT_PATH_TEXT`",
	}),
}

var arrowLayout = op.Infix(op.ArrowLevel)

// byPosition is the Overload of an arrow whose right operand may be a number.
func byPosition(name string) func([]Type) string {
	return func(args []Type) string {
		if len(args) == 2 && args[1].IsNumber() {
			return name
		}
		return ""
	}
}

// A pathForm is a way for the arguments after a document to spell a path.
type pathForm uint8

const (
	mysqlPaths  pathForm = iota // '$.a[0]', and perhaps more of them
	pathOrKey                   // one of those if it starts with $, and otherwise oneKey
	oneKey                      // 'a'
	onePosition                 // 0
	keyList                     // 'a', '0'
	keyArray                    // '{a,0}'
)

// usualSteps is the longest path that a row can give without allocating.
const usualSteps = 16

var errKeyArray = errors.New(`write the keys as '{a,"b c"}', or give them to JSONB_EXTRACT_PATH`)

// settle returns the form that pathOrKey stands for, given the arguments after the document.
func (f pathForm) settle(a []Value) pathForm {
	switch {
	case f != pathOrKey:
		return f
	case strings.HasPrefix(a[0].Text(), "$"):
		return mysqlPaths
	}
	return oneKey
}

func (f pathForm) appendSteps(p jsonscan.Path, a []Value) (jsonscan.Path, error) {
	switch f {
	case mysqlPaths:
		return jsonscan.AppendPath(p, a[0].Text())
	case oneKey:
		return append(p, jsonscan.Key(a[0].Text())), nil
	case onePosition:
		return append(p, jsonscan.Index(int(min(max(a[0].count(), -1<<31), 1<<31-1)))), nil
	case keyArray:
		return appendKeyArray(p, a[0].Text())
	default: // keyList, since pathOrKey has been settled
		for _, key := range a {
			p = append(p, jsonscan.KeyOrIndex(key.Text()))
		}
		return p, nil
	}
}

// appendKeyArray takes keys as PostgreSQL writes an array of them, with no escapes.
func appendKeyArray(p jsonscan.Path, text string) (jsonscan.Path, error) {
	text, opened := strings.CutPrefix(strings.TrimSpace(text), "{")
	text, closed := strings.CutSuffix(text, "}")
	if !opened || !closed || strings.Contains(text, `\`) {
		return p, errKeyArray
	}
	for more := strings.TrimSpace(text) != ""; more; {
		var key, gap string
		if quoted, isQuoted := strings.CutPrefix(strings.TrimSpace(text), `"`); isQuoted {
			key, text, closed = strings.Cut(quoted, `"`)
			gap, text, more = strings.Cut(text, ",")
		} else {
			key, text, more = strings.Cut(text, ",")
			key = strings.TrimSpace(key)
			closed = key != "" && !strings.ContainsAny(key, `{}"`) && !strings.EqualFold(key, "NULL")
		}
		if !closed || strings.TrimSpace(gap) != "" {
			return p, errKeyArray
		}
		p = append(p, jsonscan.KeyOrIndex(key))
	}
	return p, nil
}

// checkPaths reports the first of the constant arguments that is not a path.
func (f pathForm) checkPaths(a []Value, constant []bool) error {
	for i, v := range a {
		if !constant[i] || v.IsNull() {
			continue
		}
		if _, err := f.settle(a[i:]).appendSteps(nil, a[i:i+1]); err != nil {
			return fmt.Errorf("%.60q is not a JSON path: %w", v.Text(), err)
		}
	}
	return nil
}

// A display says how a value that has been found is shown.
type display uint8

const (
	asJSON     display = iota
	asText             // a string loses its quotes, and null is NULL
	asUnquoted         // the same, but null is that word
)

func (how display) append(dst []byte, value string) ([]byte, bool) {
	switch kind := jsonscan.KindOf(value); {
	case kind == jsonscan.Invalid, kind == jsonscan.Null && how == asText:
		return dst, false
	case kind == jsonscan.String && how != asJSON:
		return jsonscan.AppendText(dst, value), true
	}
	return jsonscan.AppendNormal(dst, value), true
}

// An extraction is a form of path and a display.
type extraction struct {
	form pathForm
	how  display
}

func (e extraction) settle(paths []Value) extraction {
	form := e.form.settle(paths)
	if e.form == pathOrKey && form == mysqlPaths && e.how == asText {
		return extraction{form, asUnquoted}
	}
	return extraction{form, e.how}
}

func (e extraction) domain() op.Domain {
	switch {
	case e.how != asJSON:
		return op.PlainText
	case e.form == mysqlPaths || e.form == pathOrKey:
		return op.JSON
	}
	return op.JSONB
}

func extracting(form pathForm, how display, d definition) definition {
	e := extraction{form, how}
	d.Params, d.Result, d.Domain, d.Adapts = []Param{TextParam, TextParam}, Text, e.domain(), how != asJSON
	if form == onePosition {
		d.Params[1] = IntegerParam
	}
	d.Append, d.Prepare = e.append, e.prepare
	return d
}

func (e extraction) append(dst []byte, a []Value) ([]byte, bool) {
	e = e.settle(a[1:])
	var room [usualSteps]jsonscan.Step
	p, err := e.form.appendSteps(room[:0], a[1:])
	switch {
	case err != nil:
		return dst, false
	case e.form == mysqlPaths && (len(a) > 2 || !p.Single()):
		return appendAllFound(dst, jsonscan.Root(a[0].Text()), a[1:])
	}
	return e.how.append(dst, p.Find(a[0].Text()))
}

func (e extraction) prepare(d *definition, a []Value, constant []bool) (bool, error) {
	err := e.form.checkPaths(a[1:], constant[1:])
	if err != nil || !all(constant[1:]) || anyNull(a[1:]) {
		return false, err
	}
	e = e.settle(a[1:])
	p, err := e.form.appendSteps(nil, a[1:])
	if e.form == mysqlPaths && (len(a) > 2 || !p.Single()) {
		return false, err
	}
	d.Domain = e.domain()
	atPath(d, p, func(d *definition, follow follower) {
		d.Append = func(dst []byte, a []Value) ([]byte, bool) {
			found, _ := follow(a[0].Text())
			return e.how.append(dst, found)
		}
		d.Values = fromAppend(d.Append)
	})
	return true, err
}

// A follower follows a path through a document.
type follower = func(document string) (found string, valid bool)

// atPath prepares d to follow a constant path. A machine may call setBody again, with a faster follower.
func atPath(d *definition, p jsonscan.Path, setBody func(*definition, follower)) {
	d.Code, d.Path, d.Follow = op.AtJSONPath, p, setBody
	setBody(d, p.Follow)
}

// atConstantPath is atPath for a function of the value that an optional path of MySQL's, argument i,
// leads to. It reports whether that path is a constant that leads to one value.
func atConstantPath(d *definition, a []Value, constant []bool, i int, f func(found string) Value) bool {
	if !all(constant[1:]) || anyNull(a[1:]) {
		return false
	}
	p, err := jsonscan.AppendPath(nil, textOr(a, i, "$"))
	if err != nil || !p.Single() {
		return false
	}
	atPath(d, p, func(d *definition, follow follower) {
		d.Values = func(a []Value) Value {
			if found, _ := follow(a[0].Text()); found != "" {
				return f(found)
			}
			return Value{}
		}
	})
	return true
}

// appendAllFound appends an array of what some of MySQL's paths lead to, if that is anything.
func appendAllFound(dst []byte, root string, paths []Value) ([]byte, bool) {
	start, limit := len(dst), len(dst)+max(maxText, len(root))
	dst = append(dst, '[')
	for _, text := range paths {
		var room [usualSteps]jsonscan.Step
		p, err := jsonscan.AppendPath(room[:0], text.Text())
		if err != nil {
			return dst, false
		}
		p.Walk(root, func(value string) {
			if len(dst) <= limit {
				dst = jsonscan.AppendNormal(jsonscan.AppendComma(dst), value)
			}
		})
	}
	return append(dst, ']'), len(dst) > start+1 && len(dst) <= limit
}

// findAt follows a path of MySQL's, if there is one among the arguments. It returns "" if the document
// or the path is broken, or the path leads nowhere or might lead to several values. With wrap,
// [0] leads from what is no array to itself, as it does in all of MySQL's functions but JSON_KEYS.
func findAt(document Value, path []Value, wrap bool) string {
	if len(path) == 0 {
		return jsonscan.Root(document.Text())
	}
	var room [usualSteps]jsonscan.Step
	p, err := jsonscan.AppendPath(room[:0], path[0].Text())
	if err != nil || !p.Single() {
		return ""
	}
	if !wrap {
		p.Unwrap()
	}
	return p.Find(document.Text())
}

// countFound returns how many values one of MySQL's paths leads to, or -1 if it is broken.
func countFound(root string, path Value) (n int64) {
	var room [usualSteps]jsonscan.Step
	p, err := jsonscan.AppendPath(room[:0], path.Text())
	if err != nil {
		return -1
	}
	p.Walk(root, func(string) { n++ })
	return n
}

// pathsFrom returns the Prepare of a function whose arguments from the ith on are MySQL's paths.
func pathsFrom(i int) func(*definition, []Value, []bool) (bool, error) {
	return func(_ *definition, a []Value, constant []bool) (bool, error) {
		return false, mysqlPaths.checkPaths(a[i:], constant[i:])
	}
}
