package planner

import (
	"regexp"
	"strings"
	"testing"

	"github.com/wherec/wherec/internal/builtin"
	"github.com/wherec/wherec/predicate"
)

func TestHintsLeadFromWhatIsMissingToWhatIsNot(t *testing.T) {
	library := builtin.LibraryOf(predicate.StandardDialect)
	var missing []string
	for _, f := range omittedFunctions {
		missing = append(missing, strings.Fields(f.names)...)
	}
	for _, f := range foreignFunctions {
		missing = append(missing, strings.Fields(f.names)...)
		for _, call := range regexp.MustCompile(`(\w+)\(`).FindAllStringSubmatch(f.write, -1) {
			if library.Entry(call[1]) == nil {
				t.Errorf("the hint for %s names %s, which is no function", f.names, call[1])
			}
		}
	}
	for _, name := range missing {
		if library.Entry(name) != nil {
			t.Errorf("%s is a function, and needs no hint", name)
		}
	}
}
