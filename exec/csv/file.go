package csv

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"math"
	"os"
	"slices"
	"strings"
	"sync/atomic"
	"unicode/utf8"

	"github.com/wherec/wherec/exec/csv/internal/input"
	"github.com/wherec/wherec/exec/csv/internal/scan"
)

// This file opens one file: it reads the sample, settles the encoding, and begins each pass over the rest.

var (
	errEmpty = errors.New("the file is empty")
	errSpent = errors.New("a stream can be read only once")
)

// A file is one part of a table.
type file struct {
	table  *Table
	name   string
	info   os.FileInfo               // set for a regular file, which each source opens again
	whole  []byte                    // the text from start on, if it is all in memory
	pump   *input.Pump               // set for any other
	stream atomic.Pointer[io.Reader] // the text from start on, if it is neither, until a source takes it

	json       bool // it is JSON Lines
	allSampled bool // the sample reached the end
	slow       bool // it is a stream that did not fill the sample in time

	format      input.Format
	lateQuoting atomic.Pointer[input.Quoting] // one that a row after the sample has shown
	sampleHas   struct{ quote, backslash bool }
	charset     atomic.Uint32
	doubted     atomic.Bool // a notice has told of U+FFFD

	trustQuotes atomic.Bool // the sample has cells of several lines, or a notice has told of one

	syntax  scan.Syntax
	lineEnd string
	skipped int
	start   int // where the header's text ends
	line    int // the line that start is in
	columns []fileColumn
	named   int // a row may end after so many cells

	expectExtra atomic.Bool // the sample's rows have empty cells past the last column, or a notice has told of one

	toldEmpty, toldTotal atomic.Bool // a notice has told of such a row

	at      []int // for each column of the table, its place here or -1
	aligned bool  // a record here is a record of the table as it stands
}

// What bytes past ASCII mean. If the sample has none, the first line that does decides.
const (
	unseen uint32 = iota
	utf8Text
	latinText
)

// open reads the file's sample, from r if that is not nil.
func (f *file) open(r io.Reader, alone bool) error {
	t := f.table
	if r == nil {
		handle, info, err := f.openPath()
		if err != nil {
			return f.failure(0, err)
		}
		// A size of 0 may be that of a file in /proc, which is read as a stream.
		r = handle
		if info.Mode().IsRegular() && info.Size() > 0 {
			defer t.release(handle)
			f.info, r = info, &input.Section{File: handle, Size: info.Size()}
		}
	}
	if f.info == nil {
		r = input.Counted{R: r, N: &t.read}
	}
	r, format, err := input.Decode(r, t.encoding)
	if err != nil {
		return f.failure(0, err)
	}
	f.format = format
	if f.info == nil {
		f.pump = input.NewPump(r, samplePatience, t.stop)
		r = f.pump
	}
	text, r, err := f.readSample(r)
	if err != nil {
		return err
	}
	switch rest := text[min(f.start, len(text)):]; {
	case f.allSampled && (alone || f.pump != nil):
		f.whole = rest
	case f.pump != nil && t.hold:
		f.slow = false
		if f.whole, err = io.ReadAll(io.MultiReader(bytes.NewReader(rest), r)); err != nil {
			return f.failure(0, err)
		}
	case f.pump != nil:
		f.pump.Patience = chunkPatience
		r = io.MultiReader(bytes.NewReader(rest), r)
		f.stream.Store(&r)
	}
	return nil
}

// readSample reads until the text shows the file's dialect and types. It returns that text, and
// a reader of the rest.
func (f *file) readSample(r io.Reader) (text []byte, rest io.Reader, err error) {
	t := f.table
	size := t.sampleSize
	if f.info != nil && f.format.Direct() {
		size = int(min(int64(size), f.info.Size()+1))
	}
	for ; ; size = max(t.sampleSize, min(2*len(text), t.record+t.sampleSize)) {
		text = slices.Grow(text, size-len(text)+1)
		var n int
		if f.pump != nil {
			n, err = r.Read(text[len(text):size])
		} else {
			n, err = input.Fill(r, text[len(text):size])
		}
		text = text[:len(text)+n]
		if err != nil && !errors.Is(err, io.EOF) {
			return nil, nil, f.failure(0, err)
		}
		f.allSampled = err != nil && (len(text) < size || f.pump != nil) // so a file has the same sample as a pipe
		f.slow = err == nil && len(text) < size
		if err := f.refuseBinary(text); err != nil {
			return nil, nil, err
		}
		if f.format.Quoting == (input.Quoting{}) {
			f.json = f.isJSON(text)
			if f.json {
				if enough, err := f.sniffJSON(text); enough || err != nil {
					return text, r, err
				}
				continue
			}
			if err := f.refuseDocument(text); err != nil {
				return nil, nil, err
			}
			f.format.Quoting = f.chooseQuoting(f.wholeLines(text), f.allSampled)
			if f.format.Quoting != (input.Quoting{}) {
				return f.readSample(f.format.Quoting.Reader(&resumed{text, r, f.slow}))
			}
		}
		if enough, err := f.sniff(text); enough || err != nil {
			return text, r, err
		}
	}
}

