package tables

import (
	"fmt"
	"io"
	"strings"

	"github.com/wherec/wherec/cmd/wherec/internal/grid"
	"github.com/wherec/wherec/planner/value"
)

// Describe writes the table's dialect and the types of its columns, fitted to a width if that is positive.
func (t *Table) Describe(w io.Writer, width int) error {
	d := t.Dialect()
	facts := []string{fmt.Sprintf("delimiter %q", d.Delimiter), d.Encoding}
	if d.LineEnd != "" {
		facts = append(facts, strings.NewReplacer("\r", "CR", "\n", "LF").Replace(d.LineEnd))
	}
	if d.Compression != "" {
		facts = append(facts, d.Compression)
	}
	if d.Skipped > 0 {
		facts = append(facts, fmt.Sprint("starts at line ", d.Skipped+1))
	}
	if _, err := fmt.Fprintln(w, grid.Escape(t.Alias+"="+t.File+": "+strings.Join(facts, ", "))); err != nil {
		return err
	}
	table := grid.New(w, width, grid.Column{Name: "column"}, grid.Column{Name: "type"})
	for _, c := range t.Columns() {
		note := ""
		switch {
		case c.Declared:
			note = " (declared)"
		case c.Type == value.Null:
			note = " (throughout the sample)"
		case c.Resembles != c.Type:
			note = " (resembles " + c.Resembles.String() + ")"
		}
		table.Row(c.Name, c.Type.String()+note)
	}
	return table.Flush()
}
