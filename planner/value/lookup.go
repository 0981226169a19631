package value

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// ErrUnknown is the error from [Lookup] for a name that is no operator or function.
var ErrUnknown = errors.New("unknown function")

var byName = func() map[string]*Function {
	m := make(map[string]*Function, len(operators)+len(functions)+len(aliases))
	for _, f := range slices.Concat(operators, functions) {
		m[f.name] = f
	}
	for _, a := range aliases {
		f := m[a.name]
		if f.min != a.min || f.max != a.max {
			f = new(*f)
			f.min, f.max = a.min, a.max
		}
		m[a.alias] = f
	}
	return m
}()

// Names returns, in order, the names that can be called as NAME(…).
func Names() []string {
	names := []string{"CAST", "EXTRACT", "DATE_ADD", "DATE_SUB", "TIMESTAMPDIFF", "NOW", "CURRENT_DATE", "CURRENT_TIMESTAMP"}
	for _, f := range functions {
		names = append(names, f.name)
	}
	for _, a := range aliases {
		names = append(names, a.alias)
	}
	slices.Sort(names)
	return names
}

// Lookup returns the operator or function with a name in capitals, as a postfix token has it.
// These take a qualifier:
//
//	CAST                               the type
//	DATE_ADD, DATE_SUB                 the unit; the arguments are a time and an amount
//	TIMESTAMPDIFF, EXTRACT             the unit
//	TRIM                               LEADING, TRAILING or none
//	BETWEEN                            [), (] or () for open ends, or none
//	ROW =, ROW <, ROW <=>, ROW IN, …   the width; the arguments are the rows, end to end
//
// The planner itself resolves negated forms and the functions that read the clock.
func Lookup(name, qualifier string) (*Function, error) {
	if f := byName[name]; f != nil && qualifier == "" {
		return f, nil
	}
	qualifier = strings.ToUpper(qualifier)
	var f *Function
	switch name {
	case "CAST":
		return lookupCast(qualifier)
	case "EXTRACT":
		if _, ok := units[qualifier]; ok {
			return byName[qualifier], nil
		}
		if qualifier != "YEAR_MONTH" {
			return nil, unknownUnit(qualifier)
		}
		f = timePart(name, yearMonthOf)
	case "DATE_ADD", "DATE_SUB", "TIMESTAMPDIFF":
		u, ok := units[qualifier]
		if !ok {
			return nil, unknownUnit(qualifier)
		}
		f = u.function(name)
	case "TRIM":
		if qualifier == "BOTH" {
			return byName[name], nil
		}
		if qualifier == "LEADING" || qualifier == "TRAILING" {
			f = strict(name, 1, 2, Text, trim(qualifier == "LEADING", qualifier == "TRAILING"), TextParam)
		}
	case "BETWEEN":
		ends := [][2]order{{greater | equal, less}, {greater, less | equal}, {greater, less}}
		if i := slices.Index([]string{"[)", "(]", "()"}, qualifier); i >= 0 {
			f = lenient(name, 3, 3, Boolean, between(ends[i][0], ends[i][1]), ComparedParam)
		}
	default:
		if f = rowFunction(name, qualifier); f == nil && byName[name] == nil {
			return nil, ErrUnknown
		}
	}
	if f == nil {
		return nil, fmt.Errorf("%s does not take %q", name, qualifier)
	}
	f.qualifier = qualifier
	return f, nil
}

func (u unit) function(name string) *Function {
	sign := int64(1)
	switch name {
	case "TIMESTAMPDIFF":
		return strict(name, 2, 2, Bigint, u.elapsed, TimeParam)
	case "DATE_SUB":
		sign = -1
	}
	f := strict(name, 2, 2, Null, func(a []Value) Value { return u.move(a[0], a[1], sign) }, TimeParam, IntegerParam)
	return f.giving(func(t []Type) Type { return u.result(t[0]) })
}

func rowFunction(name, qualifier string) *Function {
	op, isRow := strings.CutPrefix(name, "ROW ")
	width, err := strconv.Atoi(qualifier)
	switch {
	case !isRow || err != nil || width < 1:
	case op == "IN":
		return membership(name, width, AnyParam)
	case op == "<=>":
		return lenient(name, 2*width, 2*width, Boolean, identical)
	case orders[op] != 0:
		return lenient(name, 2*width, 2*width, Boolean, orders[op].rows)
	}
	return nil
}
