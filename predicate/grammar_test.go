package predicate

import (
	"strings"
	"testing"
)

func TestOwnOperators(t *testing.T) {
	table := append(MySQL().Operators(),
		Op{Spellings: []string{"!"}, Name: "FACTORIAL", Input: 150, Stack: 150},
		Op{Spellings: []string{"√"}, Name: "SQRT", Input: 140, Stack: 140, Prefix: true},
		Op{Spellings: []string{"starts  with"}, Name: "STARTS", Input: 60, Stack: 60, Rank: -1},
		Op{Spellings: []string{"∈"}, Name: "IN", Input: 60, Stack: 60, Rank: -1},
	)
	g, err := MySQL().WithOperators(table)
	if err != nil {
		t.Fatal(err)
	}
	table[0].Spellings[0], table[0].Input = "changed", 1 // neither grammar shares the table
	v := mustParse(t, g, `√n! ∈ (1, 2) AND starts Starts With "x" AND ¬a = b`)
	if want := `n ! √ 1 2 ∈/3 starts "x" STARTS WITH AND a ¬ b = AND`; v.String() != want || v.Tokens[7].Kind != String {
		t.Errorf("got %s, want %s", v, want)
	}
	checkRoundTrip(t, g, v)
	if _, err := MySQL().Parse("√2"); err == nil || MySQL().Operators()[0].Spellings[0] != "¬" {
		t.Error("the built-in grammar changed")
	}
}

func TestOwnOperatorReplacesABorrowedOne(t *testing.T) {
	for _, base := range []*Grammar{Standard(), MySQL()} {
		g, err := base.WithOperators(append(base.Operators(), left(5, "IMPLIES", "->"), left(60, "NEAR", "~,#")))
		if err != nil {
			t.Fatal(err)
		}
		v := mustParse(t, g, "a ~ b -> c # d")
		if v.String() != "a b ~ c d # ->" || v.Tokens[2].Name != "NEAR" || v.Tokens[6].Name != "IMPLIES" {
			t.Errorf("got %#v", v.Tokens)
		}
	}
}

func TestBadOperators(t *testing.T) {
	for want, ops := range map[string][]Op{
		"needs a name":      {left(1, "", "@"), {Name: "F", Input: 1, Stack: 1}},
		"needs precedences": {left(0, "F", "@"), right(1, "F", "@")},
		"needs rank":        {{Spellings: []string{"@"}, Name: "F", Input: 1, Stack: 1, Rank: 1}},
		"two operators":     {left(1, "F", "and"), postfix(1, "F", "+")},
		"cannot be spelled": {left(1, "F", ""), left(1, "F", "a+"), left(1, "F", "<("), left(1, "F", "--"),
			left(1, "F", "ö"), left(1, "F", "a\u212A"), prefix(1, "F", "a b")},
	} {
		for _, op := range ops {
			if _, err := Standard().WithOperators(append(Standard().Operators(), op)); err == nil ||
				!strings.Contains(err.Error(), want) {
				t.Errorf("%v: got %v, want %q", op, err, want)
			}
		}
	}
}

func TestKeysMatchTheirWords(t *testing.T) {
	for word, want := range map[string]key{"and": keyAnd, "Select": keySelect, "as": keyAs, "mod": keyMod,
		"WHERE": keyWhere, "wheres": unknown} {
		if got := Standard().keyword(word); got != want {
			t.Errorf("%s has key %d, want %d", word, got, want)
		}
	}
}
