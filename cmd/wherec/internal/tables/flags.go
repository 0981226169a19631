package tables

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/text/unicode/norm"

	"github.com/wherec/wherec/cmd/wherec/internal/choice"
	"github.com/wherec/wherec/exec/csv"
	"github.com/wherec/wherec/planner/value"
)

// Flags say how to read CSV. The zero Flags find everything out.
type Flags struct {
	options csv.Options
	types   []declaration
}

// A declaration is one --type. Its name is a column's, with or without the table's alias.
type declaration struct {
	name string
	typ  value.Type
}

// Register adds the flags to a command.
func (f *Flags) Register(cmd *cobra.Command) {
	set, o := cmd.Flags(), &f.options
	set.Func("delimiter", "the `CHAR` between cells, or tab", f.setDelimiter)
	set.StringVar(&o.Encoding, "encoding", "", "the encoding's `NAME`, such as shift_jis")
	choice.Number(cmd, "skip", 0, "pass over `N` lines above the header", func(n int64) {
		if o.Skip = int(n); n == 0 {
			o.Skip = -1 // to the reader, 0 means to look for titles
		}
	})
	set.BoolVar(&o.NoHeader, "no-header", false, "no header: the columns are c1, c2, …")
	set.BoolVar(&o.NoTrim, "no-trim", false, "keep the spaces around unquoted cells")
	set.StringArrayVar(&o.Nulls, "null", nil, "a cell with this `TEXT` is NULL; repeatable")
	set.Func("type", "declare a column, as `NAME=TYPE`; repeatable", f.declare)
	choice.Word(cmd, "decimal", "", "the decimal `MARK`", []string{".", ","}, func(i int) { o.Decimal = ".,"[i] })
	set.StringVar(&o.DateFormat, "date-format", "", "the `ORDER` of a date's parts: dmy, mdy or ymd")
	choice.Word(cmd, "on-error", "", "the `ACTION` on a bad row", []string{"stop", "skip"}, func(i int) { o.SkipBadRows = i == 1 })
	choice.Suggest(cmd, "date-format", "dmy", "mdy", "ymd")
	choice.Suggest(cmd, "delimiter", "comma", "semicolon", "tab", "pipe", "space")
	choice.Suggest(cmd, "encoding", "utf-8", "utf-16le", "windows-1250", "windows-1251", "windows-1252", "shift_jis", "gbk", "big5", "euc-kr")
}

func (f *Flags) setDelimiter(s string) error {
	if i := slices.Index([]string{`\t`, "tab", "comma", "semicolon", "pipe", "space"}, strings.ToLower(s)); i >= 0 {
		s = "\t\t,;| "[i : i+1]
	}
	if len(s) != 1 {
		return errors.New("it takes one ASCII character, or tab")
	}
	f.options.Delimiter = s[0]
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

// CheckTypes refuses a --type that names no column of these tables.
func (f *Flags) CheckTypes(set Set) error {
	for _, d := range f.types {
		if !slices.ContainsFunc(set, func(t *Table) bool { return t.Has(d.name) || t.Has(d.columnIn(t.Alias)) }) {
			return fmt.Errorf("--type names %s, but there is no such column; wherec schema lists them", d.name)
		}
	}
	return nil
}
