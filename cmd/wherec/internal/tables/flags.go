package tables

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/text/unicode/norm"

	"github.com/wherec/wherec/cmd/wherec/internal/choice"
	"github.com/wherec/wherec/exec/csv"
	"github.com/wherec/wherec/planner/value"
)

// This file has the flags that say how to read a table. Each applies to every table, or as
// ALIAS=VALUE to one.

// Flags say how to read CSV. The zero Flags find everything out.
type Flags struct {
	HoldStreams bool // read a pipe into memory, so that it can be scanned again

	settings []setting
	types    []declaration
}

// A setting is one use of a flag.
type setting struct {
	flag  string
	alias string // of its table, or empty for all
	value string
	apply setter
	loose bool // it may be no alias at all, but the start of a value
}

type setter func(o *csv.Options, value string) error

// A declaration is one --type. Its name is a column's, with or without the table's alias.
type declaration struct {
	name string
	typ  value.Type
}

// Register adds the flags to a command.
func (f *Flags) Register(cmd *cobra.Command) {
	f.option(cmd, "delimiter", "the `CHAR` between cells, or tab", setDelimiter, "comma", "semicolon", "tab", "pipe",
		"space")
	f.option(cmd, "quote", "the `CHAR` round a cell, or none", setQuote, "none")
	f.option(cmd, "escape", "the `CHAR` before a quote in a cell, such as \\", setEscape)
	f.option(cmd, "comment", "leave out lines that start with `TEXT`", setComment)
	f.toggle(cmd, "ragged", "a short row ends in NULLs", func(o *csv.Options) *bool { return &o.Ragged })
	f.option(cmd, "encoding", "the encoding's `NAME`, such as shift_jis", setEncoding,
		"utf-8", "utf-16le", "windows-1250", "windows-1251", "windows-1252", "shift_jis", "gbk", "big5", "euc-kr")
	f.option(cmd, "skip", "pass over `N` lines above the header", setSkip)
	f.toggle(cmd, "no-header", "no header: the columns are c1, c2, …", func(o *csv.Options) *bool { return &o.NoHeader })
	f.toggle(cmd, "no-trim", "keep the spaces around unquoted cells", func(o *csv.Options) *bool { return &o.NoTrim })
	cmd.Flags().Func("null", "a cell with this `TEXT` is NULL; repeatable", f.addNull)
	cmd.Flags().Func("type", "declare a column, as `NAME=TYPE`; repeatable", f.declare)
	f.option(cmd, "decimal", "the decimal `MARK`: . or ,", setDecimal, ".", ",")
	f.option(cmd, "date-format", "the `ORDER` of a date's parts: dmy, mdy or ymd", setDateFormat, "dmy", "mdy", "ymd")
	f.option(cmd, "on-error", "the `ACTION` on a bad row: stop or skip", setOnError, "stop", "skip")
}

// option adds a flag that takes VALUE or ALIAS=VALUE.
func (f *Flags) option(cmd *cobra.Command, name, usage string, apply setter, suggestions ...string) {
	cmd.Flags().Func(name, usage, func(text string) error {
		s := setting{flag: name, value: text, apply: apply}
		if alias, rest, ok := strings.Cut(text, "="); ok && alias != "" && (rest != "" || name != "comment") {
			s.alias, s.value = norm.NFC.String(alias), rest
		}
		f.settings = append(f.settings, s)
		return apply(new(csv.Options), s.value)
	})
	choice.Suggest(cmd, name, suggestions...)
}

// toggle adds a flag that takes nothing, or after an = the aliases that it is for.
func (f *Flags) toggle(cmd *cobra.Command, name, usage string, field func(*csv.Options) *bool) {
	apply := func(o *csv.Options, text string) (err error) {
		*field(o), err = strconv.ParseBool(text)
		return err
	}
	cmd.Flags().BoolFunc(name, usage, func(text string) error {
		if text == "" {
			return errors.New("it takes nothing, or =ALIAS")
		}
		if _, err := strconv.ParseBool(text); err == nil {
			// A table may be called t or f.
			f.settings = append(f.settings, setting{flag: name, alias: text, value: "true", apply: apply, loose: true})
			return nil
		}
		for alias := range strings.SplitSeq(text, ",") {
			alias = norm.NFC.String(alias)
			f.settings = append(f.settings, setting{flag: name, alias: alias, value: "true", apply: apply})
		}
		return nil
	})
}

func (f *Flags) addNull(text string) error {
	s := setting{flag: "null", value: text, apply: func(o *csv.Options, text string) error {
		o.Nulls = append(o.Nulls, text)
		return nil
	}}
	if alias, rest, ok := strings.Cut(text, "="); ok && alias != "" {
		s.alias, s.value, s.loose = alias, rest, true
	}
	f.settings = append(f.settings, s)
	return nil
}

