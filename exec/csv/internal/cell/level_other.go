//go:build !amd64 || purego

package cell

func (r Run) vectorDecimals(*Numbers, byte) (done int) { return 0 }

func (r Run) vectorDates([]int64, []uint8) (done int) { return 0 }