// resumed reads some text and then the rest of its stream, in one call unless the stream is slow.
type resumed struct {
	text []byte
	rest io.Reader
	slow bool
}

func (r *resumed) Read(buf []byte) (int, error) {
	n := copy(buf, r.text)
	r.text = r.text[n:]
	if n == len(buf) || n > 0 && r.slow {
		return n, nil
	}
	more, err := r.rest.Read(buf[n:])
	return n + more, err
}

// wholeLines returns the start of the file up to its last line end, adding one if that is all of it.
func (f *file) wholeLines(text []byte) []byte {
	if f.allSampled {
		text = append(text, '\n')
	}
	return text[:bytes.LastIndexAny(text, "\r\n")+1]
}

func (f *file) openPath() (*os.File, os.FileInfo, error) {
	handle, err := os.Open(f.name)
	if err != nil {
		return nil, nil, err
	}
	if err := f.table.keep(handle); err != nil {
		return nil, nil, err
	}
	info, err := handle.Stat()
	return handle, info, err
}

// A pass is one reading of a file's text, from its start on.
type pass struct {
	handle  *os.File
	section *input.Section // if chunks can be read in any order
	stream  io.Reader      // if not
	size    int            // of a chunk
}

// begin starts a pass, which adds the bytes that it reads to progress.
func (f *file) begin(progress *atomic.Int64) (p pass, err error) {
	t := f.table
	p.size = t.chunk
	if f.whole != nil {
		p.stream, p.size = filler{bytes.NewReader(f.whole)}, min(t.chunk, len(f.whole)+1)
		if q := f.lateQuoting.Load(); q != nil {
			p.stream = filler{q.Reader(p.stream)}
		}
		if f.info != nil {
			progress.Add(f.info.Size())
		}
		return p, nil
	}
	if f.info == nil {
		if r := f.stream.Swap(nil); r != nil {
			p.stream = *r
			return p, nil
		}
		return p, errSpent
	}
	handle, info, err := f.openPath()
	p.handle = handle
	if err != nil {
		return p, err
	}
	if !os.SameFile(info, f.info) || info.Size() < f.info.Size() {
		return p, input.ErrChanged
	}
	section := &input.Section{File: handle, Size: info.Size()}
	format := f.format
	if q := f.lateQuoting.Load(); q != nil {
		format.Quoting = *q
	}
	if format.Direct() {
		section.Offset, p.section = int64(f.start), section
		progress.Add(section.Offset)
		return p, nil
	}
	r, _, err := input.Decode(input.Counted{R: section, N: progress}, t.encoding)
	if err == nil {
		r = format.Quoting.Reader(r)
		_, err = io.CopyN(io.Discard, r, int64(f.start))
		p.stream = input.NewPump(filler{r}, math.MaxInt64, t.stop)
	}
	return p, err
}

// A filler fills each buffer, and reports the end of its reader with the last bytes. That saves an
// empty chunk, and a decompressor that gives a little at a time need not wake its reader so often.
type filler struct{ r io.Reader }

func (f filler) Read(buf []byte) (int, error) { return input.Fill(f.r, buf) }

func (f *file) encodingName() string {
	if f.charset.Load() == latinText {
		return input.Windows1252
	}
	return cmp.Or(f.format.Encoding.Name, input.UTF8)
}

// chooseCharset decides what bytes past ASCII mean, if text has some.
func (f *file) chooseCharset(text []byte) {
	switch name := f.format.Encoding.Name; {
	case name == input.Windows1252:
		f.charset.Store(latinText)
	case name != "":
		f.charset.Store(utf8Text)
	case !isMostlyUTF8(text):
		if f.charset.CompareAndSwap(unseen, latinText) {
			f.table.notice("%s is not UTF-8, so it is read as Windows-1252; if that is wrong, use --encoding", f.name)
		}
	case firstNonASCII(text) >= 0:
		f.charset.CompareAndSwap(unseen, utf8Text)
	}
}

// isMisencoded reports whether text holds what the file's encoding cannot.
func (f *file) isMisencoded(text []byte) bool {
	e := f.format.Encoding
	if !e.Decoded() {
		return !isUTF8(text)
	}
	if !bytes.ContainsRune(text, utf8.RuneError) {
		return false
	}
	// Unicode's own encodings can hold U+FFFD, so there it may have been meant.
	own := strings.HasPrefix(e.Name, "utf-") || e.Name == "gb18030"
	if own && !f.doubted.Swap(true) {
		f.table.notice("%s has characters that are damaged or not %s, read as U+FFFD; check --encoding", f.name, e.Name)
	}
	return !own
}
