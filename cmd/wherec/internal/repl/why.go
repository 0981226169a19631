package repl

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/wherec/wherec/cmd/wherec/internal/figure"
	"github.com/wherec/wherec/cmd/wherec/internal/job"
	"github.com/wherec/wherec/cmd/wherec/internal/memory"
	"github.com/wherec/wherec/cmd/wherec/internal/tables"
	"github.com/wherec/wherec/internal/builtin"
	"github.com/wherec/wherec/internal/grid"
	"github.com/wherec/wherec/internal/op"
	"github.com/wherec/wherec/internal/terminal"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

// This file is .why and .step, which show the parts of a predicate for one row.

// longestText bounds a line of .why and .step, whose lines would otherwise grow with the predicate.
const longestText = 240

// rowNumbers reads numbers that count from 1, and returns them counting from 0.
func rowNumbers(text string) (rows []int, ok bool) {
	for word := range strings.FieldsSeq(strings.NewReplacer(",", " ", ";", " ").Replace(text)) {
		n, err := strconv.ParseUint(word, 10, 31)
		if err != nil {
			return nil, false
		}
		rows = append(rows, int(n)-1)
	}
	return rows, true
}

// parts returns the value of each part of an expression, as it was written, for a row of each
// table that it names. It first says which rows those are.
func (s *session) parts(ctx context.Context, sub *subject, rows []int) ([]planner.Part, error) {
	if sub.statement != nil {
		return nil, errors.New("this takes a predicate, not a SELECT; type its condition on a line of its own")
	}
	set, err := s.named(sub)
	if err != nil {
		return nil, err
	}
	j, held, err := s.store.Load(ctx, set, func(set tables.Set) (*job.Job, error) { return s.asWritten(sub, set) })
	if err != nil {
		return nil, err
	}
	if len(rows) == 0 && s.last != nil && s.last.text == sub.text {
		rows = s.last.rows
	}
	if len(rows) == 0 || len(set) == 0 {
		rows = make([]int, len(set))
	}
	var names, places []string
	for i, t := range set {
		names = append(names, t.Alias)
		if i < len(rows) && (rows[i] < 0 || rows[i] >= held[i].Rows()) || held[i].Rows() == 0 {
			size := figure.Rows(held[i].Rows())
			return nil, fmt.Errorf("there is no such row: %s has %s, counted from 1", t.Alias, size)
		}
	}
	plan, note := j.Value(), ""
	if len(set) == 2 && len(rows) == 1 {
		rows, note = []int{rows[0], nearest(ctx, plan, held, rows[0])}, ", for which most terms hold"
	}
	if len(rows) != len(set) {
		return nil, fmt.Errorf("give one row's number for each table: %s", strings.Join(names, ", "))
	}
	for i, name := range names {
		places = append(places, fmt.Sprintf("row %d of %s", rows[i]+1, name))
	}
	parts, err := plan.Root.Parts(held.Values(plan, rows))
	if err = cmp.Or(err, ctx.Err()); err == nil && len(set) > 0 {
		_, err = fmt.Fprint(s.con, figure.Wrap("", "  ", strings.Join(places, " and ")+note, s.width()))
	}
	if s.last != nil && s.last.text == sub.text {
		s.last.rows = rows
	}
	return parts, err
}

// nearest returns the first row of the second table that makes the most AND-terms TRUE beside
// a row of the first: its partner, if it has one. Among equals, it is the one that fails latest.
func nearest(ctx context.Context, plan *planner.Plan, held memory.Set, first int) (best int) {
	terms, most, latest := plan.Terms(), 0, 0
	for row := 0; row < held[1].Rows() && most < len(terms) && ctx.Err() == nil; row++ {
		values, holding, failing := held.Values(plan, []int{first, row}), 0, len(terms)
		for i, term := range terms {
			if v, _ := term.Node.Eval(values); v.Bool() { // only a caller's own function fails
				holding++
			} else {
				failing = min(failing, i)
			}
		}
		if holding > most || holding == most && failing > latest {
			best, most, latest = row, holding, failing
		}
	}
	return best
}

