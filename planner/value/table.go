package value

import (
	"math"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"
)

const many = -1 // as the most arguments

// operators holds what is written with symbols or keywords.
var operators = []*Function{
	number("+", 2, arithmetic(add, func(a, b float64) float64 { return a + b })),
	number("-", 2, arithmetic(subtract, func(a, b float64) float64 { return a - b })),
	number("*", 2, arithmetic(multiply, func(a, b float64) float64 { return a * b })),
	number("/", 2, arithmetic(divide, divideFloats)).giving(atLeast(Decimal)),
	number("%", 2, arithmetic(remainder, math.Mod)),
	number("NEG", 1, negation),
	strict("DIV", 2, 2, Bigint, func(a []Value) Value { return divideWhole(a[0], a[1]) }, NumberParam),

	strict("&", 2, 2, Bigint, bitwise(func(a, b uint64) uint64 { return a & b }), IntegerParam),
	strict("|", 2, 2, Bigint, bitwise(func(a, b uint64) uint64 { return a | b }), IntegerParam),
	strict("<<", 2, 2, Bigint, bitwise(func(a, b uint64) uint64 { return a << b }), IntegerParam),
	strict(">>", 2, 2, Bigint, bitwise(func(a, b uint64) uint64 { return a >> b }), IntegerParam),
	strict("BITXOR", 2, 2, Bigint, bitwise(func(a, b uint64) uint64 { return a ^ b }), IntegerParam),
	strict("BITNOT", 1, 1, Bigint, bitwise(func(a, _ uint64) uint64 { return ^a }), IntegerParam),

	comparison("="), comparison("<>"), comparison("<"), comparison("<="), comparison(">"), comparison(">="),
	lenient("<=>", 2, 2, Boolean, identical, ComparedParam),
	lenient("BETWEEN", 3, 3, Boolean, between(greater|equal, less|equal), ComparedParam),
	membership("IN", 1, ComparedParam),
	matching("LIKE", func(a []Value) (matcher, error) { return compileLike(a, false) }),
	matching("ILIKE", func(a []Value) (matcher, error) { return compileLike(a, true) }),
	matching("REGEXP", compileRegexp),

	strict("NOT", 1, 1, Boolean, func(a []Value) Value { return not(a[0]) }, TruthParam),
	strict("XOR", 2, many, Boolean, exclusiveOr, TruthParam),
	lenient("AND", 0, many, Boolean, func(a []Value) Value { return connect(a, false) }, TruthParam),
	lenient("OR", 0, many, Boolean, func(a []Value) Value { return connect(a, true) }, TruthParam),
	lenient("IS NULL", 1, 1, Boolean, func(a []Value) Value { return OfBool(a[0].IsNull()) }, AnyParam),
	lenient("IS TRUE", 1, 1, Boolean, func(a []Value) Value { return OfBool(a[0].Bool()) }, TruthParam),
	lenient("IS FALSE", 1, 1, Boolean, func(a []Value) Value { return OfBool(not(a[0]).Bool()) }, TruthParam),
	branching("CASE", 0, TruthParam, searchedCase),
	branching("CASE OF", 1, ComparedParam, simpleCase),
}

