package predicate_test

import (
	"errors"
	"fmt"
	"log"

	"github.com/wherec/wherec/predicate"
)

func Example() {
	v, err := predicate.Parse("qty ≥ 2 and not price * 2 in (5, 10)")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(v)
	fmt.Println(v.Prefix())
	fmt.Println(v.Infix())
	// Output:
	// qty 2 ≥ price 2 * 5 10 IN/3 NOT AND
	// AND ≥ qty 2 NOT IN/3 * price 2 5 10
	// ((qty ≥ 2) AND (NOT ((price * 2) IN (5, 10))))
}

// This adds OTHERWISE, which means the function COALESCE, and binds between arithmetic and comparison.
func ExampleGrammar_WithOperators() {
	table := append(predicate.Standard().Operators(),
		predicate.Op{Spellings: []string{"otherwise"}, Name: "COALESCE", Input: 65, Stack: 65, Rank: -1})
	g, err := predicate.Standard().WithOperators(table)
	if err != nil {
		log.Fatal(err)
	}
	v, err := g.Parse("discount otherwise base / 2 > 5")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(v.Infix())
	// Output: ((discount OTHERWISE (base / 2)) > 5)
}

func ExampleGrammar_Trace() {
	steps, err := predicate.Standard().Trace("-a * (b + 1)")
	if err != nil {
		log.Fatal(err)
	}
	for _, s := range steps {
		fmt.Printf("%-1s  %-21s  %d  %-9s  [%s]\n", s.Token, s.Rule, s.Rank, fmt.Sprint(s.Stack), s.Output)
	}
	// Output:
	// -  prefix operator: push  0  [~]        []
	// a  operand: output        1  [~]        [a]
	// *  operator: pop, push    0  [*]        [a ~]
	// (  open: push             0  [* (]      [a ~]
	// b  operand: output        1  [* (]      [a ~ b]
	// +  operator: pop, push    0  [* ( +]    [a ~ b]
	// 1  operand: output        1  [* ( +]    [a ~ b 1]
	// )  close: pop to '('      1  [*]        [a ~ b 1 +]
	//    end: pop all           1  []         [a ~ b 1 + *]
}

func ExampleGrammar_Lexemes() {
	const line = "city IN ('Oslo', 'Ber"
	for l := range predicate.Standard().Lexemes(line) {
		if l.Class == predicate.StringLexeme {
			fmt.Println(line[l.Span.Start:l.Span.End], l.Open)
		}
	}
	// Output:
	// 'Oslo' false
	// 'Ber true
}

func ExampleGrammar_ParseAt() {
	const text = "KEEP a + 1 > b UNTIL tomorrow"
	v, end, err := predicate.Standard().ParseAt(text, len("KEEP"))
	fmt.Printf("%v, %q, %v\n", v, text[end:], err)
	// Output: a 1 + b >, " UNTIL tomorrow", <nil>
}

func ExampleError_Excerpt() {
	_, err := predicate.Parse("qty > 1 AND price 20")
	if e, ok := errors.AsType[*predicate.Error](err); ok {
		fmt.Println(e)
		fmt.Println(e.Excerpt())
	}
	// Output:
	// 1:19: operator expected, found 20
	// qty > 1 AND price 20
	//                   ^^
}
