package value

import "slices"

// This file holds three-valued logic, and the functions that choose one of their arguments.

func anyNull(a []Value) bool {
	for i := range a {
		if a[i].tag.typ == Null {
			return true
		}
	}
	return false
}

func not(v Value) Value {
	if v.IsNull() {
		return v
	}
	return OfBool(!v.Bool())
}

// connect is OR if one true operand decides the result, and AND if one false operand does.
func connect(a []Value, decisive bool) Value {
	result := OfBool(!decisive)
	for _, v := range a {
		if v.IsNull() {
			result = v
		} else if v.Bool() == decisive {
			return OfBool(decisive)
		}
	}
	return result
}

func exclusiveOr(a []Value) Value {
	odd := false
	for _, v := range a {
		odd = odd != v.Bool()
	}
	return OfBool(odd)
}

// choose returns the result after the first test that passes, or else the odd argument at the end.
func choose(a []Value, passes func(Value) bool) Value {
	for ; len(a) > 1; a = a[2:] {
		if passes(a[0]) {
			return a[1]
		}
	}
	return coalesce(a)
}

func searchedCase(a []Value) Value { return choose(a, Value.Bool) }

func simpleCase(a []Value) Value {
	return choose(a[1:], func(v Value) bool { return equal.holds(a[0], v).Bool() })
}

func coalesce(a []Value) Value {
	for _, v := range a {
		if !v.IsNull() {
			return v
		}
	}
	return Value{}
}

func nullIf(a []Value) Value {
	if Compare(a[0], a[1]) == 0 {
		return Value{}
	}
	return a[0]
}

func greatest(a []Value) Value { return slices.MaxFunc(a, Compare) }

func least(a []Value) Value { return slices.MinFunc(a, Compare) }
