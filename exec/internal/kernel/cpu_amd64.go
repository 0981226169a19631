//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

// Best returns the highest level that this CPU runs. GODEBUG=cpu.avx512f=off and
// GODEBUG=cpu.avx2=off lower it.
func Best() Level {
	x := &cpu.X86
	switch {
	case !x.HasAVX2 || !x.HasFMA || !x.HasBMI1 || !x.HasBMI2 || !x.HasPOPCNT || !x.HasPCLMULQDQ:
		return Go
	case !x.HasAVX512F || !x.HasAVX512BW || !x.HasAVX512DQ || !x.HasAVX512VL:
		return AVX2
	}
	return AVX512
}

var loops = [levels]loopTable{AVX2: loopsAVX2, AVX512: overlay(loopsAVX2, &loopsAVX512)}

// overlay returns base with each kernel that wider has a form of replaced by that form.
func overlay(base loopTable, wider *loopTable) loopTable {
	for op := range wider {
		for width, run := range wider[op] {
			if run != nil {
				base[op][width] = run
			}
		}
	}
	return base
}

var floatLoops = [floatOps]floatLoop{
	Linear: linearAVX2, Sum: sumAVX2, Product: productAVX2, Quotient: quotientAVX2, Modulo: moduloAVX2,
	Greatest: greatestAVX2, Least: leastAVX2, Abs: absAVX2, Sqrt: sqrtAVX2,
	Round: roundAVX2, Floor: floorAVX2, Ceil: ceilAVX2, Truncate: truncateAVX2, Unscale: unscaleAVX2,
	Exp: expAVX2, Log: logAVX2, Log2: log2AVX2, Log10: log10AVX2,
	Power: smallPowerAVX2, FractionalPower: fractionalPowerAVX2, WholePower: constantPowerAVX2, HalfPower: halfPowerAVX2,
	Cbrt: cbrtAVX2, Sin: sinAVX2, Cos: cosAVX2, Tan: tanAVX2, Asin: asinAVX2, Acos: acosAVX2, Atan2: atan2AVX2,
}
