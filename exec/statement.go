package exec

import (
	"errors"
	"time"

	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/predicate"
)

// This file plans a parsed predicate, and plans it again when it is bound.

// A statement is what every kind of filter has: a parsed predicate, its plan under some values
// for its parameters, and the row programs that have been asked for.
type statement struct {
	vector  predicate.Vector
	config  config
	plan    *planner.Plan
	unbound error     // why it cannot run yet
	now     time.Time // the clock, if the predicate read it
	given   bool      // it was made from its plan, and has no vector
	valued  bool      // it is an expression of any type
	programs
}

var errNotCompiled = errors.New("nothing was compiled: the zero value of a filter or a query cannot run")

func parse(text string, options []Option) (predicate.Vector, config, error) {
	c, err := configure(options)
	if err != nil {
		return predicate.Vector{}, c, err
	}
	v, err := c.grammar.Parse(text)
	return v, c, err
}

// prepare plans v. With no values at all for its parameters, that only checks it.
func (s *statement) prepare(v predicate.Vector, c config) (err error) {
	if s.members != nil {
		c.readAsFields(s.members)
	}
	s.vector, s.config = v, c
	scope := c.scope
	scope.Now = s.readClock
	s.unbound = allowUnbound(&scope, v)
	if s.unbound != nil {
		v = withPlaceholders(v)
	} else if err := checkParams(scope.Params, v); err != nil {
		return err
	}
	plan := scope.Predicate
	if s.valued {
		plan = scope.Expression
	}
	if s.plan, err = plan(v); err != nil {
		return err
	}
	return s.checkMembers(s.plan)
}

func (c *config) readClock() time.Time {
	if c.scope.Now == nil {
		return time.Now()
	}
	return c.scope.Now()
}

// readClock is the clock of the first plan. It keeps the time, on which every later plan must agree.
func (s *statement) readClock() time.Time {
	s.now = s.config.readClock()
	return s.now
}

func (s *statement) scope() planner.Scope {
	scope := s.config.scope
	if now := s.now; !now.IsZero() {
		scope.Now = func() time.Time { return now }
	}
	return scope
}

// bind prepares next as s with new values for its parameters.
func (s *statement) bind(next *statement, args []any) error {
	if s.plan == nil {
		return errNotCompiled
	}
	if s.given {
		return errors.New("a filter made from a plan has no parameters to bind")
	}
	c := s.config
	if err := c.setParams(args); err != nil {
		return err
	}
	next.members, next.valued = s.members, s.valued
	return next.prepare(s.vector, c)
}

func unlessFailed[F any](f *F, err error) (*F, error) {
	if err != nil {
		return nil, err
	}
	return f, nil
}
