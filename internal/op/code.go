// Package op says what an operation is: its identity, its properties and the shapes that its
// body may take. Package planner/value defines each operation in these terms, and the other
// phases read the definitions through package builtin.
package op

// A Code is the identity of one meaning, whatever its spelling and dialect.
//
// An operation needs a constant here only if some phase singles it out, as a machine does to give
// it a fast path. The catalogue numbers the others. Codes are never stored, so they may be reordered.
type Code uint16

// The operations that have a name in Go, by family.
const (
	None    Code = iota // a constant or a column
	Custom              // a caller's own function
	Bounded             // a function that builds text, under a caller's limit

	// Logic.
	Not
	And
	Or
	Xor
	IsNull
	IsTrue
	IsFalse

	// Comparisons.
	Equal
	NotEqual
	Less
	LessOrEqual
	Greater
	GreaterOrEqual
	Identical // <=>
	Between
	In
	RowIn
	BetweenSymmetric
	AnyElement // a test of each element of an array
	AnyInText  // the same, of one that a text holds
	Cardinality

	// Choices.
	Case
	CaseOf
	Coalesce
	NullIf
	Greatest
	Least

	// Arithmetic.
	Add
	Subtract
	Multiply
	Divide
	Remainder
	DivideWhole
	Negate
	Abs
	Sign
	Floor
	Ceil
	Round
	Truncate
	Trunc // which always gives a DECIMAL or a DOUBLE

	// Mathematics.
	Pow
	Sqrt
	Cbrt
	Exp
	Ln
	Log
	Log2
	Log10
	Sin
	Cos
	Tan
	Cot
	Asin
	Acos
	Atan
	Radians
	Degrees

	// Bits.
	BitAnd
	BitOr
	BitXor
	BitNot
	ShiftLeft
	ShiftRight
	BitCount
	SignedAnd // PostgreSQL's, whose results are signed
	SignedOr
	SignedXor
	SignedNot
	SignedShiftLeft
	SignedShiftRight

	// Text.
	Length
	CharLength
	Lower
	Upper
	Reverse
	Trim
	TrimLeading
	TrimTrailing
	LeftTrim
	RightTrim
	Left
	Right
	Substring
	SubstringIndex
	SplitPart
	Concat
	ConcatWith
	Replace
	Locate
	Instr
	StartsWith

	// Patterns.
	Like
	ILike
	Regexp

	// Collations.
	Collate
	BaseLetters
	LetterForLetter
	CollationKey
	CollationKeys
	AfterKey
	WithoutKey
	CollatedNullIf

	// JSON.
	AtJSONPath // what Prepare makes of any function that follows a constant path
	ToJSON
	JSONUnquote
	JSONKey
	JSONBKey
	TextAsNumber

	// Casts.
	Cast // the template
	ToBoolean
	ToSigned
	ToUnsigned
	ToDecimal
	ToDouble
	ToText
	ToChars // CHAR(n)
	ToDate
	ToTimestamp
	ToRoundedTimestamp // TIMESTAMP(n)

	// Time.
	Date
	DateAdd
	DateSub
	DateDiff
	TimestampDiff
	Year
	Quarter
	Month
	YearMonth
	Week
	Day
	DayOfWeek
	DayOfYear
	Hour
	Minute
	Second
	Microsecond
	UnixTimestamp
	FromUnixTime
	Extract   // the template
	DateTrunc // as it is written; the planner makes it a TimeFloor
	DatePart  // likewise a TimeField
	TimeFloor
	TimeField
	FormatTime
	Age

	// Intervals and times of day.
	ToInterval
	ToClock
	ClockOf // a timestamp's microseconds since midnight
	IntervalLength
	AddInterval
	Elapsed
	IntervalSum
	IntervalTimes
	MakeInterval

	// Time zones.
	ToZone
	FromZone
	ConvertZone

	firstUnnamed
)
