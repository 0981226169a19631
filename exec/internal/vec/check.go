package vec

import (
	"errors"
	"fmt"

	"github.com/wherec/wherec/exec/internal/kernel"
	"github.com/wherec/wherec/planner/value"
)

// Fits returns an error unless v can be read as so many rows of type t. Any column fits Null.
func (v *Vec) Fits(t value.Type, rows int) error {
	switch {
	case v.Err != nil:
		return v.Err
	case v.Form == Absent && rows > 0:
		return errors.New("is missing from the batch")
	case v.Len != rows:
		return fmt.Errorf("has %d rows, but the batch has %d", v.Len, rows)
	case rows > 0 && t != value.Null && v.Type != t && (!t.IsExact() || !v.Type.IsExact()):
		return fmt.Errorf("is %s, but the schema says %s", v.Type, t)
	}
	return nil
}

// Serves is Fits for a column that a plan reads as t. One that is declared as Null, and is not
// loose, must hold no value: no use of it has been checked against the type of one.
func (v *Vec) Serves(t value.Type, loose bool, rows int) error {
	if err := v.Fits(t, rows); err != nil || t != value.Null || loose {
		return err
	}
	for i := 0; i < v.Len && v.Type != value.Null; i++ {
		if !v.Value(i).IsNull() {
			return fmt.Errorf("is %s, but the schema says %s", v.Type, value.Null)
		}
	}
	return nil
}

// Bound finds the bounds of Ints or Codes. NULL rows count.
func (v *Vec) Bound() {
	const step = 4096
	var live [step / 64]uint64
	var scratch [128]byte
	v.Bounded, v.Min, v.Max = true, 0, 0
	for from, level := 0, kernel.Best(); from < v.Len; from += step {
		x := v.Data.Slice(from, min(from+step, v.Len))
		lo, hi := level.Bounds(x, kernel.SetAll(live[:], x.Len()), scratch[:])
		if from > 0 {
			lo, hi = min(lo, v.Min), max(hi, v.Max)
		}
		v.Min, v.Max = lo, hi
	}
}
