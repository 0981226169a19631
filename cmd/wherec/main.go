// Wherec filters and joins CSV files with a SQL predicate. Run "wherec --help" for its commands.
package main

import (
	"os"
	"os/signal"
	"runtime"
	"runtime/debug"
	"syscall"

	"github.com/wherec/wherec/cmd/wherec/internal/command"
	"github.com/wherec/wherec/cmd/wherec/internal/console"
)

// Ctrl-C keeps its default action, which ends the process at once: there is nothing to undo.
func main() {
	delayCollection()
	signal.Ignore(syscall.SIGPIPE) // a closed pipe is then an error from Write, and not status 141
	os.Exit(command.Run(console.New(os.Stdin, os.Stdout, os.Stderr), os.Args[1:]))
}

// delayCollection puts off the first garbage collection until the heap is 48 MiB, which most runs
// never reach. Later ones come at the usual pace, so that a large join does not outgrow memory.
func delayCollection() {
	if os.Getenv("GOGC") == "" {
		usual := debug.SetGCPercent(1200) // of the runtime's first goal, 4 MiB
		runtime.AddCleanup(new(*byte), func(percent int) { debug.SetGCPercent(percent) }, usual)
	}
}
