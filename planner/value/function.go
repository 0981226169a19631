package value

import "slices"

// A Function is an operator or function. It is immutable and safe for concurrent use.
type Function struct {
	name, qualifier string
	min, max        int
	params          []Param              // the last one repeats
	param           func(i, n int) Param // replaces params where they alternate
	result          Type                 // Null if derive gives it
	derive          func(args []Type) Type
	strict          bool
	body            body
	custom          func(args []Value) (Value, error)
	matcher         matcher

	// prepare specialises a copy of the function, or returns nil if there is nothing to do.
	prepare func(f Function, args []Value, constant []bool) (*Function, error)
}

// A body computes a function. That of a strict function never sees NULL.
type body func(args []Value) Value

// A Param says what an argument must be. The planner converts it, or reports an error.
type Param uint8

// The kinds of parameter.
const (
	AnyParam      Param = iota // taken as it is
	TruthParam                 // a BOOLEAN
	NumberParam                // a number; those of one call are all exact or all DOUBLE
	IntegerParam               // any number, which the function itself rounds as it needs
	FloatParam                 // a DOUBLE
	TextParam                  // a TEXT
	TimeParam                  // a DATE or TIMESTAMP
	ComparedParam              // those of one call have one comparable type
	ChosenParam                // those of one call have one type, which is the result's
)

// Name returns the function's canonical name: CASE for IF, and % for MOD.
func (f *Function) Name() string { return f.name }

// Qualifier returns the canonical form of the type, unit or variant that f was looked up with.
func (f *Function) Qualifier() string { return f.qualifier }

// Arity returns the fewest and the most arguments that f takes. The most is negative if any
// number will do.
func (f *Function) Arity() (fewest, most int) { return f.min, f.max }

// Param returns what argument i of n must be.
func (f *Function) Param(i, n int) Param {
	switch {
	case f.param != nil:
		return f.param(i, n)
	case len(f.params) == 0:
		return AnyParam
	}
	return f.params[min(i, len(f.params)-1)]
}

// Result returns the type of a call, given the types of its arguments after conversion.
func (f *Function) Result(args []Type) Type {
	if f.derive != nil {
		return f.derive(args)
	}
	return f.result
}

// Strict reports whether any NULL argument makes the result NULL.
func (f *Function) Strict() bool { return f.strict }

// Custom reports whether f is a caller's own function, the only kind that can fail.
func (f *Function) Custom() bool { return f.custom != nil }

// Prepare returns f with the work on its constant arguments done once, or f itself if there is
// none. It reads args[i] only where constant[i] is set. Calls still pass every argument.
func (f *Function) Prepare(args []Value, constant []bool) (*Function, error) {
	if f.prepare == nil {
		return f, nil
	}
	prepared, err := f.prepare(*f, args, constant)
	switch {
	case err != nil:
		return nil, err
	case prepared == nil:
		return f, nil
	}
	return prepared, nil
}

// Call applies f to arguments that suit its [Function.Arity] and [Function.Param]. It does not
// keep args, but a text result may share the memory of a text argument.
func (f *Function) Call(args []Value) (Value, error) {
	switch {
	case f.strict && anyNull(args):
		return Value{}, nil
	case f.custom != nil:
		return f.custom(args)
	}
	return f.body(args), nil
}

func all(flags []bool) bool { return !slices.Contains(flags, false) }
