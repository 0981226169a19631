package tables

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/wherec/wherec/cmd/wherec/internal/console"
	"github.com/wherec/wherec/exec/csv"
	"github.com/wherec/wherec/exec/table"
	"github.com/wherec/wherec/internal/textual"
)

// This file opens a table in whichever format its first bytes show.

// An input is where a table's bytes are: in files, or else in a stream.
type input struct {
	name   string
	paths  []string
	stream io.Reader
}

// open takes the bytes of a stream from held, unless that is nil. To hold it is to keep its text.
func (s Spec) open(con *console.Console, options csv.Options, held []byte, hold bool) (Reader, table.Table, error) {
	in, err := s.input(con, held)
	if err != nil {
		return nil, nil, err
	}
	if in.startsWith(parquetStart) {
		return in.openParquet(options)
	}
	var file *csv.Table
	if in.stream != nil {
		if hold {
			in.stream = textual.Held{Reader: in.stream}
		}
		file, err = csv.OpenReader(options, in.name, in.stream)
	} else {
		file, err = csv.Open(options, in.paths...)
	}
	if err != nil {
		return nil, nil, err
	}
	return file, file.Loose(), nil
}

func (s Spec) input(con *console.Console, held []byte) (*input, error) {
	in := &input{name: s.File, paths: []string{s.File}}
	if s.File == Stdin {
		in.name, in.stream = "standard input", con.In
	}
	switch {
	case held != nil:
		in.stream = bytes.NewReader(held)
	case s.File == Stdin && con.Interactive():
		con.Notice("reading CSV from the keyboard, until Ctrl-D; to read a file, name it")
	case s.File == Stdin:
	case s.isStream():
		pipe, err := os.Open(s.File) // which lasts as long as the process, as standard input does
		in.stream = pipe
		return in, err
	case strings.ContainsAny(s.File, wildcards):
		in.paths = matches(s.File)
		if len(in.paths) == 0 {
			return nil, fmt.Errorf("%s: no file matches", s.File)
		}
	}
	return in, nil
}

// startsWith reports whether the input has a prefix, and uses none of it up. It waits for no more
// of a stream than could still match. A fault is left for the table's reader to report.
func (in *input) startsWith(prefix string) bool {
	head := make([]byte, len(prefix))
	if in.stream == nil {
		file, err := os.Open(in.paths[0])
		if err != nil {
			return false
		}
		defer func() { _ = file.Close() }() // it was only read
		n, _ := io.ReadFull(file, head)
		return string(head[:n]) == prefix
	}
	n, err := 0, error(nil)
	for more := 0; n < len(head) && err == nil && strings.HasPrefix(prefix, string(head[:n])); n += more {
		more, err = in.stream.Read(head[n:])
	}
	if err != nil {
		in.stream = endedReader{err}
	}
	in.stream = io.MultiReader(bytes.NewReader(head[:n]), in.stream)
	return string(head[:n]) == prefix
}

// An endedReader repeats a stream's end or error, which a terminal gives only once.
type endedReader struct{ err error }

func (r endedReader) Read([]byte) (int, error) { return 0, r.err }
