// Package planner turns a postfix vector into a typed plan. It resolves names, checks and
// promotes types, folds constants and rewrites the logic, in time linear in the vector.
//
// A plan also answers what a query engine asks of a predicate: the columns that it reads, its
// AND-terms, its SQL text, whether a block of rows can be skipped, and why a row passed.
//
// A [Query] is a plan over several tables. [Query.Start] and [Query.Order] order its joins and
// choose their indexes. Package exec calls them for each run, so embedders need not.
package planner

import (
	"time"

	"github.com/wherec/wherec/internal/notation"
	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

// MaxTables is the most tables that a plan may read.
const MaxTables = 256

// A Column describes one column of a table.
type Column struct {
	Name string
	Type value.Type

	// Loose says that the column is stored as text and Type is a guess, as in a CSV file.
	// It is then read as whatever type each use of it needs: see [Read].
	Loose bool

	// The rest says more about a Loose column.
	Resembles value.Type // for TEXT, the type that most of its cells would have alone, if known
	Padded    bool       // it is TEXT only because its numbers have leading zeros
	Certain   bool       // it is a DATE with no time of day in any row, and need not be read as TIMESTAMP

	// Notation is how its cells are written. Only this module's readers of text files can set it.
	Notation *notation.Cells `json:"-"`
}

// A Table is a name and its columns. An expression over one table does not need the name.
type Table struct {
	Name    string
	Columns []Column
}

// A Scope is what the names in an expression refer to. The zero Scope plans constant expressions.
type Scope struct {
	Tables    []Table
	Params    map[string]value.Value // by name, or by position: "1" for $1 and for the first ?
	Functions []*value.Function      // the caller's own, which hide built-in ones of the same name
	Now       func() time.Time       // read at most once for a plan; time.Now if nil
	Verbatim  bool                   // keep the expression as written: no folding and no rewrites

	// IgnoreCase compares and matches all text as COLLATE NOCASE would, unless another collation is named.
	IgnoreCase bool

	// Zone is the time zone of date parts, of CURRENT_DATE, and of times that are written with no
	// offset. It is UTC if nil. A TIMESTAMP in a column, a parameter or a result is always an instant.
	Zone *time.Location

	// Args holds parameters as Go values, and hides Params of the same name. It takes what
	// [value.Of] does, and a slice of such values as a list for IN, ANY or ALL. A nil slice is an
	// empty list that IS NULL. Beside a DATE, a time that is midnight in its own zone is that day.
	Args map[string]any

	// Limits lowers the bounds on what a predicate may cost.
	Limits Limits

	// Allowed, unless it is nil, names the only built-in functions that may be used. Logic,
	// comparisons, arithmetic, LIKE, CASE and CAST are always allowed; || is CONCAT.
	Allowed []string
}

// A Plan is a typed expression. It must not be changed, and is safe for concurrent use.
type Plan struct {
	Root     *Node
	Source   string
	Tables   []Table
	Reads    []Read
	Warnings []Warning
}

// A Read is a column that a plan reads, and the type that it reads it as.
//
// Slot is where a batch or row of the table holds it. That is Column, unless a Loose column is
// read under several types: the others then follow the table's own columns. A Loose column
// that is only tested for NULL is read as type Null.
type Read struct {
	Table, Column int
	Type          value.Type
	Slot          int
}

// Predicate plans v as a WHERE clause. The plan is TRUE for the same rows as v, but may be
// FALSE where v is NULL. An empty vector is TRUE. An error is a [*predicate.Error].
func (s *Scope) Predicate(v predicate.Vector) (*Plan, error) {
	b := newBinder(s)
	root, err := b.predicate(v)
	if err != nil {
		return nil, err
	}
	return b.plan(root), nil
}

// Expression plans v for its value. An error is a [*predicate.Error].
func (s *Scope) Expression(v predicate.Vector) (*Plan, error) {
	b := newBinder(s)
	root, err := b.expression(v)
	if err != nil {
		return nil, err
	}
	return b.plan(root), nil
}

func (b *binder) plan(root *Node) *Plan {
	b.number(root)
	return &Plan{Root: root, Source: b.source, Tables: b.Tables, Reads: b.reads, Warnings: b.warnings}
}
