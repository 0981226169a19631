//go:build !linux

package parquet

func newBuffer(n int) []byte { return make([]byte, n) }