// why shows the parts of the last predicate as an outline, without its literals.
func (s *session) why(ctx context.Context, rest string) error {
	rows, ok := rowNumbers(rest)
	if !ok {
		return errors.New("write .why and a row's number, as it is shown under #; for a join, one for each table")
	}
	sub, err := s.subjectOrLast("")
	if err != nil {
		return err
	}
	parts, err := s.parts(ctx, sub, rows)
	if err != nil {
		return err
	}
	slices.SortFunc(parts, func(p, q planner.Part) int {
		return cmp.Or(cmp.Compare(p.Span.Start, q.Span.Start), cmp.Compare(q.Span.End, p.Span.End), q.Token-p.Token)
	})
	table := grid.New(s.con, s.width(), grid.Column{Name: "value"}, grid.Column{Name: "part"})
	var outer []planner.Part
	for _, p := range parts {
		for len(outer) > 0 && outer[len(outer)-1].Span.End < p.Span.End {
			outer = outer[:len(outer)-1]
		}
		t := sub.where.Tokens[p.Token]
		if len(outer) > 0 {
			literal := t.Args == 0 && !slices.Contains([]predicate.Kind{predicate.Column, predicate.Call}, t.Kind) &&
				!strings.ContainsAny(t.Text[:1], ":$?")
			code := codeOf(t)
			chained := (code == op.And || code == op.Or) && code == codeOf(sub.where.Tokens[outer[len(outer)-1].Token])
			if literal || chained {
				continue
			}
		}
		text := sub.text[p.Span.Start:p.Span.End]
		if len(text) > longestText {
			text = strings.ToValidUTF8(text[:longestText], "") + "…"
		}
		table.Row(s.brief(p.Value), strings.Repeat("  ", min(len(outer), 16))+figure.OneLine(text))
		outer = append(outer, p)
	}
	return table.Flush()
}

func codeOf(t predicate.Token) op.Code {
	if t.Kind != predicate.Operator {
		return op.None
	}
	return builtin.Of(builtin.LibraryOf(t.Dialect).Entry(t.Name)).Code
}

// step shows the stack after each token of the postfix vector.
func (s *session) step(ctx context.Context, rest string) error {
	rows, ok := rowNumbers(rest)
	if ok && s.last != nil {
		rest = ""
	}
	sub, err := s.subjectOrLast(rest)
	if err != nil {
		return err
	}
	parts, err := s.parts(ctx, sub, rows)
	if err != nil {
		return err
	}
	room := 0
	for _, t := range sub.where.Tokens {
		room = max(room, len("token"), grid.Width(terminal.Escape(t.Text))+len("/100"))
	}
	room = max(cmp.Or(s.width(), longestText)-room-2, s.width()/2)
	table := grid.New(s.con, s.width(), grid.Column{Name: "token"}, grid.Column{Name: "stack"})
	var stack []string
	for i, t := range sub.where.Tokens {
		base := len(stack) - int(t.Args)
		top := strings.Join(stack[base:], ", ")
		switch {
		case len(parts) > 0 && parts[0].Token == i:
			top, parts = s.brief(parts[0].Value), parts[1:]
		case t.Qualifier != "": // an interval, which has no value of its own
			top += " " + t.Qualifier
		case t.Args > 1: // nor has a row or a list
			top = "(" + top + ")"
		}
		stack = append(stack[:base], top)
		from, used := base, grid.Width(terminal.Escape(top))+len("…")
		for ; from > 0; from-- { // the top is where it changes
			if used += grid.Width(terminal.Escape(stack[from-1])) + 2; used > room {
				break
			}
		}
		table.Row(t.String(), strings.Repeat("…  ", min(from, 1))+strings.Join(stack[from:], "  "))
	}
	return table.Flush()
}

// show returns a value in its shortest form, with text in quotes.
func show(v value.Value) string {
	if v.Type() == value.Text {
		return "'" + strings.ReplaceAll(v.Text(), "'", "''") + "'"
	}
	return v.String()
}

// brief shows a value, but at a terminal clips long text to leave room for what stands beside it.
func (s *session) brief(v value.Value) string {
	if width := s.width(); width > 0 && v.Type() == value.Text {
		return grid.Clip(terminal.Escape(show(v)), width/3)
	}
	return show(v)
}
