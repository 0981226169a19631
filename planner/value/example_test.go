package value_test

import (
	"fmt"

	"github.com/wherec/wherec/planner/value"
)

func Example() {
	divide, _ := value.Lookup("/", "")
	multiply, _ := value.Lookup("*", "")
	third, _ := divide.Call([]value.Value{value.OfInt(1), value.OfInt(3)})
	whole, _ := multiply.Call([]value.Value{third, value.OfInt(3)})
	fmt.Println(third, third.SQL(), whole)
	// Output: 0.3333333333333333 (1 / 3) 1
}

func ExampleFunc1() {
	even := value.Func1("EVEN", func(n int64) (bool, error) { return n%2 == 0, nil })
	fmt.Println(even.Call([]value.Value{value.OfInt(4)}))
	fmt.Println(even.Call([]value.Value{{}}))
	// Output:
	// TRUE <nil>
	// NULL <nil>
}
