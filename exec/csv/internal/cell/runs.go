package cell

import (
	"bytes"
	"encoding/binary"
	"iter"
	"unsafe"

	"github.com/wherec/wherec/exec/internal/kernel"
	"github.com/wherec/wherec/internal/chrono"
)

// This file has the quick parsers, which read the usual spellings in a whole column.

//go:generate go run -C ../../../internal/kernel/gen ./csv/cell -pkg cell -out ../../../csv/internal/cell/runs_amd64.s -stubs ../../../csv/internal/cell/runs_amd64.go

const (
	// Margin is how many bytes a Run's text must have before its first cell and after its last.
	Margin = 32

	// Unread is the status of a cell that a Run leaves to the parsers that know every spelling.
	Unread = 0xff
)

// A Run is the cells of one column, Text[Starts[i]:Ends[i]]. Its methods read the commonest
// spellings quickly, and give the same results at every level.
type Run struct {
	Level        kernel.Level
	Text         []byte
	Starts, Ends []int32
}

// UnreadRows returns the rows whose status is Unread.
func UnreadRows(status []uint8) iter.Seq[int] {
	return func(yield func(int) bool) {
		for row := 0; row < len(status); row++ {
			if status[row] != Unread {
				n := bytes.IndexByte(status[row:], Unread)
				row += n
				if n < 0 {
					return
				}
			}
			if !yield(row) {
				return
			}
		}
	}
}

// load returns the eight bytes at p+i, the first lowest.
func load(p unsafe.Pointer, i int) uint64 {
	return binary.LittleEndian.Uint64((*[8]byte)(unsafe.Add(p, i))[:])
}

func (r Run) text() unsafe.Pointer { return unsafe.Pointer(unsafe.SliceData(r.Text)) }

func (r Run) cell(i int) string {
	return unsafe.String((*byte)(unsafe.Add(r.text(), r.Starts[i])), r.Ends[i]-r.Starts[i])
}

// Unquote moves each span inside its quotes. It appends to odd the rows that it leaves, which are
// empty or may have spaces around them.
func (r Run) Unquote(odd []int32) []int32 {
	text, starts, ends := r.text(), r.Starts, r.Ends[:len(r.Starts)]
	for i := 0; i < len(starts); i++ {
		for ; i < len(starts); i++ { // a loop with no call in it keeps its values in registers
			start, end := starts[i], ends[i]
			first, last := int32(*(*byte)(unsafe.Add(text, start))), int32(*(*byte)(unsafe.Add(text, end-1)))
			if (end-start-1)|(first-'!')|(last-'!') < 0 {
				break
			}
			quote := (first ^ '"' - 1) >> 31
			starts[i], ends[i] = start-quote, end+quote
		}
		if i < len(starts) {
			odd = append(odd, int32(i))
		}
	}
	return odd
}

// NextSuspect returns the first row from the given one on that may be a code, or else the number
// of rows. Such a cell starts with a zero and a digit, a plus, a space or a quote.
func (r Run) NextSuspect(row int) int {
	text := r.text()
	for i, start := range r.Starts[row:] {
		pair := (*[2]byte)(unsafe.Add(text, start))
		first := pair[0]
		if first <= '0' && (first == '0' && isDigit(pair[1]) || first == '+' || first == ' ' || first == '"') {
			return row + i
		}
	}
	return len(r.Starts)
}

// Decimals reads the numbers that have no exponent and no thousands separator.
func (r Run) Decimals(out *Numbers, mark byte) {
	out.Reset(len(r.Starts))
	done := r.vectorDecimals(out, mark)
	r.shortDecimals(out, mark, done)
	var n Number
	for row := range UnreadRows(out.Scales) {
		if n.Parse(r.cell(row), mark) && !n.Exponent {
			out.Set(row, &n)
		}
	}
}

// shortDecimals reads numbers of up to eight bytes after the sign, with no branch on their form.
func (r Run) shortDecimals(out *Numbers, mark byte, from int) {
	text, starts := r.text(), r.Starts[from:]
	ends, low, scales := r.Ends[from:][:len(starts)], out.Low[from:][:len(starts)], out.Scales[from:][:len(starts)]
	marks := ones * uint64(mark^'0')
	for i, start := range starts {
		minus := (int64(*(*byte)(unsafe.Add(text, start))^'-') - 1) >> 63
		size := uint64(int64(ends[i]-start) + minus)
		x := (load(text, int(ends[i])-8) ^ ones*'0') & (^uint64(0) << (-(8 * size) & 63))
		point := nonDigits(x) >> 7
		at := point * 0xff
		if (size-1)>>3|point&(point-1)|(x^marks)&at != 0 || size == point>>56 {
			scales[i] = Unread
			continue
		}
		before := point - min(point, 1)
		x = x&before<<8 | x&^(before|at)
		low[i], scales[i] = int64(eightDigits(x))^minus-minus, uint8(point*0x0706050403020100>>56)
	}
}

// HasClock is the status of a cell that goes on after its date.
const HasClock = 1

// Dates reads the cells that start as 2024-01-31 does, as days.
func (r Run) Dates(days []int64, status []uint8) {
	text := r.text()
	for i := r.vectorDates(days, status); i < len(r.Starts); i++ {
		start, size := int(r.Starts[i]), r.Ends[i]-r.Starts[i]
		x := load(text, start) ^ 0x2d30302d30303030 // 0000-00-
		dashes := x & 0xff0000ff00000000
		x = x&0xffffffff | x>>8&0xffff00000000 | (load(text, start+2)^ones*'0')&0xffff000000000000
		pairs := x * (10<<8 + 1) >> 8
		year, month, day := uint32(pairs&0xff*100+pairs>>16&0xff), uint32(pairs>>32&0xff), uint32(pairs>>48&0xff)
		days[i], status[i] = dayNumber(year, month, day), uint8(min(size-10, HasClock))
		if dashes|nonDigits(x)|uint64(month>>4) != 0 || size < 10 || day-1 >= uint32(months[month&15].length) {
			status[i] = Unread
		}
	}
}

// Clock returns the microseconds that cell i adds to the date that Dates read.
func (r Run) Clock(i int) (int64, bool) {
	rest := r.cell(i)[10:]
	if len(rest) == 9 || len(rest) == 10 && rest[9] == 'Z' {
		x := load(r.text(), int(r.Starts[i])+11) ^ 0x30303a30303a3030 // 00:00:00
		pairs := x * (10<<8 + 1) >> 8
		hour, minute, second := pairs&0xff, pairs>>24&0xff, pairs>>48&0xff
		if (rest[0] == ' ' || rest[0] == 'T') && x&0xff0000ff0000|nonDigits(x) == 0 && hour < 24 && minute < 60 &&
			second < 60 {
			return int64((hour*60+minute)*60+second) * 1e6, true
		}
	}
	var t Stamp
	ok := t.parseClock(rest)
	return t.clock, ok
}

// HasOffset reports whether a cell that is a time says how far it is from UTC.
func (r Run) HasOffset(i int) bool { return chrono.HasOffset(r.cell(i)) }

// Booleans reads true and false, in any case, as 1 and 0.
func (r Run) Booleans(status []uint8) {
	const yes, no = 0x65757274_00000000, 0x65736c6166_000000
	for i, end := range r.Ends {
		size := uint64(end - r.Starts[i])
		x := (load(r.text(), int(end)-8) | ones*0x20) & (^uint64(0) << (-(8 * size) & 63))
		status[i] = uint8(^size & 1)
		if min(x^yes, x^no)|(size-4)>>1 != 0 {
			status[i] = Unread
		}
	}
}
