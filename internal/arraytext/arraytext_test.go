package arraytext

import (
	"strings"
	"testing"
)

// read returns the elements between bars, with ∅ for NULL, or "!" for what is no array.
func read(array string) string {
	var elements []string
	ok := new(Reader).Each(array, func(element string, null bool) {
		if null {
			element = "∅"
		}
		elements = append(elements, strings.Clone(element))
	})
	if !ok {
		return "!"
	}
	return strings.Join(elements, "|")
}

func TestEach(t *testing.T) {
	for array, want := range map[string]string{
		`{}`: "", ` { a b , "c, d" ,null,"NULL", \NULL } `: "a b|c, d|∅|NULL|NULL", `{"","\"\\",a\ }`: `|"\|a `,
		`{{1,2},{3,4}}`: "1|2|3|4", `[]`: "", `["a\n", 1.5, null, [2]]`: "a\n|1.5|∅|[2]",
		``: "!", `a`: "!", `{a`: "!", `{a,}`: "!", `{,a}`: "!", `{a}b`: "!", `{"a}`: "!", `{"a"b}`: "!", `{a\`: "!",
		`[1,`: "!",
	} {
		if got := read(array); got != want {
			t.Errorf("%s: got %q, want %q", array, got, want)
		}
	}
}

func FuzzElement(f *testing.F) {
	for _, seed := range []string{"", "null", ` a"\{,} `, "{a,{b}}"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, element string) {
		read(element)
		array := string(AppendElement([]byte("{"), element)) + "}"
		if got := read(array); got != element {
			t.Fatalf("%q is written %s, and read back as %q", element, array, got)
		}
	})
}
