package main

import (
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/log"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/testing/ptest"

	"github.com/wherec/wherec/planner/value"
)

func TestMain(m *testing.M) {
	log.LogLevel = "error"
	ptest.Main(m)
}

func TestPipeline(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, text := range map[string]string{
		"orders-1.csv": "id,total,note\n1,1.50,\"two\nlines\"\n2,20.00,plain\n,3.00,no id\n",
		"orders-2.csv": "note;id;total\na, b;3;7.25\nc;1;9.00\n",
		"people.csv":   "id,name\n1,Ann\n3,\"B \"\"Bo\"\"\"\n",
		"z-1.csv":      "id\n1\n",
		"z-2.csv":      "id\nx\n",
	} {
		if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	one, two := []string{"o=orders-*.csv"}, []string{"o=orders-*.csv", "people.csv"}
	for _, c := range []struct {
		job  job
		want string // the output in any order, or a part of the error
	}{
		{job{where: "total < 8 AND id > 0", join: "inner", tables: one}, "id,total,note\n1,1.50,\"two\nlines\"\n3,7.25,\"a, b\"\n"},
		{job{where: "total > 99", join: "inner", tables: one}, "id,total,note\n"},
		{
			job{where: "o.id = people.id AND total > 2", join: "inner", tables: two},
			"o.id,o.total,o.note,people.id,people.name\n1,9.00,c,1,Ann\n3,7.25,\"a, b\",3,\"B \"\"Bo\"\"\"\n",
		},
		{job{where: "o.id = people.id", join: "anti", tables: two}, "id,total,note\n2,20.00,plain\n,3.00,no id\n"},
		{job{where: "total > 3 * people.id + 5", join: "semi", tables: two}, "id,total,note\n2,20.00,plain\n1,9.00,c\n"},
		{job{where: "id = 'x'", join: "inner", tables: []string{"z-*.csv"}, types: map[string]value.Type{"id": value.Text}}, "id\nx\n"},
		{job{where: "id = 1", join: "inner", tables: []string{"z-*.csv"}}, "z-2.csv"},
		{job{where: "id = 1", join: "inner", tables: []string{"t=[op]*.csv"}}, "people.csv does not have the columns"},
		{job{where: "id = 1", join: "inner", tables: one, types: map[string]value.Type{"di": value.Text}}, `"di", which no table has`},
		{job{where: "totl > 1", join: "inner", tables: one}, "1:1: unknown column"},
		{job{where: "id = 1", join: "inner", tables: []string{"none*.csv"}}, "no file matches"},
		{job{where: "id = 1", join: "outer", tables: two}, "usage"},
	} {
		c.job.output = "result.txt"
		err := c.job.run(t.Context())
		if !strings.HasSuffix(c.want, "\n") {
			if err == nil || !strings.Contains(err.Error(), c.want) {
				t.Errorf("%s: got %v, want %q", c.job.where, err, c.want)
			}
			continue
		}
		got, _ := os.ReadFile(c.job.output)
		header, _, _ := strings.Cut(c.want, "\n")
		if err != nil || !strings.HasPrefix(string(got), header) || !slices.Equal(slices.Sorted(strings.Lines(string(got))), slices.Sorted(strings.Lines(c.want))) {
			t.Errorf("%s: got %q, %v; want %q", c.job.where, got, err, c.want)
		}
	}
}
