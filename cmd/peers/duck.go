package main

import (
	"database/sql"
	"fmt"
	"strings"

	_ "github.com/duckdb/duckdb-go/v2"
)

// duck is DuckDB, in this process and in memory.
type duck struct{ *sql.DB }

func openDuck() (duck, error) {
	db, err := sql.Open("duckdb", "?autoinstall_known_extensions=false")
	if err == nil {
		db.SetMaxOpenConns(1)
	}
	return duck{db}, err
}

// readCSV returns SQL that reads a file. DuckDB has to be told which columns are exact.
func readCSV(path, types string) string {
	if types != "" {
		types = ", types = {" + types + "}"
	}
	return "read_csv('" + strings.ReplaceAll(path, "'", "''") + "'" + types + ")"
}

const lineitemTypes = "'price': 'DECIMAL(12,2)', 'discount': 'DECIMAL(4,2)', 'tax': 'DECIMAL(4,2)'"

// loadDuck makes the table called name, of lineitem so many times over, and leaves DuckDB on one thread.
func (d *data) loadDuck(name string, times int) error {
	path, err := d.file()
	if err != nil {
		return err
	}
	_, err = d.duck.Exec(fmt.Sprintf(`RESET threads;
		CREATE TABLE IF NOT EXISTS lineitem AS FROM %s;
		CREATE OR REPLACE TABLE single AS FROM lineitem LIMIT 1;
		CREATE TABLE IF NOT EXISTS %s AS FROM lineitem %s;
		SET threads = 1`, readCSV(path, lineitemTypes), name, strings.Repeat(" UNION ALL FROM lineitem", times-1)))
	return err
}

// count returns the job of counting the rows of a FROM clause and what follows it.
func (d duck) count(from string) job {
	return func() (n int, err error) {
		err = d.QueryRow("SELECT count(*) FROM " + from).Scan(&n)
		return n, err
	}
}

// scan returns DuckDB on a loaded table, less what the same query costs on a single row.
func (d duck) scan(name, where string) engine {
	return engine{name: "DuckDB", role: peer, job: d.count(name + " WHERE " + where), overhead: d.count("single WHERE " + where)}
}
