package planner_test

import (
	"database/sql/driver"
	"fmt"
	"strings"
	"testing"

	"github.com/shopspring/decimal"

	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/predicate"
)

type panicking struct{}

func (panicking) Value() (driver.Value, error) { panic("no value") }

func TestBuiltVectors(t *testing.T) {
	apply, literal := predicate.Apply, predicate.Literal
	one := literal(1)
	for _, c := range []struct {
		vector predicate.Vector
		want   string
	}{
		{apply("-", one), "BIGINT -1"},
		{apply("=", one, apply("ANY", apply("ARRAY", one))), "BOOLEAN TRUE"},
		{apply("NOT BETWEEN", one, one), "BETWEEN takes 3 arguments"},
		{literal(decimal.NewNullDecimal(decimal.New(15, -1))), "DECIMAL 1.5"},
		{literal(&decimal.NullDecimal{}), "NULL NULL"},
		{literal(panicking{}), "panic: no value"},
		{literal([]int{1}), "bind it to a Param"},
	} {
		p, err := new(planner.Scope).Expression(c.vector)
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprint(p.Root.Type, p.Root.Value)
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%s: got %s, want %s", c.vector, got, c.want)
		}
	}
}