// functions holds what is written NAME(…).
var functions = []*Function{
	lenient("COALESCE", 1, many, Null, coalesce, ChosenParam).giving(atLeast(Null)),
	lenient("NULLIF", 2, 2, Null, nullIf, ComparedParam).giving(func(t []Type) Type { return t[0] }),
	strict("GREATEST", 2, many, Null, greatest, ComparedParam).giving(atLeast(Null)),
	strict("LEAST", 2, many, Null, least, ComparedParam).giving(atLeast(Null)),

	number("ABS", 1, absolute),
	strict("SIGN", 1, 1, Bigint, func(a []Value) Value { return OfInt(int64(Compare(a[0], OfInt(0)))) }, NumberParam),
	number("CEIL", 1, rounded(up, math.Ceil)).giving(roundedType),
	number("FLOOR", 1, rounded(down, math.Floor)).giving(roundedType),
	strict("ROUND", 1, 2, Null, rounded(nearest, math.RoundToEven), NumberParam, IntegerParam).giving(roundedType),
	strict("TRUNCATE", 2, 2, Null, rounded(towardZero, math.Trunc), NumberParam, IntegerParam).giving(roundedType),
	strict("POW", 2, 2, Double, func(a []Value) Value { return OfFloat(power(a[0].Float(), a[1].Float())) }, FloatParam),
	strict("PI", 0, 0, Double, func([]Value) Value { return OfFloat(math.Pi) }),
	strict("LOG", 1, 2, Double, logToBase, FloatParam),
	strict("ATAN", 1, 2, Double, arctangent, FloatParam),
	float("SQRT", math.Sqrt), float("EXP", math.Exp),
	float("LN", ln), float("LOG2", logarithm(math.Log2, 2)), float("LOG10", logarithm(math.Log10, 10)),
	float("SIN", math.Sin), float("COS", math.Cos), float("TAN", math.Tan),
	float("ASIN", math.Asin), float("ACOS", math.Acos),
	float("RADIANS", func(x float64) float64 { return x * (math.Pi / 180) }),
	float("DEGREES", func(x float64) float64 { return x * (180 / math.Pi) }),

	strict("LENGTH", 1, 1, Bigint, func(a []Value) Value { return OfInt(int64(len(a[0].Text()))) }, TextParam),
	strict("CHAR_LENGTH", 1, 1, Bigint, func(a []Value) Value { return OfInt(int64(utf8.RuneCountInString(a[0].Text()))) }, TextParam),
	strict("LOWER", 1, 1, Text, ofTexts(strings.ToLower), TextParam),
	strict("UPPER", 1, 1, Text, ofTexts(strings.ToUpper), TextParam),
	strict("REVERSE", 1, 1, Text, ofTexts(reverse), TextParam),
	strict("TRIM", 1, 2, Text, trim(true, true), TextParam),
	strict("LTRIM", 1, 1, Text, trim(true, false), TextParam),
	strict("RTRIM", 1, 1, Text, trim(false, true), TextParam),
	strict("LEFT", 2, 2, Text, left, TextParam, IntegerParam),
	strict("RIGHT", 2, 2, Text, right, TextParam, IntegerParam),
	strict("SUBSTRING", 2, 3, Text, substring, TextParam, IntegerParam),
	strict("SUBSTRING_INDEX", 3, 3, Text, substringIndex, TextParam, TextParam, IntegerParam),
	strict("CONCAT", 1, many, Text, func(a []Value) Value { return join("", a) }, TextParam),
	lenient("CONCAT_WS", 2, many, Text, joinWithSeparator, TextParam),
	strict("REPLACE", 3, 3, Text, replace, TextParam),
	strict("LOCATE", 2, 3, Bigint, locateFrom, TextParam, TextParam, IntegerParam),
	strict("INSTR", 2, 2, Bigint, func(a []Value) Value { return locate(a[1].Text(), a[0].Text(), 1) }, TextParam),

	strict("DATE", 1, 1, Date, func(a []Value) Value { return toDate(a[0]) }, TimeParam),
	strict("DATEDIFF", 2, 2, Bigint, daysBetween, TimeParam),
	timePart("YEAR", yearOf), timePart("QUARTER", quarterOf), timePart("MONTH", monthOf), timePart("DAY", dayOfMonth),
	timePart("DAYOFWEEK", dayOfWeek), timePart("DAYOFYEAR", dayOfYear), timePart("WEEK", weekOf),
	timePart("HOUR", func(_, clock int64) int64 { return clock / hour }),
	timePart("MINUTE", func(_, clock int64) int64 { return clock / minute % 60 }),
	timePart("SECOND", func(_, clock int64) int64 { return clock / second % 60 }),
	timePart("MICROSECOND", func(_, clock int64) int64 { return clock % second }),
}

