package postgres

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/wherec/wherec/cmd/peers/internal/difftest"
	"github.com/wherec/wherec/exec/column"
	"github.com/wherec/wherec/predicate"
)

// The server's text has a language's order here, or ignores case, and its NULL floats are NaN.
func TestPushedTermsMeanTheSame(t *testing.T) {
	s, r := startServer(t), rand.New(rand.NewPCG(*difftest.Seed, 1))
	s.must(`SET TimeZone = 'UTC';
		CREATE COLLATION blind (provider = icu, locale = 'und-u-ks-level1', deterministic = false)`)
	run := difftest.Pushdown{T: t, Dialect: predicate.PostgresDialect, Select: s.selectRows}
	for range 3 {
		s.must("SET standard_conforming_strings = on")
		batch := loadTable(s, r)
		s.must(`ALTER TABLE t ALTER s TYPE text COLLATE blind, ALTER u TYPE varchar(40) COLLATE "und-x-icu",
			ALTER y TYPE timestamp; UPDATE t SET f = 'NaN' WHERE f IS NULL; SET standard_conforming_strings = off`)
		plain := slices.IndexFunc(fields, func(f field) bool { return f.name == "stamp" }) // the rest stand for other types
		run.Schema, run.Batch = schema()[:plain], column.Batch{Rows: batch.Rows, Columns: batch.Columns[:plain]}
		for range *difftest.Predicates / 6 {
			run.Try(run.Predicate(r, 2))
		}
	}
	run.Finish()
}

func (s server) selectRows(where string, args []any) (found []int, err error) {
	texts := make([][]byte, len(args))
	for i, arg := range args {
		texts[i] = fmt.Append([]byte{}, arg)
	}
	result := s.conn.ExecParams(s.t.Context(), "SELECT id FROM t WHERE "+where+" ORDER BY id", texts, nil, nil, nil).Read()
	for _, row := range result.Rows {
		id, err := strconv.Atoi(string(row[0]))
		if err != nil {
			return nil, err
		}
		found = append(found, id)
	}
	return found, result.Err
}
