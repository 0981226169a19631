package repl

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"

	"github.com/wherec/wherec/cmd/wherec/internal/figure"
	"github.com/wherec/wherec/cmd/wherec/internal/job"
	"github.com/wherec/wherec/exec/table"
	"github.com/wherec/wherec/internal/terminal"
)

// This file is .save.

// save runs the last result again, from its files, so that its cells come out as they went in.
func (s *session) save(ctx context.Context, rest string) error {
	args, err := splitPaths(rest)
	if err = cmp.Or(err, s.refresh()); err != nil {
		return err
	}
	if len(args) == 0 || len(args) > 2 || len(args) == 2 && !slices.Contains(job.Formats(), args[1]) {
		return fmt.Errorf(`write .save FILE, with "quotes" if it has spaces; after it may come one of %s`,
			strings.Join(job.Formats(), ", "))
	}
	if s.result == nil {
		return errors.New("there is no result to save; run a predicate or a SELECT first")
	}
	path := args[0]
	format, compression, err := s.formatFor(path, args[1:])
	if err != nil {
		return err
	}
	old, err := os.Stat(path)
	for _, t := range s.tables {
		if err == nil && slices.ContainsFunc(t.files, func(file fs.FileInfo) bool { return os.SameFile(file, old) }) {
			return fmt.Errorf("%s holds the table %s; save under another name", path, t.Alias)
		}
	}
	var rows int64
	stop := s.con.Progress(s.result.Tables.Progress)
	err = replaceFile(path, func(w io.Writer) (err error) {
		packed, err := compress(w, compression)
		if err == nil {
			rows, err = s.result.Write(ctx, packed, table.Output{Format: format})
			err = cmp.Or(err, packed.Close())
		}
		return err
	})
	stop()
	if err != nil {
		// A bare one names the temporary file, and a wrapped one a table.
		if fault, ok := err.(*fs.PathError); ok { //nolint:errorlint // see above
			err = fault.Err
		}
		return fmt.Errorf("cannot save %s: %w", path, err)
	}
	s.result.Tables.ReportSkipped(s.con)
	note := ""
	if old != nil {
		note = ", in place of what it held"
	}
	_, err = fmt.Fprintf(s.con, "saved %s to %s%s\n", figure.Rows(rows), terminal.Escape(path), note)
	return err
}

// formatFor returns the format that a file's name promises, unless one is given, and its last
// extension if that names a compression.
func (s *session) formatFor(path string, given []string) (format table.Format, compression string, err error) {
	name := strings.ToLower(path)
	if extension := filepath.Ext(name); extension == ".gz" || extension == ".zst" || extension == ".zstd" {
		name, compression = strings.TrimSuffix(name, extension), extension
	}
	if len(given) > 0 {
		return table.CSV + table.Format(slices.Index(job.Formats(), given[0])), compression, nil
	}
	const foreign = " .json .xlsx .xls .xlsm .ods .parquet .arrow .feather .orc .avro .db .sqlite .duckdb" +
		" .xml .html .yaml .yml .md .pdf .zip .bz2 .xz .7z .lz4 .br .tar .tgz "
	switch extension := filepath.Ext(name); {
	case extension == ".tsv":
		format = table.TSV
	case extension == ".jsonl", extension == ".ndjson":
		format = table.JSONL
	case extension != "" && strings.Contains(foreign, " "+extension+" "):
		return 0, "", fmt.Errorf("cannot write %s files; end the name in .csv, .tsv or .jsonl, "+
			"or for a spreadsheet write .save FILE.csv excel", extension)
	case extension == ".csv" && len(s.result.Tables) > 0 && s.result.Tables[0].Dialect().Delimiter != ';':
		format = table.CSV // semicolons stay, since that is CSV where commas are decimal marks
	}
	return format, compression, nil
}

func compress(w io.Writer, extension string) (io.WriteCloser, error) {
	switch extension {
	case ".gz":
		return gzip.NewWriter(w), nil
	case ".zst", ".zstd":
		return zstd.NewWriter(w)
	}
	return unpacked{w}, nil
}

type unpacked struct{ io.Writer }

func (unpacked) Close() error { return nil }

// replaceFile writes a file beside path, and renames it only when it is whole.
func replaceFile(path string, write func(io.Writer) error) (err error) {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	mode := fs.FileMode(0o666)
	if old, err := os.Stat(path); err == nil {
		if mode = old.Mode(); !mode.IsRegular() || mode&0o200 == 0 {
			return errors.New("it is not an ordinary file that may be written")
		}
	}
	f, err := os.OpenFile(filepath.Join(filepath.Dir(path), fmt.Sprintf(".wherec-%x", rand.Uint64())),
		os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return err
	}
	if err = cmp.Or(write(f), f.Sync(), f.Close()); err == nil {
		err = os.Rename(f.Name(), path)
	}
	if err != nil {
		_ = os.Remove(f.Name()) // the first error is the one to report
	}
	return err
}
