package jsonscan_test

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"math/big"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/wherec/wherec/internal/jsonscan"
)

func ExampleScanner() {
	s := jsonscan.New(`{"id": 7, "tags": ["a", "b"]}`)
	s.Enter()
	for key, ok := s.Member(); ok; key, ok = s.Member() {
		fmt.Println(key, s.Kind(), s.Value())
	}
	fmt.Println(s.Err())
	// Output:
	// "id" number 7
	// "tags" array ["a", "b"]
	// <nil>
}

var documents = []string{
	``, ` `, `0`, `-0.0e-0`, `01`, `1.`, `1e`, `-`, `+1`, `tru`, `nullx`, `"`, `"\u12g4"`, `"\x"`, "\"\t\"", "\"\xff\"",
	`"a long string, with \"quotes\" and \\ and \u00e9 \ud83d\ude00 \ud83d \/ !#[]"`, `[`, `[,]`, `[1,]`, `[1 2]`, `[1}`,
	`{"a"}`, `{"a":}`, `{"a":1,}`, `{1:1}`, `{} {}`, ` { "a" : [ 1 , { "b" : null } ] , "\u0061" : [ [ ] , { } , true ] } `,
	`{"b":1.50,"aa":[1e2,{"a":"x"}],"a":{"a":[0,1,2]},"0":false}`,
	strings.Repeat("[", 100) + strings.Repeat("]", 100), strings.Repeat("[", 101) + strings.Repeat("]", 101),
}

// decode is the oracle. It also applies the limit on depth.
func decode(text string) (tree any, ok bool) {
	if !json.Valid([]byte(text)) {
		return nil, false
	}
	d, depth := json.NewDecoder(strings.NewReader(text)), 0
	d.UseNumber()
	for token, err := d.Token(); err == nil && depth <= jsonscan.MaxDepth; token, err = d.Token() {
		depth += map[any]int{json.Delim('['): 1, json.Delim('{'): 1, json.Delim(']'): -1, json.Delim('}'): -1}[token]
	}
	d = json.NewDecoder(strings.NewReader(text))
	d.UseNumber()
	err := d.Decode(&tree)
	return tree, err == nil && depth <= jsonscan.MaxDepth
}

// build makes the same tree by entering every array and object.
func build(s *jsonscan.Scanner) any {
	switch s.Kind() {
	case jsonscan.Array:
		list := []any{}
		for s.Enter(); s.Element(); {
			list = append(list, build(s))
		}
		return list
	case jsonscan.Object:
		members := map[string]any{}
		s.Enter()
		for key, ok := s.Member(); ok; key, ok = s.Member() {
			members[string(jsonscan.AppendText(nil, key))] = build(s)
		}
		return members
	default:
		switch value := s.Value(); jsonscan.KindOf(value) {
		case jsonscan.String:
			return string(jsonscan.AppendText(nil, value))
		case jsonscan.Number:
			return json.Number(value)
		case jsonscan.Boolean:
			return value == "true"
		default:
			return nil
		}
	}
}

func FuzzScanner(f *testing.F) {
	for _, d := range documents {
		f.Add(d)
	}
	f.Fuzz(func(t *testing.T, text string) {
		want, valid := decode(text)
		s := jsonscan.New(text)
		got, root := build(&s), jsonscan.Root(text)
		if (s.Err() == nil) != valid || (root != "") != valid {
			t.Fatalf("%q: the error is %v and the root %q, but valid is %v", text, s.Err(), root, valid)
		}
		if !valid || !utf8.ValidString(text) { // encoding/json replaces other bytes
			return
		}
		normal := string(jsonscan.AppendNormal(nil, root))
		if again, _ := decode(normal); !reflect.DeepEqual(got, want) || !reflect.DeepEqual(again, want) {
			t.Fatalf("%q: got %v and the normal form %s, want %v", text, got, normal, want)
		}
		for _, r := range []jsonscan.Rules{jsonscan.MySQL, jsonscan.PostgreSQL} {
			sameKey := bytes.Equal(r.AppendSortKey(nil, root), r.AppendSortKey(nil, normal))
			if !sameKey || !jsonscan.Equal(root, normal) || !r.Contains(root, normal) {
				t.Fatalf("%q is unlike its normal form %s", text, normal)
			}
		}
		if s, isText := want.(string); isText {
			if !jsonscan.Spells(root, s) || jsonscan.Spells(root, s+"a") ||
				string(jsonscan.AppendString(nil, s)) != normal {
				t.Fatalf("%q does not spell just %q", text, s)
			}
		}
	})
}

