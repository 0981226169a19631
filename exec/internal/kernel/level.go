// Package kernel holds the inner loops of the batch machine. Each comes in plain Go, and on
// amd64 also in AVX2 and AVX-512, written by the program in the gen folder.
package kernel

// A Level is a set of CPU instructions. Its methods are the kernels.
type Level uint8

// The levels. A CPU that has one has all those before it.
const (
	Go     Level = iota
	AVX2         // with BMI1, BMI2, POPCNT and PCLMULQDQ
	AVX512       // F, BW, DQ and VL
)

// String returns the level's name.
func (l Level) String() string { return [...]string{"go", "avx2", "avx512"}[l] }
