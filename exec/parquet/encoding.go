package parquet

import (
	"encoding/binary"
	"fmt"
	"runtime"
	"slices"

	"github.com/parquet-go/bitpack"
	"github.com/parquet-go/parquet-go/format"

	"github.com/wherec/wherec/exec/internal/kernel"
	"github.com/wherec/wherec/exec/internal/vec"
)

// This file undoes Parquet's encodings. Each decoder is told how many values to expect, and
// allocates for them only as the page's bytes turn out to hold them. Every input has padding.

// A raw is values in their physical type, with no NULL among them. It keeps its buffers.
type raw struct {
	count        int
	bytes        []byte  // values of one width end to end, or what the spans point into
	starts, ends []int32 // of values that vary in width

	own              []byte
	deltas, prefixes []int64
	bits             []int32
}

var errShort = damaged("a page ends before its values do")

// decode reads count values of a leaf.
func (r *raw) decode(l *leaf, encoding format.Encoding, src []byte, count int) error {
	r.count, r.bytes, r.starts, r.ends = count, nil, r.starts[:0], r.ends[:0]
	isInteger := l.physical == format.Int32 || l.physical == format.Int64
	isBytes := l.physical == format.ByteArray || l.physical == format.FixedLenByteArray
	switch {
	case count == 0:
		return nil
	case l.physical == format.Boolean && (encoding == format.Plain || encoding == format.RLE):
		return r.booleans(src, encoding)
	case encoding == format.Plain && l.width == 0:
		return r.lengthPrefixed(src)
	case encoding == format.Plain || encoding == format.ByteStreamSplit && l.width > 0:
		return r.fixed(src, l.width, encoding == format.ByteStreamSplit)
	case encoding == format.DeltaBinaryPacked && isInteger:
		return r.deltaIntegers(src, l.width)
	case encoding == format.DeltaLengthByteArray && l.physical == format.ByteArray:
		return r.deltaLengths(src)
	case encoding == format.DeltaByteArray && isBytes:
		return r.sharedPrefixes(src, l.width)
	}
	return fmt.Errorf("the encoding %s is not supported for %s", encoding, l.physical)
}

// aligned returns n bytes that may be read as numbers of any width.
func (r *raw) aligned(n int) []byte { return room(&r.own, n) }

func (r *raw) booleans(src []byte, encoding format.Encoding) (err error) {
	if encoding == format.RLE {
		if src, _, err = lengthAndBytes(src); err != nil {
			return err
		}
		r.bits, err = hybrid(r.bits[:0], src, 1, r.count)
	} else {
		r.bits, _, err = unpack(r.bits[:0], src, 1, r.count)
	}
	if err != nil {
		return err
	}
	r.bytes = r.aligned(r.count)
	for i, bit := range r.bits {
		r.bytes[i] = byte(bit & 1)
	}
	return nil
}

func (r *raw) fixed(src []byte, width int, isSplit bool) error {
	if len(src)/width < r.count {
		return errShort
	}
	if !isSplit && (runtime.GOARCH == "amd64" || runtime.GOARCH == "arm64") { // which load from any address
		r.bytes = src[:r.count*width]
		return nil
	}
	r.bytes = r.aligned(r.count * width)
	if !isSplit {
		copy(r.bytes, src)
		return nil
	}
	for k := range width {
		for i, b := range src[k*r.count:][:r.count] {
			r.bytes[i*width+k] = b
		}
	}
	return nil
}

func (r *raw) lengthPrefixed(src []byte) error {
	if len(src)/4 < r.count {
		return errShort
	}
	starts, ends, at := vec.Resize(&r.starts, r.count), vec.Resize(&r.ends, r.count), uint64(0)
	for i := range starts {
		if at+4 > uint64(len(src)) {
			return errShort
		}
		starts[i] = int32(at + 4)
		at += 4 + uint64(binary.LittleEndian.Uint32(src[at:]))
		ends[i] = int32(at)
	}
	if at > uint64(len(src)) {
		return errShort
	}
	r.bytes = src[:at]
	return nil
}

func (r *raw) deltaIntegers(src []byte, width int) (err error) {
	if r.deltas, _, err = deltas(r.deltas[:0], src, r.count); err != nil {
		return err
	}
	r.bytes = kernel.LanesOf(r.deltas).Bytes
	if width == 8 {
		return nil
	}
	r.bytes = r.aligned(r.count * width)
	kernel.Go.Resize(kernel.Lanes{Bytes: r.bytes, Width: width}, nil, kernel.LanesOf(r.deltas))
	return nil
}

func (r *raw) deltaLengths(src []byte) (err error) {
	if r.deltas, src, err = deltas(r.deltas[:0], src, r.count); err != nil {
		return err
	}
	at := int64(0)
	for _, length := range r.deltas {
		length = int64(int32(length))
		if length < 0 || length > int64(len(src))-at {
			return errShort
		}
		r.starts, r.ends, at = append(r.starts, int32(at)), append(r.ends, int32(at+length)), at+length
	}
	r.bytes = src[:at]
	return nil
}

