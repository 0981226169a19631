package exec

import (
	"database/sql"
	"fmt"
	"slices"
	"time"

	"github.com/wherec/wherec/exec/internal/kernel"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

// This file holds the options of a compilation.

// An Option changes one compilation.
type Option func(*config)

type config struct {
	grammar *predicate.Grammar
	scope   planner.Scope
	valuers []sql.NamedArg // the parameters that may have a Value method, until a struct's fields are known
	name    string
	open    bool // any name is a column
	level   kernel.Level
	threads int   // 0 for every core
	memory  int64 // 0 for most of the machine's
	err     error
}

func configure(options []Option) (config, error) {
	c := config{grammar: predicate.Standard(), level: kernel.Best()}
	if len(options) > 0 {
		shared := c // only this copy escapes
		for _, apply := range options {
			if apply != nil {
				apply(&shared)
			}
		}
		c = shared
	}
	return c, c.err
}

// WithGrammar parses the text under g and not the standard grammar.
func WithGrammar(g *predicate.Grammar) Option {
	return func(c *config) {
		if g != nil {
			c.grammar = g
		}
	}
}

// WithTableName lets a predicate over one table write name.column.
func WithTableName(name string) Option { return func(c *config) { c.name = name } }

// WithFunctions adds the caller's own functions, which [value.Func1] and its kin make.
func WithFunctions(functions ...*value.Function) Option {
	return func(c *config) { c.scope.Functions = append(c.scope.Functions, functions...) }
}

// WithLimits lowers the limits on what a predicate may cost, for one that a stranger wrote.
func WithLimits(limits planner.Limits) Option { return func(c *config) { c.scope.Limits = limits } }

// WithOnlyFunctions refuses every built-in function but these, under any of their names. Logic,
// comparisons, arithmetic, LIKE, CASE, CAST and the caller's own functions are always allowed.
func WithOnlyFunctions(names ...string) Option {
	allowed := append([]string{}, names...)
	return func(c *config) { c.scope.Allowed = allowed }
}

// WithClock sets where NOW() comes from. The clock is read once, when compiling or binding,
// and not for each run of a filter or a query.
func WithClock(now func() time.Time) Option { return func(c *config) { c.scope.Now = now } }

// WithIgnoreCase compares and matches all text as COLLATE NOCASE would, unless the predicate names
// another collation. That includes IN, LIKE, REGEXP and the keys of joins.
func WithIgnoreCase() Option { return func(c *config) { c.scope.IgnoreCase = true } }

// WithTimeZone sets the zone of date parts, of CURRENT_DATE, and of times that a predicate writes
// with no offset. The default is UTC. Every TIMESTAMP that goes in or comes out is still an instant.
//
// A zone that a predicate names, as in AT TIME ZONE, is found by [time.LoadLocation]. A program that
// may run where the system has no zones should import time/tzdata.
func WithTimeZone(zone *time.Location) Option { return func(c *config) { c.scope.Zone = zone } }

// WithoutRewrites runs the predicate as it is written, with nothing folded or fused.
func WithoutRewrites() Option { return func(c *config) { c.scope.Verbatim = true } }

// WithThreads bounds the goroutines that a query works on. The default is one for each core.
func WithThreads(n int) Option { return func(c *config) { c.threads = max(n, 0) } }

// WithMemoryLimit bounds the bytes of the tables that a join holds. On Linux the default is most of
// the machine's memory; elsewhere there is none.
func WithMemoryLimit(bytes int64) Option { return func(c *config) { c.memory = max(bytes, 0) } }

// Kernels returns the names of the sets of kernels that this CPU runs, from "go" up to the
// fastest, which is the default. The others are "avx2" and "avx512".
func Kernels() []string {
	var names []string
	for level := range kernel.Best() + 1 {
		names = append(names, level.String())
	}
	return names
}

// WithKernels runs the batch machine on one of the sets that [Kernels] names.
func WithKernels(name string) Option {
	return func(c *config) {
		level := slices.Index(Kernels(), name)
		if level < 0 {
			c.err = fmt.Errorf("this CPU has no kernels called %q; it has %v", name, Kernels())
			return
		}
		c.level = kernel.Level(level)
	}
}
