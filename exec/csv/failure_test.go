package csv

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"testing"
	"testing/iotest"
	"testing/synctest"

	"github.com/wherec/wherec/exec/internal/kernel"
	"github.com/wherec/wherec/planner/value"
)

func numbered(rows int) string {
	b := []byte("n,s\n")
	for i := range rows {
		b = fmt.Appendf(b, "%d,\"a \"\"%d\"\"\"\n", i, i*i)
	}
	return string(b)
}

func TestTruncatedCompression(t *testing.T) {
	for _, how := range []string{"gzip", "zstd"} {
		whole := compress(t, how, numbered(20000))
		for _, size := range []int{5, 20, len(whole) / 2, len(whole) - 9, len(whole) - 1} {
			for _, w := range []way{ways[0], ways[3]} {
				table, err := w.open(t, Options{SkipBadRows: true}, whole[:size])
				if err == nil {
					_, err = read(table, w.threads)
				}
				checkError(t, err, "t.csv*"+how+"*truncated")
			}
		}
	}
}

func TestReadErrorComesAfterTheGoodRows(t *testing.T) {
	for _, cause := range []error{errors.New("cable cut"), io.ErrUnexpectedEOF} {
		table, err := OpenReader(Options{}, "t", io.MultiReader(strings.NewReader(numbered(30000)+"3"), iotest.ErrReader(cause)))
		checkError(t, err, "")
		rows, err := read(table, 3, Typed(0, value.Bigint))
		if e, ok := errors.AsType[*Error](err); len(rows) != 30000 || !errors.Is(err, cause) || !ok || e.Line != 30002 {
			t.Errorf("%d rows, %v", len(rows), err)
		}
		_, err = read(table, 1)
		checkError(t, err, "only once")
		checkError(t, table.Close(), "")
	}
}

func TestWrappedEOFIsNotTheEnd(t *testing.T) {
	_, err := OpenReader(Options{}, "t", io.MultiReader(strings.NewReader("n\n1\n"), iotest.ErrReader(fmt.Errorf("peer left: %w", io.EOF))))
	checkError(t, err, "peer left")
}

func TestFileThatShrinks(t *testing.T) {
	for _, batches := range []int{0, 1} {
		path := write(t, "t.csv", numbered(30000))
		table, err := Open(Options{}, path)
		checkError(t, err, "")
		source, err := table.Source()
		cursor := source.Cursor()
		for i := 0; err == nil; i++ {
			if i == batches {
				checkError(t, os.Truncate(path, int64(len(numbered(20000)))), "")
			}
			_, _, err = cursor.Next()
		}
		checkError(t, err, "t.csv*shrank")
		checkError(t, table.Close(), "")
	}
}

func TestSlowPipeGivesTheRowsThatHaveCome(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r, w := io.Pipe()
		defer func() { _ = w.Close() }()
		say := func(text string) { go func() { _, _ = io.WriteString(w, text) }() }
		say("n\n1\n2")
		table, err := OpenReader(Options{}, "t", r)
		checkError(t, err, "")
		source, err := table.Source(Typed(0, value.Bigint))
		checkError(t, err, "")
		cursor := source.Cursor()
		for _, want := range []string{"[[1]]", "[[23]]"} {
			if batch, _, err := cursor.Next(); err != nil || fmt.Sprint(printed(batch)) != want {
				t.Fatalf("%v, %v; want %s", printed(batch), err, want)
			}
			say("3\n"[:2*(len(want)%2)])
		}
		go func() {
			synctest.Wait()
			_ = table.Close()
		}()
		if _, _, err := cursor.Next(); !errors.Is(err, os.ErrClosed) {
			t.Errorf("after Close: %v", err)
		}
	})
}

func TestBadOptions(t *testing.T) {
	for flag, options := range map[string]Options{
		"--delimiter": {Delimiter: '"'}, "--decimal": {Decimal: ';'}, "--encoding": {Encoding: "x"}, "--date-format": {DateFormat: "soon"}, "--skip": {Skip: 9},
	} {
		_, err := OpenReader(options, "t", strings.NewReader("a\n1\n"))
		checkError(t, err, flag)
	}
	if _, err := Open(Options{}, "gone.csv"); !errors.Is(err, os.ErrNotExist) {
		t.Error(err)
	}
}

func TestBatchesAllocateNothing(t *testing.T) {
	row := "12.5,70000000000000000002,0.30000000000000004,2024-01-31,31 Jan 2024 10:00,true,\"a\"\"é\",\"1,234.5\",NA\n"
	table, err := way{chunk: 4096, level: kernel.Best()}.open(t, Options{}, "a,b,c,d,e,f,g,h,i\n"+strings.Repeat(row, 5000))
	checkError(t, err, "")
	source, err := table.Source(append(allFields(table), RawRecord(), RawCell(1), Typed(8, value.Null))...)
	checkError(t, err, "")
	cursor := source.Cursor()
	if n := testing.AllocsPerRun(1, func() {
		for range 50 {
			if _, _, err := cursor.Next(); err != nil {
				t.Fatal(err)
			}
		}
	}); n > 0 {
		t.Errorf("%v allocations", n)
	}
}

type panicking struct{}

func (panicking) Read([]byte) (int, error) { panic("oh") }

func TestAReadersPanicIsAnError(t *testing.T) {
	table, err := OpenReader(Options{}, "x", io.MultiReader(strings.NewReader(numbered(20000)), panicking{}))
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = table.Close() }()
	for _, last := range table.All() {
		err = last
	}
	if !strings.Contains(fmt.Sprint(err), "panic: oh") {
		t.Errorf("got %v", err)
	}
}

func TestNilAndZeroAreHarmless(t *testing.T) {
	if _, err := OpenReader(Options{}, "../../testdata/store.csv", nil); !strings.Contains(fmt.Sprint(err), "the reader is nil") {
		t.Errorf("a nil reader gave %v", err)
	}
	var zero Table
	if _, err := zero.Source(RawRecord()); !errors.Is(err, errNoFile) {
		t.Errorf("the zero Table gave %v", err)
	}
	_, isNumber := zero.AppendNumber(nil, -1, "1")
	skipped, _ := zero.Skipped()
	got := fmt.Sprintln(zero.Dialect().Delimiter, string(zero.AppendCell(nil, "a", ',')), zero.Value(0, "1"), isNumber, skipped, new(Error).Error())
	if want := "0 a NULL false 0 : <nil>\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