// sharedPrefixes reads values that each start with some of the one before.
func (r *raw) sharedPrefixes(src []byte, width int) (err error) {
	if r.prefixes, src, err = deltas(r.prefixes[:0], src, r.count); err != nil {
		return err
	}
	if err := r.deltaLengths(src); err != nil {
		return err
	}
	out, previous := r.own[:0], 0
	for i, shared := range r.prefixes {
		start, shared := len(out), int(int32(shared))
		if shared < 0 || shared > start-previous || start > maxPageBytes {
			return damaged("a value shares %d bytes with one of %d, after %d in the page", shared, start-previous, start)
		}
		out = append(append(out, out[previous:previous+shared]...), r.bytes[r.starts[i]:r.ends[i]]...)
		if width > 0 && len(out)-start != width {
			return damaged("a value has %d bytes in place of %d", len(out)-start, width)
		}
		r.starts[i], r.ends[i], previous = int32(start), int32(len(out)), start
	}
	r.own, r.bytes = out, out
	return nil
}

// lengthAndBytes splits src after the bytes that its first four count.
func lengthAndBytes(src []byte) (counted, rest []byte, err error) {
	if len(src) < 4 || int64(binary.LittleEndian.Uint32(src)) > int64(len(src)-4) {
		return nil, nil, errShort
	}
	end := 4 + binary.LittleEndian.Uint32(src)
	return src[4:end], src[end:], nil
}

// unpack appends count numbers of so many bits each, and returns the bytes after them.
func unpack[T int32 | int64](dst []T, src []byte, width, count int) (_ []T, rest []byte, err error) {
	size := (int64(width)*int64(count) + 7) / 8
	if size > int64(len(src)) {
		return nil, nil, errShort
	}
	from := len(dst)
	dst = slices.Grow(dst, count)[:from+count]
	if width == 0 {
		clear(dst[from:])
	} else {
		bitpack.Unpack(dst[from:], src[:cap(src)], uint(width)) // its plain Go form reads whole words
	}
	return dst, src[size:], nil
}

// hybrid appends count numbers from runs that are each either one number repeated, or packed bits.
func hybrid(dst []int32, src []byte, width, count int) (_ []int32, err error) {
	if width > 32 {
		return nil, damaged("a page packs numbers in %d bits", width)
	}
	dst = slices.Grow(dst, min(count, batchRows))
	for len(dst) < count {
		header, n := binary.Uvarint(src)
		if n <= 0 || header > 1<<32 {
			return nil, errShort
		}
		src = src[n:]
		run := int(min(header>>1, uint64(count)))
		if header&1 != 0 {
			if dst, src, err = unpack(dst, src, width, min(8*run, count-len(dst))); err != nil {
				return nil, err
			}
			continue
		}
		var repeated [4]byte
		if size := (width + 7) / 8; copy(repeated[:size], src) < size {
			return nil, errShort
		}
		from, x := len(dst), int32(binary.LittleEndian.Uint32(repeated[:]))
		run = min(run, count-from)
		dst, src = slices.Grow(dst, run)[:from+run], src[(width+7)/8:]
		for i := range dst[from:] {
			dst[from+i] = x
		}
	}
	return dst, nil
}

// A varints reads numbers of varying length, and remembers whether one was cut short.
type varints struct {
	rest  []byte
	short bool
}

func (v *varints) unsigned() uint64 {
	x, n := binary.Uvarint(v.rest)
	v.rest, v.short = v.rest[max(n, 0):], v.short || n <= 0
	return x
}

func (v *varints) signed() int64 {
	x := v.unsigned()
	return int64(x>>1) ^ -int64(x&1)
}

const maxDeltaBlock = 1 << 20

// deltas appends count numbers that are stored as blocks of differences, and returns the bytes after them.
func deltas(dst []int64, src []byte, count int) (_ []int64, rest []byte, err error) {
	in := varints{rest: src}
	block, parts, total, last := in.unsigned(), in.unsigned(), in.unsigned(), in.signed()
	if in.short || total != uint64(count) || parts == 0 || block == 0 || block > maxDeltaBlock || parts > block || block%(8*parts) != 0 {
		return nil, nil, damaged("a page of differences has a header that does not fit its %d values", count)
	}
	partSize := int(block / parts)
	dst = append(slices.Grow(dst, min(count, batchRows)), last)
	for len(dst) < count {
		least := in.signed()
		if in.short || uint64(len(in.rest)) < parts {
			return nil, nil, errShort
		}
		widths := in.rest[:parts]
		in.rest = in.rest[parts:]
		for i := 0; i < len(widths) && len(dst) < count; i++ {
			from, width := len(dst), int(widths[i])
			if width > 64 {
				return nil, nil, damaged("a page packs numbers in %d bits", width)
			}
			if dst, _, err = unpack(dst, in.rest, width, min(partSize, count-from)); err != nil {
				return nil, nil, err
			}
			in.rest = in.rest[min(partSize*width/8, len(in.rest)):] // a last part is padded to the full size
			for j := from; j < len(dst); j++ {
				last += least + dst[j]
				dst[j] = last
			}
		}
	}
	return dst, in.rest, nil
}
