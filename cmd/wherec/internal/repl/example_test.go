package repl_test

import (
	"fmt"
	"os"
	"strings"

	"github.com/wherec/wherec/cmd/wherec/internal/console"
	"github.com/wherec/wherec/cmd/wherec/internal/repl"
)

func Example() {
	cmd := repl.Command(console.New(strings.NewReader(".set n 20\n:n * 2 + 2\n.postfix\n"), os.Stdout, os.Stderr))
	cmd.SetArgs([]string{})
	fmt.Println(cmd.Execute())
	// Output:
	// 42
	// :n 2 * 2 +
	// <nil>
}
