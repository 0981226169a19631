package docs_test

import (
	"flag"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/wherec/wherec/internal/builtin"
	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

var update = flag.Bool("update", false, "rewrite the tables of functions.md from the catalogue")

// generatedTable matches a comment that names some families, and the table under it.
var generatedTable = regexp.MustCompile(`(?m)^<!-- families: (.*) -->\n(\|.*\n)*`)

func TestFunctionTablesAreMadeFromTheCatalogue(t *testing.T) {
	page := readPage(t, "functions.md")
	want := generatedTable.ReplaceAllStringFunc(page, func(old string) string {
		families := generatedTable.FindStringSubmatch(old)[1]
		return "<!-- families: " + families + " -->\n" + functionTable(strings.Fields(families))
	})
	if *update {
		if err := os.WriteFile("functions.md", []byte(want), 0o644); err != nil {
			t.Fatal(err)
		}
	} else if page != want {
		t.Error("functions.md is out of date: run go test ./docs -update")
	}
	written := want + readPage(t, "language.md")
	for _, name := range value.Names() {
		if !strings.Contains(written, "`"+name+"(") && !strings.Contains(written, "`"+name+"`") {
			t.Errorf("%s is not in the manual: give its entry a Usage, and its family a table", name)
		}
	}
}

func functionTable(families []string) string {
	var table strings.Builder
	table.WriteString("| Function | Result |\n|---|---|\n")
	for _, family := range families {
		for _, d := range builtin.All() {
			if d.Family == family && d.Usage != "" {
				fmt.Fprintf(&table, "| `%s` | %s |\n", strings.Join(usages(d), "`, `"), d.Help)
			}
		}
	}
	return table.String()
}

func usages(d *builtin.Definition) []string {
	all := []string{d.Usage}
	for _, s := range d.Spellings {
		switch {
		case s.Dialect != predicate.StandardDialect:
		case s.Usage != "":
			all = append(all, s.Usage)
		case s.Qualifier == "":
			all = append(all, strings.Replace(d.Usage, d.Name, s.Name, 1))
		}
	}
	return slices.Compact(all)
}
