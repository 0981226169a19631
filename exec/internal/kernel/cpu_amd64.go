//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

// Best returns the highest level that this CPU runs. GODEBUG=cpu.avx512f=off and
// GODEBUG=cpu.avx2=off lower it.
func Best() Level {
	x := &cpu.X86
	switch {
	case !x.HasAVX2 || !x.HasBMI1 || !x.HasBMI2 || !x.HasPOPCNT || !x.HasPCLMULQDQ:
		return Go
	case !x.HasAVX512F || !x.HasAVX512BW || !x.HasAVX512DQ || !x.HasAVX512VL:
		return AVX2
	}
	return AVX512
}