// follow is the oracle for one step of PostgreSQL's.
func follow(tree any, key string) (child any, ok bool) {
	if members, isObject := tree.(map[string]any); isObject {
		child, ok = members[key]
		return child, ok
	}
	list, _ := tree.([]any)
	n, isInteger := new(big.Int).SetString(key, 10)
	if !isInteger || len(key) > 9 || n.Int64() < int64(-len(list)) || n.Int64() >= int64(len(list)) {
		return nil, false
	}
	return list[(int(n.Int64())+len(list))%len(list)], true
}

func FuzzPath(f *testing.F) {
	for i, d := range documents {
		f.Add(d, []string{"a,-1", "aa,1,a", "0", `$.a[last - 1]."\u0062"`, "$**.a[0 to 1]", "$.*[*]", "$**[0]"}[i%7])
	}
	f.Fuzz(func(t *testing.T, text, steps string) {
		if p, err := jsonscan.AppendPath(nil, steps); err == nil {
			var all []string
			p.Walk(jsonscan.Root(text), func(v string) { all = append(all, v) })
			if slices.ContainsFunc(all, func(v string) bool { return !json.Valid([]byte(v)) }) {
				t.Fatalf("%s in %q: found %q", steps, text, all)
			}
			if p.Single() && p.Find(text) != strings.Join(all, "") {
				t.Fatalf("%s in %q: found %q, but walked to %q", steps, text, p.Find(text), all)
			}
		}
		var p jsonscan.Path
		want, exists := decode(text)
		for key := range strings.SplitSeq(steps, ",") {
			p = append(p, jsonscan.KeyOrIndex(key))
			want, exists = follow(want, key)
			exists = exists && jsonscan.Root(text) != "" && len(key) <= 9
		}
		got, found := decode(p.Find(text))
		if utf8.ValidString(text) && len(steps) <= 9 && (found != exists || found && !reflect.DeepEqual(got, want)) {
			t.Fatalf("%s in %q: got %v, want %v", steps, text, got, want)
		}
	})
}

func TestErrorsSayWhere(t *testing.T) {
	for text, want := range map[string]string{
		`{"a": 1`: "byte 8: the text ends too soon", `[1, x]`: `byte 5: "x" is out of place`,
		`1 2`: "byte 3: text follows the value", `["[",` + strings.Repeat("[", 100): "limit of 100 levels",
	} {
		s := jsonscan.New(text)
		s.Value()
		if err := s.Err(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", text, err, want)
		}
	}
}

func TestSortKeysOrderNumbersExactly(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	pick := func(from ...string) string { return from[r.IntN(len(from))] }
	number := func() (string, *big.Rat) {
		text := pick("", "-") + pick("0", "1", "10", "12", "9007199254740993") +
			pick("", ".0", ".01", ".10", ".12") + pick("", "", "e1", "E-1", "e+12", "e-11", "e-2", "e02")
		exact, _ := new(big.Rat).SetString(text)
		return text, exact
	}
	for range 5000 {
		a, x := number()
		b, y := number()
		got := bytes.Compare(jsonscan.MySQL.AppendSortKey(nil, a), jsonscan.MySQL.AppendSortKey(nil, b))
		if got != x.Cmp(y) || jsonscan.Equal(a, b) != (got == 0) {
			t.Fatalf("%s against %s: got %d", a, b, got)
		}
	}
}

func TestSortKeysOrderKinds(t *testing.T) {
	for rules, ascending := range map[jsonscan.Rules][]string{
		jsonscan.MySQL: {`null`, `-1`, `5`, `""`, `"a"`, `"a\n"`, `"a "`, `"a!"`, `"ab"`, `{}`, `[]`, `[1,5]`,
			`[2]`, `false`, `true`},
		jsonscan.PostgreSQL: {`[]`, `null`, `"a"`, `5`, `false`, `true`, `[2]`, `[1,5]`, `{"b":1}`, `{"a":1,"b":1}`},
	} {
		for i, a := range ascending {
			for j, b := range ascending {
				if bytes.Compare(rules.AppendSortKey(nil, a), rules.AppendSortKey(nil, b)) != cmp.Compare(i, j) {
					t.Errorf("rules %d: %s against %s", rules, a, b)
				}
			}
		}
	}
}
