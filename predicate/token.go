package predicate

// A Vector is an expression in postfix order: each token follows its arguments.
// It is the one form that front ends make and the planner takes.
type Vector struct {
	Source string // the text that the tokens' spans point into
	Tokens []Token
}

// A Span is a half-open range of byte offsets in a source text.
type Span struct{ Start, End int32 }

// Cover returns the smallest span that holds both s and t.
func (s Span) Cover(t Span) Span { return Span{min(s.Start, t.Start), max(s.End, t.End)} }

// A Token is an operand, or an operator or call with the number of its arguments.
//
// Name is what the token means, whatever its spelling and grammar. For an [Operator] or
// [Call] it names the function that the planner applies:
//
//	NEG POS + - * / % DIV POW CONCAT
//	<< >> & | BITXOR BITNOT
//	= <> < <= > >= <=> NOT AND OR XOR
//	IS [NOT] NULL, IS [NOT] TRUE, IS [NOT] FALSE, IS [NOT] DISTINCT FROM
//	[NOT] BETWEEN, [NOT] IN    the tested value, then the bounds or the list
//	[NOT] LIKE, [NOT] ILIKE    text, pattern, and the escape if there is one
//	[NOT] BETWEEN SYMMETRIC    as BETWEEN
//	[NOT] SIMILAR TO           as LIKE
//	[NOT] REGEXP               text and pattern
//	[NOT] ~, [NOT] ~*          the same, for PostgreSQL's patterns
//	-> ->> #> #>> @> <@ &&, MEMBER OF, AT TIME ZONE, BINARY
//	COLLATE                    one argument; Qualifier is the collation, in capitals
//	=>                         an argument by name; Qualifier is the name, in capitals
//	ARRAY                      the elements of ARRAY[…]; Qualifier is []
//	CASE                       condition, result, …, and the ELSE result if there is one
//	CASE OF                    the same, after the value that each WHEN is compared with
//	ROW                        a row value
//	CAST                       Qualifier is the type: SIGNED, DECIMAL(5,2), INT[], …
//	INTERVAL, EXTRACT          one argument; Qualifier is the unit
//	TIMESTAMPADD, …DIFF        two arguments; Qualifier is the unit
//	TRIM                       text, and what to remove; Qualifier is LEADING, TRAILING or empty
//	POSITION                   the text sought, then the text searched
//
// Any other call has its name in capitals, ANY and ALL among them. A cast that is written ::
// is of [PostgresDialect] in every grammar.
//
// A [String] with a Qualifier is a literal of that type, such as INTERVAL '3 days'. If the
// Qualifier is HEX it is a literal such as 0x1F, and Name has two hexadecimal digits for each byte.
type Token struct {
	Kind      Kind
	Postfix   bool    // an operator of one argument that is written after it, as IS NULL is
	Dialect   Dialect `json:",omitzero"` // that of the grammar that it was written in
	Args      int32   // how many values it takes from the stack
	Span      Span    // a call's runs from its name to its closing bracket
	Text      string  // as typed, with keywords in capitals
	Name      string
	Qualifier string // all but the last part of a column's name, or as listed above
}

// A Dialect says which function each Name means, where SQL engines differ. Each token carries its
// grammar's to the planner.
type Dialect uint8

// The dialects.
const (
	StandardDialect Dialect = iota // of [Standard]: a name means what it does in MySQL, or else in PostgreSQL
	PostgresDialect                // a name means what it does in PostgreSQL
	MySQLDialect                   // the same as the first, less what would contradict MySQL, such as date + 1
)

// A Kind says what a token is, and so what its Name holds.
type Kind uint8

// The kinds of token.
const (
	Column    Kind = iota // Name is the column's name, unquoted
	Number                // Name is the literal, without a sign
	String                // Name is the text, with quotes and escapes resolved
	Keyword               // Name is NULL, TRUE or FALSE
	Date                  // Name is the text between the quotes
	Timestamp             // Name is the text between the quotes
	Parameter             // Name is the name, or the position counted from 1
	Operator              // Name is the function, as listed at [Token]
	Call                  // Name is the function, as listed at [Token]

	// Subquery is EXISTS (SELECT …) with no argument, or IN (SELECT …) with one. In a [Select], Name
	// is the index in From of the subquery's table, which is a [Mark] join.
	Subquery
)

// The limits on an expression. Past one, the answer is an [Error] of kind [LimitExceeded].
const (
	MaxText   = 4 << 20 // bytes of source, which bounds the memory that compiling takes
	MaxDepth  = 1000    // levels of nesting, which bounds recursion in later phases
	MaxDigits = 65      // digits in a number, as in MySQL's DECIMAL
)
