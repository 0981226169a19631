package predicate

import "github.com/wherec/wherec/internal/enum"

// This file names the kinds, for logs and for the messages of tests.

// String returns the name of k's constant.
func (k Kind) String() string {
	return enum.Name(k, "Kind", "Column", "Number", "String", "Keyword", "Date", "Timestamp",
		"Parameter", "Operator", "Call", "Subquery")
}

// String returns the name of k's constant.
func (k ErrorKind) String() string {
	return enum.Name(k, "ErrorKind", "", "OperatorExpected", "OperandExpected", "MissingOpen", "MissingClose",
		"InvalidCharacter", "Unterminated", "Malformed", "Unsupported", "LimitExceeded", "UnknownName",
		"AmbiguousName", "TypeMismatch", "BadArgument")
}

// String returns the name of c's constant.
func (c Class) String() string {
	return enum.Name(c, "Class", "InvalidLexeme", "NameLexeme", "KeywordLexeme", "QuotedLexeme", "NumberLexeme",
		"StringLexeme", "ParameterLexeme", "SymbolLexeme", "CommentLexeme")
}

// String returns the name of k's constant.
func (k ItemKind) String() string {
	return enum.Name(k, "ItemKind", "ExprItem", "StarItem", "CountItem")
}

// String returns the name of d's constant.
func (d Dialect) String() string {
	return enum.Name(d, "Dialect", "StandardDialect", "PostgresDialect", "MySQLDialect")
}
