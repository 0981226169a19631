package docs_test

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"path/filepath"
	"testing"

	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

func namesFrom[K ~uint8](first K) func(int) string {
	return func(i int) string { return fmt.Sprint(first + K(i)) }
}

// It reads the declarations, so that a new constant must be given its name.
func TestEachKindPrintsAsItsConstant(t *testing.T) {
	kinds := map[string]func(int) string{
		"Kind": namesFrom(predicate.Column), "ErrorKind": namesFrom(predicate.OperatorExpected),
		"Class": namesFrom(predicate.InvalidLexeme), "ItemKind": namesFrom(predicate.ExprItem),
		"Dialect": namesFrom(predicate.StandardDialect), "WarningKind": namesFrom(planner.ComparedWithNull),
		"Param": namesFrom(value.AnyParam),
	}
	for _, folder := range []string{"predicate", "planner", "planner/value"} {
		paths, _ := filepath.Glob("../" + folder + "/*.go") // the pattern is sound
		for _, path := range paths {
			file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.SkipObjectResolution)
			if err != nil {
				t.Fatal(err)
			}
			for _, d := range file.Decls {
				block, ok := d.(*ast.GenDecl)
				if !ok || block.Tok != token.CONST || len(block.Specs) < 2 {
					continue
				}
				kind := fmt.Sprint(block.Specs[0].(*ast.ValueSpec).Type)
				for i, spec := range block.Specs {
					if want := spec.(*ast.ValueSpec).Names[0]; kinds[kind] != nil && want.IsExported() && kinds[kind](i) != want.Name {
						t.Errorf("%s prints as %s", want, kinds[kind](i))
					}
				}
				delete(kinds, kind)
			}
		}
	}
	for kind := range kinds {
		t.Errorf("found no constants of %s", kind)
	}
}
