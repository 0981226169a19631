package csv

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/wherec/wherec/internal/jsonscan"
	"github.com/wherec/wherec/planner/value"
)

// jsonHeader gives the columns a, b and o.x, and fills a small sample.
var jsonHeader = strings.Repeat(`{"a":1,"b":2,"o":{"x":3}}`+"\n", sampleRecords)

// decodeLine returns a line's three cells as encoding/json finds them, or nil if it is no object.
func decodeLine(line string) []string {
	var top, inner map[string]json.RawMessage
	if json.Unmarshal([]byte(line), &top) != nil || top == nil {
		return nil
	}
	_ = json.Unmarshal(top["o"], &inner) // anything but an object has no x
	var cells []string
	for _, raw := range []json.RawMessage{top["a"], top["b"], inner["x"]} {
		text := string(raw)
		if text == "" || text == "null" {
			text = "∅"
		} else if raw[0] == '"' {
			_ = json.Unmarshal(raw, &text) // it has been checked
		}
		cells = append(cells, norm.NFC.String(text))
	}
	return cells
}

func checkLines(t *testing.T, w way, lines []string) {
	table, err := w.open(t, Options{SkipBadRows: true}, jsonHeader+strings.Join(lines, "\n"))
	if err != nil {
		t.Fatal(err)
	}
	compareLines(t, table, w.threads, append(strings.Fields(jsonHeader), lines...))
}

func compareLines(t *testing.T, table *Table, threads int, lines []string) {
	got, err := read(table, threads, Typed(0, value.Text), Typed(1, value.Text), Typed(2, value.Text), RawRecord())
	if err != nil {
		t.Fatal(err)
	}
	var want [][]string
	bad := 0
	for _, line := range lines {
		if cells := decodeLine(line); cells != nil {
			want = append(want, append(cells, strings.TrimSuffix(line, "\r")))
		} else if strings.Trim(line, " \t\r") != "" {
			bad++
		}
	}
	if skipped, _ := table.Skipped(); !slices.EqualFunc(got, want, slices.Equal) || skipped != bad {
		t.Fatalf("in chunks of %d, %q:\n got %q, %d bad\nwant %q, %d bad", table.chunk, lines, got, skipped, want, bad)
	}
}

func randomJSON(r *rand.Rand, depth int) string {
	space := func() string { return pick(r, "", "", "", " ", "\t ") }
	var parts []string
	switch kind := r.IntN(6); {
	case depth == 0 || kind == 0 && depth < 3:
		keys := []string{`"a"`, pick(r, `"b"`, `"\u0062"`), `"o"`, `"x"`, `"é\""`}
		if r.IntN(3) == 0 {
			r.Shuffle(len(keys), func(i, j int) { keys[i], keys[j] = keys[j], keys[i] })
		}
		for _, key := range keys[:r.IntN(len(keys)+1)] {
			parts = append(parts, space()+key+space()+":"+space()+randomJSON(r, depth+1)+space())
		}
		return "{" + strings.Join(parts, ",") + space() + "}"
	case kind == 1 && depth < 3:
		for range r.IntN(3) {
			parts = append(parts, randomJSON(r, depth+1))
		}
		return "[" + strings.Join(parts, ", ") + "]"
	}
	return pick(r, "null", "true", "-0.50", "1e9", `""`, `" a "`, `"x,\"y\""`, `"\"\""`, `"\\"`, `"e\u0301\n"`, `"字\ud83d\ude00"`, `{"x":7}`)
}

func TestJSONLinesEqualEncodingJSON(t *testing.T) {
	r := rand.New(rand.NewPCG(17, 2))
	for i := range 120 {
		var lines []string
		for range r.IntN(40) {
			line := randomJSON(r, 0) + pick(r, "", "", "\r", " ")
			if at := r.IntN(8 * len(line)); at < len(line) && line[at] < utf8.RuneSelf && !strings.Contains(line, `\u`) {
				line = line[:at] + pick(r, "", ",", "}", `"`, "{") + line[at+1:]
			}
			lines = append(lines, pick(r, line, line, line, line, line, line, "", "[1]"))
		}
		checkLines(t, ways[i%len(ways)], lines)
	}
}

// FuzzJSONLines holds the reader's rows, cells and count of bad rows to those of encoding/json.
func FuzzJSONLines(f *testing.F) {
	f.Add(`{"a":1,"b":"x\"","o":{"x":[null]}}`+"\n"+`{"b" : {}, "a":-1e3 } `, uint8(50))
	f.Add(`{"a":"\ud83d\ude00","b":2,"o":{"x":3}}`+"\r\n"+`{"a":1,"b":2,"o":{"x":3},}`+"\n[1]\n", uint8(7))
	table, err := open(settings{Options: Options{SkipBadRows: true}, limits: defaultLimits()},
		strings.NewReader(jsonHeader), "t")
	if err != nil {
		f.Fatal(err)
	}
	// The table is sampled once, and each input takes the place of its text. The first line gives the
	// cursor the keys to expect.
	first := jsonHeader[:strings.IndexByte(jsonHeader, '\n')]
	f.Fuzz(func(t *testing.T, text string, chunk uint8) {
		lines := slices.DeleteFunc(strings.Split(first+"\n"+text, "\n"), isReadOtherwise)
		table.files[0].whole, table.chunk = []byte(strings.Join(lines, "\n")), 16+8*int(chunk)
		compareLines(t, table, 1, lines)
	})
}

// isReadOtherwise reports whether the reader may differ from encoding/json on purpose: the line is
// not UTF-8, is a Markdown fence, may nest too deep, or gives o.x by a dotted key or a second o.
func isReadOtherwise(line string) bool {
	if !utf8.ValidString(line) || strings.HasPrefix(line, "```") ||
		strings.Count(line, "{")+strings.Count(line, "[") > jsonscan.MaxDepth {
		return true
	}
	if !json.Valid([]byte(line)) {
		return false
	}
	d, objects := json.NewDecoder(strings.NewReader(line)), 0
	if start, _ := d.Token(); start != json.Delim('{') {
		return false
	}
	for d.More() {
		key, _ := d.Token() // the line is valid
		_ = d.Decode(new(json.RawMessage))
		if key == "o" {
			objects++
		}
		if key == "o.x" || objects > 1 {
			return true
		}
	}
	return false
}

func TestJSONLimits(t *testing.T) {
	nested := func(depth int) string {
		return strings.Repeat(`{"a":`, depth) + "1" + strings.Repeat("}", depth) + "\n"
	}
	for text, want := range map[string]string{
		nested(100):                     "1 <nil>",
		nested(100) + nested(101):       "line 2: *nesting is past the limit of 100",
		"{\"a\":1}\n{\"a\":\"\xff\"}\n": "line 2: *is not valid utf-8",
		jsonHeader + nested(1) + `{"a":"` + strings.Repeat("x", 1<<17): "line 22: a record is longer than the limit",
	} {
		for _, w := range []way{ways[0], ways[3]} {
			table, err := w.open(t, Options{}, text)
			var rows [][]string
			if err == nil {
				rows, err = read(table, w.threads, Typed(0, value.Text), RawRecord())
			}
			before, after, _ := strings.Cut(want, "*")
			if got := fmt.Sprint(len(rows), " ", err); !strings.Contains(got, before) || !strings.Contains(got, after) {
				t.Errorf("got %.300s, want %s", got, want)
			}
		}
	}
}
