package table

import (
	"slices"
	"strings"

	"github.com/wherec/wherec/internal/notation"
	"github.com/wherec/wherec/internal/textual"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
)

// This file keeps a plan from resting on what a sample happened to hold. It knows none of the
// planner's rules: it learns whether a guess matters by planning under another, and comparing the reads.

// planAs plans the query over the tables as they now seem, or as suppose changes their Loose columns.
func (q *Query) planAs(suppose func(*planner.Column)) (*planner.Query, error) {
	scope := q.catalog.Scope
	scope.Tables = make([]planner.Table, len(q.catalog.Tables))
	for i, t := range q.catalog.Tables {
		columns := t.Table.Schema()
		if suppose != nil && isSampled(t.Table) {
			columns = slices.Clone(columns)
			for c := range columns {
				if columns[c].Loose {
					suppose(&columns[c])
				}
			}
		}
		scope.Tables[i] = planner.Table{Name: t.Name, Columns: columns}
	}
	return q.bind(&scope)
}

// replan plans the query. Where it matters what a column that is empty in the sample holds, the
// table first reads ahead.
func (q *Query) replan() error {
	plan, err := q.planAs(nil)
	for q.admit(err) {
		plan, err = q.planAs(nil)
	}
	changed := false
	for i, columns := range q.decisiveBlanks(plan) {
		if len(columns) > 0 && q.catalog.Tables[i].Table.(textual.Table).ReadAhead(columns) {
			changed = true
		}
	}
	switch {
	case changed:
		return q.replan()
	case err != nil:
		return err
	case q.plan != nil:
		plan.Limit, plan.Offset = q.plan.Limit, q.plan.Offset
	}
	q.plan = plan
	return nil
}

// decisiveBlanks returns, for each table of the catalog, the columns with an empty sample that
// would be read otherwise if the sample had held something. The plan is nil if there is none as things are.
func (q *Query) decisiveBlanks(plan *planner.Query) [][]int {
	isBlank := func(at place) bool {
		t := q.catalog.Tables[at.table].Table
		c := &t.Schema()[at.column]
		return c.Loose && c.Type == value.Null && isSampled(t)
	}
	uses, worthTrying := usesOf(plan), plan == nil
	for at, types := range uses {
		worthTrying = worthTrying || types != 1<<value.Null && isBlank(at)
	}
	if !worthTrying {
		return nil
	}
	blanks := make([][]int, len(q.catalog.Tables))
	for _, t := range [...]value.Type{value.Text, value.Decimal, value.Timestamp, value.Boolean} {
		other, _ := q.planAs(func(c *planner.Column) { fillBlank(c, t) }) // an error decides nothing
		for at, types := range usesOf(other) {
			if types != uses[at] && isBlank(at) {
				blanks[at.table] = append(blanks[at.table], at.column)
			}
		}
	}
	return blanks
}

// fillBlank supposes that a column with an empty sample has type t, and that it is spelled as any
// literal that could be of that type.
func fillBlank(c *planner.Column, t value.Type) {
	if c.Type != value.Null {
		return
	}
	c.Type, c.Resembles = t, t
	c.Notation = &notation.Cells{Parse: func(text string, t value.Type) (value.Value, bool) {
		switch {
		case t == value.Boolean:
			truths := strings.Fields("true false t f yes no y n")
			return value.OfBool(true), slices.Contains(truths, strings.ToLower(text))
		case t.IsTime():
			return value.OfDate(int64(len(text))), strings.ContainsAny(text, "0123456789")
		}
		return value.OfInt(int64(len(text))), strings.ContainsAny(text, "0123456789")
	}}
}

// A place is a column of a table in the catalog.
type place struct{ table, column int }

// usesOf returns the set of types that a plan, which may be nil, reads each column as.
func usesOf(plan *planner.Query) map[place]uint {
	if plan == nil {
		return nil
	}
	uses := map[place]uint{}
	for _, r := range plan.Reads {
		if r.Type == value.Bigint { // it takes fractions too
			r.Type = value.Decimal
		}
		uses[place{plan.From[r.Table], r.Column}] |= 1 << r.Type
	}
	return uses
}

// guessedReads reports which of the plan's reads a cell past the sample could call into question.
func (q *Query) guessedReads() []bool {
	guessed := make([]bool, len(q.plan.Reads))
	if !q.canRestart() {
		return guessed
	}
	var uses, withText map[place]uint
	for i, r := range q.plan.Reads {
		c := &q.plan.Tables[r.Table].Columns[r.Column]
		switch {
		case !c.Loose || !isSampled(q.table(r.Table)):
		case r.Type == value.Text:
			guessed[i] = c.Notation != nil && c.Notation.TimesOfDay && c.Notation.Stray == ""
		case r.Type == value.Null: // NA is NULL unless the column is text
			guessed[i] = c.Type != value.Text
		case r.Type == value.Date, r.Type == value.Double: // a time of day, or an integer that would be rounded
			guessed[i] = true
		default:
			if uses == nil {
				other, _ := q.planAs(withStray)
				uses, withText = usesOf(q.plan), usesOf(other)
			}
			at := place{q.plan.From[r.Table], r.Column}
			guessed[i] = withText != nil && uses[at] != withText[at]
		}
	}
	return guessed
}

// withStray supposes that a column has a cell of mere text.
func withStray(c *planner.Column) {
	if c.Type == value.Text && c.Resembles == value.Boolean { // yes and no are mere words beside a third
		c.Resembles = value.Text
	}
	c.Type, c.Padded = value.Text, false
	if c.Notation != nil {
		c.Notation = new(*c.Notation)
		c.Notation.Stray = "?"
	}
}

func isSampled(t Table) bool {
	text, ok := t.(textual.Table)
	return ok && text.Sampled()
}

func (q *Query) canRestart() bool {
	for i := range q.plan.From {
		if t, ok := q.table(i).(textual.Table); ok && !t.Rereadable() {
			return false
		}
	}
	return true
}

// revise takes the error that ended a run, and reports whether there is now a new plan to run.
// Each time, some column's type has widened or a file's quoting is settled, so there are only a few.
func (q *Query) revise(cause error, guessing bool) (again bool, err error) {
	if !q.canRestart() {
		return false, nil
	}
	for i := range q.plan.From {
		if t, ok := q.table(i).(textual.Table); ok {
			retyped, requoted := t.Learn(cause)
			if requoted {
				return true, nil
			}
			again = again || retyped
		}
	}
	if !again {
		return false, nil
	}
	old := q.plan.Reads
	if err := q.replan(); err != nil {
		return false, err
	}
	return guessing || !slices.Equal(old, q.plan.Reads), nil
}
