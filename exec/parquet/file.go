package parquet

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/parquet-go/parquet-go/format"
)

// This file opens a file, and reads and checks its footer.

const (
	magic          = "PAR1"
	encryptedMagic = "PARE"
	trailerSize    = 8 // the footer's length, and the magic
)

type file struct {
	name     string
	size     int64
	modified time.Time
	reader   io.ReaderAt // or nil, if name is a path that is opened for each batch

	meta   format.FileMetaData
	leaves []*leaf
}

// damaged returns the error for bytes that break the format.
func damaged(text string, args ...any) error {
	return fmt.Errorf("the file is damaged: "+text, args...)
}

func sizeOf(path string) int64 {
	info, err := os.Stat(path)
	if err != nil {
		return 0 // a scan reports it on coming to the file
	}
	return info.Size()
}

func openPath(path string) (*file, error) {
	handle, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = handle.Close() }() // it was only read
	info, err := handle.Stat()
	if err != nil {
		return nil, err
	}
	f := &file{name: path, size: info.Size(), modified: info.ModTime()}
	if err := f.readFooter(handle); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return f, nil
}

// with calls use with the file's bytes.
func (f *file) with(use func(io.ReaderAt) error) error {
	if f.reader != nil {
		return use(f.reader)
	}
	handle, err := os.Open(f.name)
	if err != nil {
		return err
	}
	defer func() { _ = handle.Close() }() // it was only read
	info, err := handle.Stat()
	if err != nil {
		return err
	}
	if info.Size() != f.size || !info.ModTime().Equal(f.modified) {
		return errors.New("the file has changed since it was opened; open it again")
	}
	return use(handle)
}

// padding is how far past the end of its input the unpacking of bits may read.
const padding = 64

// room returns n bytes of a buffer, with padding after them.
func room(buffer *[]byte, n int) []byte {
	if cap(*buffer) < n+padding {
		*buffer = newBuffer(n + n/8 + padding)
	}
	return (*buffer)[:n]
}

// read returns some of the file's bytes, in a buffer that it grows only if the file has so many.
func (f *file) read(r io.ReaderAt, buffer *[]byte, offset, length int64) ([]byte, error) {
	if offset < 0 || length < 0 || offset > f.size || length > min(f.size-offset, maxPageBytes) {
		return nil, damaged("it points to %d bytes at byte %d, but has %d in all", length, offset, f.size)
	}
	data := room(buffer, int(length))
	if n, err := r.ReadAt(data, offset); n < len(data) {
		return nil, fmt.Errorf("reading at byte %d: %w", offset, err)
	}
	return data, nil
}

func (f *file) readFooter(r io.ReaderAt) error {
	if f.size < int64(len(magic)+trailerSize) {
		return errors.New("the file is too short to be Parquet")
	}
	trailer, err := f.read(r, new([]byte), f.size-trailerSize, trailerSize)
	switch {
	case err != nil:
		return err
	case string(trailer[4:]) == encryptedMagic:
		return errors.New("the file is encrypted, which is not supported; write it again in the clear")
	case string(trailer[4:]) != magic:
		return errors.New("the file does not end as Parquet does: it is cut short, still being written, or of another format")
	}
	length := int64(binary.LittleEndian.Uint32(trailer))
	footer, err := f.read(r, new([]byte), f.size-trailerSize-length, length)
	if err != nil {
		return err
	}
	if _, err := decodeThrift(footer, &f.meta); err != nil {
		return damaged("its footer: %w", err)
	}
	if f.leaves, err = leavesOf(f.meta.Schema); err != nil {
		return err
	}
	return f.checkRowGroups()
}

func (f *file) checkRowGroups() error {
	chunks := 0
	for _, l := range f.leaves {
		chunks += l.chunks
	}
	for i := range f.meta.RowGroups {
		g := &f.meta.RowGroups[i]
		if g.NumRows < 0 || g.NumRows > maxGroupRows || len(g.Columns) != chunks {
			return damaged("row group %d has %d rows and %d of the %d columns", i+1, g.NumRows, len(g.Columns), chunks)
		}
		for _, l := range f.leaves {
			// A count of the rows reads no page, so it rests on these two agreeing.
			if meta := &g.Columns[l.index].MetaData; l.maxRepetition == 0 && meta.Encoding != nil && meta.NumValues != g.NumRows {
				return damaged("row group %d has %d rows, but its column %q has %d", i+1, g.NumRows, l.name, meta.NumValues)
			}
		}
	}
	return nil
}
