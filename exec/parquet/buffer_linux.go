package parquet

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

// newBuffer returns at least n bytes. One that fills a huge page asks for those, since faulting in the
// ordinary ones takes a tenth of a short scan.
func newBuffer(n int) []byte {
	const huge = 2 << 20
	if n < huge {
		return make([]byte, n)
	}
	all := make([]byte, n+huge)
	buffer := all[-uintptr(unsafe.Pointer(&all[0]))%huge:]
	_ = unix.Madvise(buffer, unix.MADV_HUGEPAGE) // only advice
	return buffer
}
