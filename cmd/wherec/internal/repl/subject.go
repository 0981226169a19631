package repl

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/wherec/wherec/cmd/wherec/internal/job"
	"github.com/wherec/wherec/cmd/wherec/internal/tables"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/predicate"
	"github.com/wherec/wherec/predicate/tidb"
)

// This file parses an entry and plans it over the tables that it names.

// A subject is a parsed expression or statement. Planning writes parameters into its tokens, so
// a later entry parses the text again.
type subject struct {
	text      string
	where     predicate.Vector
	statement *predicate.Select // nil for an expression
	rows      []int             // the rows that .step takes by default, one for each table
}

func (s *session) parse(text string) (sub *subject, err error) {
	sub = &subject{text: s.trimEnd(text)}
	sub.where, err = s.grammar.Parse(sub.text)
	if job.IsStatement(sub.text, s.grammar) {
		statement, fault := tidb.ParseSelect(sub.text, s.grammar)
		if fault == nil || err != nil { // a column may be called select
			sub.statement, err = statement, fault
		}
	}
	return sub, err
}

func (s *session) parses(text string) bool {
	_, err := s.parse(text)
	return err == nil
}

// trimEnd drops the semicolon that people put at the end of a line.
func (s *session) trimEnd(text string) string {
	var last predicate.Span
	for l := range s.grammar.Lexemes(text) {
		if l.Class != predicate.CommentLexeme {
			last = l.Span
		}
	}
	if text[last.Start:last.End] == ";" {
		return text[:last.Start]
	}
	return text
}

func (s *session) subjectOrLast(text string) (*subject, error) {
	text, err := s.orLast(text)
	if err != nil {
		return nil, err
	}
	return s.parse(text)
}

// vectors returns the expression, or a statement's select list and conditions.
func (sub *subject) vectors() []predicate.Vector {
	if sub.statement == nil {
		return []predicate.Vector{sub.where}
	}
	return sub.statement.Vectors()
}

// named returns the tables whose columns an expression names, in the order that they were loaded.
// A statement picks its own from all of them.
func (s *session) named(sub *subject) (set tables.Set, err error) {
	if err := s.refresh(); err != nil || sub.statement != nil {
		return s.all(), err
	}
	j, err := s.asWritten(sub, s.all())
	if err != nil {
		return nil, err
	}
	for i, t := range s.all() {
		if slices.ContainsFunc(j.Plan().Reads, func(r planner.Read) bool { return r.Table == i }) {
			set = append(set, t)
		}
	}
	if len(set) > 2 && s.options.Join != predicate.Inner {
		return nil, fmt.Errorf("this names %d tables, but .join %s takes two; .join inner takes any number", len(set),
			s.options.Join)
	}
	return set, nil
}

// asWritten plans an expression with nothing folded away.
func (s *session) asWritten(sub *subject, set tables.Set) (*job.Job, error) {
	options := s.optionsFor(sub, set)
	options.Verbatim = true
	return options.Expression(sub.where, set)
}

func (s *session) plan(sub *subject, set tables.Set) (*job.Job, error) {
	options := s.optionsFor(sub, set)
	if sub.statement != nil {
		return options.Query(sub.statement, set)
	}
	return options.Filter(sub.where, set)
}

// optionsFor returns the options with only the parameters that the subject has a place for.
func (s *session) optionsFor(sub *subject, set tables.Set) job.Options {
	options := s.options
	options.Params = nil
	if len(set) != 2 {
		options.Join = predicate.Inner
	}
	seen := map[string]bool{}
	for _, v := range sub.vectors() {
		for _, t := range v.Tokens {
			if param, ok := s.params[t.Name]; ok && t.Kind == predicate.Parameter && !seen[t.Name] {
				options.Params, seen[t.Name] = append(options.Params, param), true
			}
		}
	}
	return options
}

// parameter returns a parameter's name as a predicate writes it.
func parameter(name string) string {
	if _, err := strconv.Atoi(name); err == nil {
		return "$" + name
	}
	return ":" + name
}
