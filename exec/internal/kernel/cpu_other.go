//go:build !amd64 || purego

package kernel

// Best returns the highest level that this build runs.
func Best() Level { return Go }

var (
	loops      [levels]loopTable
	floatLoops [floatOps]floatLoop
)

func wideProductAMD64(_, _, _, _ *int64, _ *uint64, _ int) int { return 0 } // never called, since Best is Go