// options returns those of one of the tables. What is given for it alone outranks what is given for all.
func (f *Flags) options(alias string, all []Spec) (o csv.Options) {
	for _, own := range [...]bool{false, true} {
		for _, s := range f.settings {
			if s.loose && !slices.ContainsFunc(all, func(t Spec) bool { return strings.EqualFold(t.Alias, s.alias) }) {
				s = s.forAll()
			}
			if own == (s.alias != "") && (!own || strings.EqualFold(s.alias, alias)) {
				_ = s.apply(&o, s.value) // it was checked with the flags
			}
		}
	}
	o.Types = map[string]value.Type{}
	for _, d := range f.types {
		o.Types[d.name], o.Types[d.columnIn(alias)] = d.typ, d.typ
	}
	return o
}

// forAll returns a loose setting whose alias has turned out to be part of its value.
func (s setting) forAll() setting {
	if s.flag == "null" {
		s.alias += "=" + s.value
	}
	s.alias, s.value = "", s.alias
	return s
}

func setDelimiter(o *csv.Options, s string) error {
	if i := slices.Index([]string{`\t`, "tab", "comma", "semicolon", "pipe", "space"}, strings.ToLower(s)); i >= 0 {
		s = "\t\t,;| "[i : i+1]
	}
	if len(s) != 1 {
		return errors.New("it takes one ASCII character, or tab")
	}
	o.Delimiter = s[0]
	return nil
}

func setQuote(o *csv.Options, s string) error {
	o.Quote, o.NoQuote = 0, s == "" || strings.EqualFold(s, "none")
	switch {
	case len(s) == 1:
		o.Quote = s[0]
	case !o.NoQuote:
		return errors.New("it takes one ASCII character, or none")
	}
	return nil
}

func setEscape(o *csv.Options, s string) error {
	if len(s) != 1 {
		return errors.New("it takes one ASCII character")
	}
	o.Escape = s[0]
	return nil
}

func setComment(o *csv.Options, s string) error {
	o.Comment = s
	return nil
}

func setEncoding(o *csv.Options, s string) error {
	o.Encoding = s
	return nil
}

func setDateFormat(o *csv.Options, s string) error {
	o.DateFormat = s
	return nil
}

func setSkip(o *csv.Options, s string) (err error) {
	o.Skip, err = strconv.Atoi(s)
	if err != nil || o.Skip < 0 {
		return errors.New("it takes a whole number, 0 or more")
	}
	if o.Skip == 0 {
		o.Skip = -1 // to the reader, 0 means to look for titles
	}
	return nil
}

func setDecimal(o *csv.Options, s string) error {
	if s != "." && s != "," {
		return errors.New("it takes . or ,")
	}
	o.Decimal = s[0]
	return nil
}

func setOnError(o *csv.Options, s string) error {
	o.SkipBadRows = strings.EqualFold(s, "skip")
	if !o.SkipBadRows && !strings.EqualFold(s, "stop") {
		return errors.New("it takes stop or skip")
	}
	return nil
}

// declare takes NAME=TYPE, or several with commas between. A name may hold both of those marks.
func (f *Flags) declare(s string) error {
	pending := ""
	for part := range strings.SplitSeq(s, ",") {
		pending += part
		if at := strings.LastIndexByte(pending, '='); at >= 0 {
			if typ, ok := value.ParseType(strings.TrimSpace(pending[at+1:])); ok && typ != value.Null {
				f.types, pending = append(f.types, declaration{norm.NFC.String(strings.TrimSpace(pending[:at])), typ}), ""
				continue
			}
		}
		pending += ","
	}
	if pending != "" {
		return errors.New("it takes NAME=TYPE, where TYPE is boolean, bigint, decimal, double, text, date or timestamp")
	}
	return nil
}

// columnIn returns the name that is declared, as the table with this alias would have it.
func (d declaration) columnIn(alias string) string {
	if n := len(alias); len(d.name) > n && d.name[n] == '.' && strings.EqualFold(d.name[:n], alias) {
		return d.name[n+1:]
	}
	return d.name
}

// Check refuses a flag that names no column of these tables, or none of the tables.
func (f *Flags) Check(set Set) error {
	for _, d := range f.types {
		if !slices.ContainsFunc(set, func(t *Table) bool {
			return t.Has(d.name) || t.Has(d.columnIn(t.Alias)) || t.isJSON()
		}) {
			return fmt.Errorf("--type names %s, but there is no such column; wherec schema lists them", d.name)
		}
	}
	for _, s := range f.settings {
		if s.alias != "" && !s.loose && !slices.ContainsFunc(set, func(t *Table) bool {
			return strings.EqualFold(t.Alias, s.alias)
		}) {
			return fmt.Errorf("--%s is given for the table %s, but there is no such table; name one as %[2]s=FILE",
				s.flag, s.alias)
		}
	}
	return nil
}
