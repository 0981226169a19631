package op

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unsafe"

	"github.com/wherec/wherec/predicate"
)

// Sealed is a Definition whose fields only this module reaches. It is the underlying type of
// value.Function.
type Sealed[V, T, P any] struct{ d Definition[V, T, P] }

// Seal hides d's fields.
func Seal[V, T, P any](d Definition[V, T, P]) *Sealed[V, T, P] { return &Sealed[V, T, P]{d} }

// Open returns the definition inside s.
func Open[V, T, P any](s *Sealed[V, T, P]) *Definition[V, T, P] { return &s.d }

// A Spelling is a further name for an operation.
type Spelling struct {
	Name      string
	Qualifier string
	Args      int    // if it takes just so many arguments under this name
	Usage     string // for the manual, if it differs by more than the name

	// Dialect, unless it is the default, is the only one that has this spelling. There it hides
	// the operation that the name otherwise means.
	Dialect predicate.Dialect
}

// A Family is a table of entries, which the manual lists together with any others of its name.
type Family[V, T, P any] struct {
	Name    string
	Entries []Definition[V, T, P]
}

// A Catalogue holds every built-in operation, and each dialect's library. It never changes.
type Catalogue[V, T, P any] struct {
	all       []*Sealed[V, T, P]
	byCode    [firstUnnamed]*Sealed[V, T, P]
	libraries [predicate.MySQLDialect + 1]Library[V, T, P] // by dialect
	complete  func(*Definition[V, T, P])
}

// NewCatalogue numbers and indexes the families' entries. complete derives what an entry leaves out.
//
// Every program pays for this as it starts, so the entries are taken over where they lie, and not copied.
func NewCatalogue[V, T, P any](families []Family[V, T, P], complete func(*Definition[V, T, P])) *Catalogue[V, T, P] {
	c := &Catalogue[V, T, P]{complete: complete}
	next := firstUnnamed
	for _, family := range families {
		for i := range family.Entries {
			d := &family.Entries[i]
			s := (*Sealed[V, T, P])(unsafe.Pointer(d)) // whose only field is a Definition
			d.Family, d.catalogue = family.Name, c
			complete(d)
			if d.Code == None {
				d.Code = next
				next++
			} else if c.byCode[d.Code] == nil {
				c.byCode[d.Code] = s
			}
			c.all = append(c.all, s)
		}
	}
	shared := make(map[string]*Sealed[V, T, P], len(c.all))
	for _, s := range c.all {
		shared[key(s.d.Name, s.d.Qualifier)] = s
	}
	for dialect := range c.libraries {
		c.libraries[dialect] = Library[V, T, P]{all: c.all, dialect: predicate.Dialect(dialect), shared: shared}
	}
	for _, s := range c.all {
		for _, spelling := range s.d.Spellings {
			c.libraries[spelling.Dialect].add(spelling, s)
		}
	}
	return c
}

// CatalogueOf returns the catalogue that a built-in operation is in.
func CatalogueOf[V, T, P any](s *Sealed[V, T, P]) *Catalogue[V, T, P] { return s.d.catalogue }

// All returns the entries in the order of their families. The slice must not be changed.
func (c *Catalogue[V, T, P]) All() []*Sealed[V, T, P] { return c.all }

// ByCode returns the first entry for one of this package's constants.
func (c *Catalogue[V, T, P]) ByCode(code Code) *Sealed[V, T, P] { return c.byCode[code] }

// Library returns what names mean in a dialect.
func (c *Catalogue[V, T, P]) Library(dialect predicate.Dialect) *Library[V, T, P] {
	if int(dialect) >= len(c.libraries) {
		dialect = predicate.StandardDialect
	}
	return &c.libraries[dialect]
}

// A Library takes one dialect's spellings to operations. Syntax, such as a unary plus, a row value
// or an INTERVAL, is not in it.
type Library[V, T, P any] struct {
	all         []*Sealed[V, T, P]
	dialect     predicate.Dialect
	shared, own map[string]*Sealed[V, T, P] // by key: every dialect's meanings, and those that hide them in this one
}

func key(name, qualifier string) string {
	if qualifier == "" {
		return name
	}
	return name + "[" + qualifier + "]"
}

func (l *Library[V, T, P]) add(spelling Spelling, s *Sealed[V, T, P]) {
	if spelling.Args > 0 {
		s = Seal(s.d)
		s.d.Min, s.d.Max = spelling.Args, spelling.Args
	}
	meanings := l.shared
	if l.dialect != predicate.StandardDialect {
		if l.own == nil {
			l.own = map[string]*Sealed[V, T, P]{}
		}
		meanings = l.own
	}
	meanings[key(spelling.Name, spelling.Qualifier)] = s
}

// Names returns, in order, the names that can be called as NAME(…).
func (l *Library[V, T, P]) Names() []string {
	listed := map[string]bool{}
	for _, s := range l.all {
		listed[s.d.Name] = listed[s.d.Name] || !s.d.Unlisted
	}
	for _, s := range l.all {
		for _, spelling := range s.d.Spellings {
			_, isCanonical := listed[spelling.Name] // then it is listed already, or is an operator
			if !isCanonical && (spelling.Dialect == predicate.StandardDialect || spelling.Dialect == l.dialect) {
				listed[spelling.Name] = true
			}
		}
	}
	maps.DeleteFunc(listed, func(_ string, isListed bool) bool { return !isListed })
	return slices.Sorted(maps.Keys(listed))
}

// Entry returns the operation or the template that a name in capitals means, or nil.
func (l *Library[V, T, P]) Entry(name string) *Sealed[V, T, P] {
	if s := l.own[name]; s != nil {
		return s
	}
	return l.shared[name]
}

// ErrUnknown is the error for a name that is no operator or function.
var ErrUnknown = errors.New("unknown function")

// Lookup returns the operation that a name in capitals means, with its type, unit or variant.
func (l *Library[V, T, P]) Lookup(name, qualifier string) (*Sealed[V, T, P], error) {
	s := l.Entry(name)
	if s == nil {
		return nil, ErrUnknown
	}
	if qualifier != "" {
		qualifier = strings.ToUpper(qualifier)
		if variant := l.Entry(key(name, qualifier)); variant != nil {
			return variant, nil
		}
	}
	if s.d.Qualify == nil {
		if qualifier != "" {
			return nil, fmt.Errorf("%s does not take %q", name, qualifier)
		}
		return s, nil
	}
	variant := Seal(s.d)
	variant.d.Qualifier, variant.d.Qualify, variant.d.Qualifiers = qualifier, nil, nil
	if err := s.d.Qualify(&variant.d, qualifier); err != nil {
		return nil, err
	}
	s.d.catalogue.complete(&variant.d)
	return variant, nil
}
