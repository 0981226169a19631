package main

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/wherec/wherec/exec"
	"github.com/wherec/wherec/exec/csv"
	tables "github.com/wherec/wherec/exec/table"
	"github.com/wherec/wherec/predicate"
)

// This file times filters and joins over CSV files.

type file struct{ alias, path string }

// fromFiles returns the job of doing all that the wherec command does to count rows: open and
// sample the files, compile, read and run.
func fromFiles(where string, kind predicate.Join, threads int, files ...file) job {
	return func() (_ int, err error) {
		catalog := tables.Catalog{Options: []exec.Option{exec.WithThreads(threads)}}
		for _, f := range files {
			opened, failure := csv.Open(csv.Options{}, f.path)
			if failure != nil {
				return 0, failure
			}
			defer func() { err = errors.Join(err, opened.Close()) }()
			catalog.Tables = append(catalog.Tables, tables.Named{Name: f.alias, Table: opened.Loose()})
		}
		postfix, err := predicate.Parse(where)
		if err != nil {
			return 0, err
		}
		q, err := catalog.Join(kind, postfix)
		if err != nil {
			return 0, err
		}
		n, err := q.Count(context.Background())
		return int(n), err
	}
}

const endToEnd = "ms from opening the files to the count, on every core, and the ratio to the fastest peer."

func csvFile(d *data) ([]table, error) {
	s := d.lineitemSet()
	path, err := d.file(s)
	if err != nil {
		return nil, err
	}
	t := table{title: "A CSV file, end to end", note: endToEnd, unit: time.Millisecond, per: 1}
	for _, c := range headline {
		t.add(c.name, append([]engine{
			{name: "wherec", job: fromFiles(c.sql, predicate.Inner, 0, file{"lineitem", path})},
			{name: "DuckDB", role: peer, job: d.duck.count(readCSV(path, s.duckTypes()) + " WHERE " + c.sql)},
		}, d.clickHouse.onFiles(clickHouseFile(path, s.clickHouseTypes())+" WHERE "+cmp.Or(c.clickHouse, c.sql))...)...)
	}
	_, err = d.duck.Exec("RESET threads")
	return []table{t}, err
}

const caseStudy = "DP.Category = SP.Category AND DP.Product = SP.Product AND " +
	"(DP.Units <= SP.Units AND NOT (DP.Price < SP.Price) OR DP.Price >= SP.Price * 2)"

func joins(d *data) ([]table, error) {
	paths, err := d.joinFiles()
	if err != nil {
		return nil, err
	}
	t := table{title: "Joins from CSV", note: endToEnd, unit: time.Millisecond, per: 1}
	add := func(name string, kind predicate.Join, join, left, right, on, types string) {
		from := readCSV(paths[left], types) + " " + left + " " + join + " " + readCSV(paths[right], types) + " " + right + " ON " + on
		t.add(name,
			engine{name: "wherec", job: fromFiles(on, kind, 0, file{left, paths[left]}, file{right, paths[right]})},
			engine{name: "DuckDB", role: peer, job: d.duck.count(from)})
	}
	add("case study", predicate.Inner, "JOIN", "DP", "SP", caseStudy, "'Price': 'DECIMAL(9,2)'")
	add("semi", predicate.Semi, "SEMI JOIN", "DP", "SP", caseStudy, "'Price': 'DECIMAL(9,2)'")
	add("band", predicate.Inner, "JOIN", "e", "w", "e.t BETWEEN w.lo AND w.hi", "")
	_, err = d.duck.Exec("RESET threads")
	return []table{t}, err
}