// aliases are further names for a function, some with a narrower arity.
var aliases = []struct {
	alias, name string
	min, max    int
}{
	{"IF", "CASE", 3, 3}, {"IFNULL", "COALESCE", 2, 2}, {"ISNULL", "IS NULL", 1, 1},
	{"CEILING", "CEIL", 1, 1}, {"MOD", "%", 2, 2}, {"POWER", "POW", 2, 2}, {"ATAN2", "ATAN", 1, 2},
	{"SUBSTR", "SUBSTRING", 2, 3}, {"POSITION", "LOCATE", 2, 2}, {"REGEXP_LIKE", "REGEXP", 2, 3},
	{"CHARACTER_LENGTH", "CHAR_LENGTH", 1, 1}, {"LCASE", "LOWER", 1, 1}, {"UCASE", "UPPER", 1, 1},
	{"DAYOFMONTH", "DAY", 1, 1},
}

var orders = map[string]order{"=": equal, "<>": less | greater, "<": less, "<=": less | equal, ">": greater, ">=": greater | equal}

// lenient defines a function that sees NULL arguments.
func lenient(name string, fewest, most int, result Type, body body, params ...Param) *Function {
	return &Function{name: name, min: fewest, max: most, result: result, body: body, params: params}
}

// strict defines a function that is NULL if any argument is.
func strict(name string, fewest, most int, result Type, body body, params ...Param) *Function {
	f := lenient(name, fewest, most, result, body, params...)
	f.strict = true
	return f
}

// giving makes the result's type depend on those of the arguments.
func (f *Function) giving(derive func([]Type) Type) *Function {
	f.derive = derive
	return f
}

// atLeast derives the widest type: within a class, the types are declared from narrow to wide.
func atLeast(floor Type) func([]Type) Type {
	return func(args []Type) Type {
		widest := floor
		for _, t := range args {
			widest = max(widest, t)
		}
		return widest
	}
}

func roundedType(args []Type) Type {
	if args[0] == Double || len(args) > 1 {
		return max(args[0], Bigint)
	}
	return Bigint
}

func number(name string, args int, body body) *Function {
	return strict(name, args, args, Null, body, NumberParam).giving(atLeast(Bigint))
}

func float(name string, f func(float64) float64) *Function {
	return strict(name, 1, 1, Double, ofFloats(f), FloatParam)
}

func timePart(name string, f func(days, clock int64) int64) *Function {
	return strict(name, 1, 1, Bigint, part(f), TimeParam)
}

func comparison(name string) *Function {
	o := orders[name]
	return strict(name, 2, 2, Boolean, func(a []Value) Value { return o.holds(a[0], a[1]) }, ComparedParam)
}

// membership defines IN for rows of the given width.
func membership(name string, width int, param Param) *Function {
	f := lenient(name, 2*width, many, Boolean, func(a []Value) Value { return among(a[:width], a[width:]) }, param)
	f.prepare = func(f Function, a []Value, constant []bool) (*Function, error) {
		if !all(constant[width:]) {
			return nil, nil
		}
		list := slices.Clone(a[width:])
		members := sync.OnceValue(func() *set { return newSet(width, list) }) // the machines mostly use their own
		f.body = func(a []Value) Value { return members().contains(a) }
		return &f, nil
	}
	return f
}

// branching defines a CASE, whose pairs of a test and a result start at the argument first.
func branching(name string, first int, test Param, body body) *Function {
	f := lenient(name, first+2, many, Null, body)
	f.param = func(i, n int) Param {
		if i < first || (i-first)%2 == 0 && i < n-1 {
			return test
		}
		return ChosenParam
	}
	return f.giving(func(args []Type) (widest Type) {
		for i, t := range args {
			if f.param(i, len(args)) == ChosenParam {
				widest = max(widest, t)
			}
		}
		return widest
	})
}
