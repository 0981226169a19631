package predicate

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

// An Error is a fault in an expression, found by any phase, with its place in the source.
type Error struct {
	Kind    ErrorKind
	Span    Span
	Source  string
	Message string
}

// An ErrorKind classifies an [Error].
type ErrorKind uint8

// The kinds of error. The first six are the syntax errors.
const (
	OperatorExpected ErrorKind = iota + 1
	OperandExpected
	MissingOpen
	MissingClose
	InvalidCharacter
	Unterminated
	Malformed     // a construct that lacks a part, such as BETWEEN without AND
	Unsupported   // valid SQL that wherec does not run
	LimitExceeded // see [MaxText]
	UnknownName   // of a column, table, function or parameter
	AmbiguousName
	TypeMismatch
	BadArgument // a wrong number of arguments, or a constant that is not valid
)

// Position returns where the span starts, counting lines and characters from 1.
func (e *Error) Position() (line, column int) {
	before := e.Source[:min(max(int(e.Span.Start), 0), len(e.Source))]
	return strings.Count(before, "\n") + 1, utf8.RuneCountInString(before[strings.LastIndexByte(before, '\n')+1:]) + 1
}

// Error returns "line:column: message".
func (e *Error) Error() string {
	line, column := e.Position()
	return fmt.Sprintf("%d:%d: %s", line, column, e.Message)
}
