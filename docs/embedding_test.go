package docs_test

import (
	"os"
	"strings"
	"testing"
)

func TestEmbeddingCodeIsThatOfTheExamples(t *testing.T) {
	flat := func(path string) string {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		return strings.Join(strings.Fields(string(text)), " ")
	}
	examples := ""
	for _, prefix := range []string{"", "service_", "tidb_", "csv/", "table/", "parquet/"} {
		examples += flat("../exec/" + prefix + "example_test.go")
	}
	for _, page := range []string{"../README", "embedding", "rows", "tables", "engines", "pushdown", "untrusted"} {
		blocks := strings.Split(flat(page+".md"), "```go")[1:]
		for _, block := range blocks {
			if code, _, _ := strings.Cut(block, "```"); !strings.Contains(examples, "() {"+code+"}") {
				t.Errorf("no Example has this body, from %s.md:%s", page, code)
			}
		}
		if len(blocks) == 0 {
			t.Errorf("found no code in %s.md", page)
		}
	}
}
