//go:build !purego

package cell

import (
	"math/bits"

	"github.com/wherec/wherec/exec/internal/kernel"
)

// vectorDecimals tries the first so many cells, with the shortest kernel that suits a few of them.
func (r Run) vectorDecimals(out *Numbers, mark byte) (done int) {
	done = len(r.Starts) &^ 3
	if r.Level == kernel.Go || done == 0 {
		return 0
	}
	var longest int32
	for i := 0; i < done; i += 1 + done/32 {
		longest = max(longest, r.Ends[i]-r.Starts[i])
	}
	text, starts, ends, low, scales := &r.Text[0], &r.Starts[0], &r.Ends[0], &out.Low[0], &out.Scales[0]
	switch {
	case longest <= 8:
		decimals8(text, starts, ends, low, scales, done, uint64(mark^'0'), nil)
	case longest <= 16:
		decimals16(text, starts, ends, low, scales, done, uint64(mark^'0'), nil)
	default:
		tops := out.excess()
		decimals24(text, starts, ends, low, scales, done, uint64(mark^'0'), &tops[0])
		for i, n := range out.Low[:done] {
			top := tops[i]
			hi, lo := bits.Mul64(uint64(top), 1e16)
			lo, carry := bits.Add64(lo, uint64(n), 0)
			out.Low[i], tops[i] = int64(lo), int64(hi+carry)-top>>63&1e16+n>>63-int64(lo)>>63
		}
	}
	return done
}

func (r Run) vectorDates(days []int64, status []uint8) (done int) {
	done = len(r.Starts) &^ 3
	if r.Level == kernel.Go || done == 0 {
		return 0
	}
	dates(&r.Text[0], &r.Starts[0], &r.Ends[0], &days[0], &status[0], done)
	return done
}
