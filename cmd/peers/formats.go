package main

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"time"

	"github.com/wherec/wherec/exec/csv"
	"github.com/wherec/wherec/exec/parquet"
	tables "github.com/wherec/wherec/exec/table"
)

// This file times filters on the web log in each format of file, as DuckDB writes it.

var formatConditions = []condition{
	{name: "text", sql: "link LIKE '%billing%' AND code = 200"},
	{name: "numbers", sql: "code >= 500 AND wait > 100"},
}

func formats(d *data) ([]table, error) {
	s := d.visits()
	plain, err := d.file(s)
	if err != nil {
		return nil, err
	}
	if _, err := d.duck.Exec("RESET threads"); err != nil {
		return nil, err
	}
	t := table{title: "Formats", note: endToEnd, unit: time.Millisecond, per: 1}
	for _, format := range []struct{ name, suffix, clickHouse string }{
		{"CSV", "csv", "CSVWithNames"}, {"gzip CSV", "csv.gz", "CSVWithNames"},
		{"JSON Lines", "jsonl", "JSONEachRow"}, {"Parquet", "parquet", "Parquet"},
	} {
		path := filepath.Join(d.folder, "written."+format.suffix)
		if _, err := d.duck.Exec(fmt.Sprintf("COPY (FROM %s) TO %s", readCSV(plain, s.duckTypes()), quote(path))); err != nil {
			return nil, err
		}
		source := fmt.Sprintf("file(%s, '%s', '%s')", quote(path), format.clickHouse, s.clickHouseTypes())
		for _, c := range formatConditions {
			t.add(format.name+", "+c.name, append([]engine{
				{name: "wherec", job: func() (int, error) { return countFile(c.sql, path) }},
				{name: "DuckDB", role: peer, job: d.duck.count(quote(path) + " WHERE " + c.sql)},
			}, d.clickHouse.onFiles(source+" WHERE "+c.sql)...)...)
		}
	}
	return []table{t}, nil
}

func countFile(where, path string) (_ int, err error) {
	if strings.HasSuffix(path, ".parquet") {
		file, err := parquet.Open(path)
		if err != nil {
			return 0, err
		}
		return countTable(where, file)
	}
	file, err := csv.Open(csv.Options{}, path)
	if err != nil {
		return 0, err
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	return countTable(where, file.Loose())
}

func countTable(where string, t tables.Table) (int, error) {
	q, err := tables.Filter(where, t)
	if err != nil {
		return 0, err
	}
	n, err := q.Count(context.Background())
	return int(n), err
}
