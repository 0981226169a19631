package input

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"math/rand/v2"
	"testing"
)

// The standard library's decompressor is the oracle of the faster one.
func TestDamagedGzipIsAnErrorOrTheSameText(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 8))
	var packed bytes.Buffer
	for _, level := range []int{gzip.BestSpeed, gzip.NoCompression, gzip.BestCompression, gzip.HuffmanOnly} {
		member, _ := gzip.NewWriterLevel(&packed, level) // the levels are valid
		for row := range 300 {
			_, _ = fmt.Fprintf(member, "%d,item %x\n", row, r.IntN(5000)) // memory does not fail
		}
		_ = member.Close()
	}
	for trial := range 2000 {
		file := bytes.Clone(packed.Bytes())
		switch at := 4 + r.IntN(len(file)-4); {
		case trial%2 == 1:
			file[at] ^= 1 << r.IntN(8)
		case trial > 0:
			file = file[:at]
		}
		var got, want []byte
		oracle, wantErr := gzip.NewReader(bytes.NewReader(file))
		if wantErr == nil {
			want, wantErr = io.ReadAll(oracle)
		}
		text, _, err := Decode(bytes.NewReader(file), Encoding{})
		if err == nil {
			got, err = io.ReadAll(text)
		}
		if (err == nil) != (wantErr == nil) || err == nil && !bytes.Equal(got, want) {
			t.Fatalf("trial %d: %d bytes and %v, want %d and %v", trial, len(got), err, len(want), wantErr)
		}
	}
}
