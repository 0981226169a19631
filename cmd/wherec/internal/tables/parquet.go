package tables

import (
	"bytes"
	"fmt"
	"io"
	"strings"

	"github.com/wherec/wherec/cmd/wherec/internal/figure"
	"github.com/wherec/wherec/exec/csv"
	"github.com/wherec/wherec/exec/parquet"
	"github.com/wherec/wherec/exec/table"
)

// This file opens Parquet files, and words what a scan of them has skipped.

// parquetStart is the format's mark, and the first byte of the header after it, which no text has.
const parquetStart = "PAR1\x15"

type parquetFile struct{ *parquet.Table }

func (f parquetFile) Progress() (read, total int64) {
	r := f.Report()
	return r.Bytes, r.TotalBytes
}

func (parquetFile) Skipped() (int, []*csv.Error) { return 0, nil }

func (parquetFile) Close() error { return nil }

func (in *input) openParquet(options csv.Options) (Reader, table.Table, error) {
	t, err := in.parquet()
	if err != nil {
		return nil, nil, err
	}
	for _, c := range t.Schema() {
		for name, declared := range options.Types {
			if strings.EqualFold(name, c.Name) && declared != c.Type {
				return nil, nil, fmt.Errorf("%s: the column %q is %s in Parquet, which --type cannot change; use CAST",
					in.name, c.Name, c.Type)
			}
		}
	}
	return parquetFile{t}, t, nil
}

func (in *input) parquet() (*parquet.Table, error) {
	if in.stream == nil {
		return parquet.Open(in.paths...)
	}
	whole, err := io.ReadAll(in.stream) // the footer comes last
	if err != nil {
		return nil, fmt.Errorf("%s: %w", in.name, err)
	}
	return parquet.OpenReader(in.name, bytes.NewReader(whole), int64(len(whole)))
}

// IsParquet reports whether the table is in that format.
func (t *Table) IsParquet() bool {
	_, ok := t.Reader.(parquetFile)
	return ok
}

// Pruned says what the latest scan did not need to read, or returns "" for a format that is read whole.
func (t *Table) Pruned() string {
	f, ok := t.Reader.(parquetFile)
	if !ok {
		return ""
	}
	r := f.Report()
	return fmt.Sprintf("%s: skipped %s of %s row groups by statistics and %s by bloom filters, "+
		"and %s of %s pages in the others",
		t.Alias, figure.Count(r.ByStatistics), figure.Count(r.RowGroups), figure.Count(r.ByBloomFilter),
		figure.Count(r.PagesSkipped), figure.Count(r.PagesSkipped+r.PagesRead))
}
