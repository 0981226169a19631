//go:build !purego

package scan

import (
	"unsafe"

	"golang.org/x/sys/cpu"

	"github.com/wherec/wherec/exec/internal/kernel"
)

// blocks runs blocksGo or a twin. ends has room for a block more than text can need.
func blocks(level kernel.Level, t *tally, ends []int32, text []byte, base int, delimiter byte) {
	words := (*[6]uint64)(unsafe.Pointer(t))
	switch {
	case level == kernel.Go || len(text) == 0:
		blocksGo(t, ends, text, base, delimiter)
	case level == kernel.AVX512 && cpu.X86.HasAVX512VBMI2:
		blocksAVX512(words, &ends[0], &text[0], base, base+len(text), uint64(delimiter))
	default:
		blocksAVX2(words, &ends[0], &text[0], base, base+len(text), uint64(delimiter))
	}
}
