//go:build !amd64 || purego

package scan

import "github.com/wherec/wherec/exec/internal/kernel"

func blocks(_ kernel.Level, t *tally, ends []int32, text []byte, base int, delimiter byte) {
	blocksGo(t, ends, text, base, delimiter)
}
