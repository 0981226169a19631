package value_test

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"github.com/wherec/wherec/planner/value"
)

func TestCustomFunctions(t *testing.T) {
	twice := value.Func1("twice", func(n int64) (int64, error) { return 2 * n, nil })
	describe := value.Func3("describe", func(b bool, d decimal.Decimal, at time.Time) (string, error) {
		return fmt.Sprint(b, d, at.Year()), nil
	})
	index := value.Func2("index", func(s string, x float64) (bool, error) { return s[int(x)] == 'a', nil })
	first := value.Func("first", []value.Type{value.Null, value.Double}, value.Double,
		func(a []value.Value) (value.Value, error) {
			if a[0].IsNull() {
				return a[1], nil
			}
			return a[0], nil
		})
	for _, c := range []struct {
		f          *value.Function
		args, want string
	}{
		{twice, "2.5", "6"}, {twice, "NULL", "NULL"}, {twice, "1e30", "NULL"},
		{describe, "TRUE; 2/3; DATE '2024-01-01'", "true 0.6666666666666667 2024"},
		{index, "'ab'; 0", "TRUE"}, {index, "'ab'; 5", "index: panic: runtime error"},
		{first, "NULL; 2", "2"}, {first, "'a'; 2", "first: returned TEXT, but is declared to return DOUBLE"},
	} {
		var args []value.Value
		for text := range strings.SplitSeq(c.args, ";") {
			v, _ := evaluate(text)
			args = append(args, v)
		}
		if v, err := c.f.Call(args); err == nil && v.String() != c.want || err != nil &&
			!strings.HasPrefix(err.Error(), c.want) {
			t.Errorf("%s(%s) = %v, %v; want %s", c.f.Name(), c.args, v, err, c.want)
		}
	}
	args := []value.Value{value.OfInt(1000)}
	if n := testing.AllocsPerRun(10, func() { _, _ = twice.Call(args) }); n != 0 {
		t.Errorf("a typed function allocates %v times", n)
	}
}

func TestCustomFunctionMayKeepText(t *testing.T) {
	kept := ""
	f := value.Func1("keep", func(s string) (bool, error) { kept = s; return false, io.EOF })
	buffer := []byte("abc")
	v, _ := value.Of(buffer)
	_, err := f.Call([]value.Value{v})
	clear(buffer)
	if kept != "abc" || !errors.Is(err, io.EOF) {
		t.Errorf("kept %q, with the error %v", kept, err)
	}
}
