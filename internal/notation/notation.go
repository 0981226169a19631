// Package notation carries what a reader of text files has learnt of a column to the planner.
package notation

import "github.com/wherec/wherec/planner/value"

// Cells says how the cells of a column are written.
type Cells struct {
	Cell  string // one that is like most
	Stray string // one that is not, if there is any
	Unit  string // "%" or a currency, if the cells are amounts

	Amounts    bool // some numbers have a unit or brackets
	TimesOfDay bool // the cells are TEXT such as 9:05 or 1:30 PM
	Misordered bool // their order as text is not that of the numbers in them

	// Parse reads text as a value of t's kind, if it is spelled in a way of the column's own.
	Parse func(text string, t value.Type) (value.Value, bool)
}
