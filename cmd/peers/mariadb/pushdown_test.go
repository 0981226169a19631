package mariadb

import (
	"database/sql"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/wherec/wherec/cmd/peers/internal/difftest"
	"github.com/wherec/wherec/predicate"
)

// The server's text ignores case and accents here, and its mode, collation and engine change with the table.
func TestPushedTermsMeanTheSame(t *testing.T) {
	db, r := startServer(t), rand.New(rand.NewPCG(*difftest.Seed, 1))
	db.SetMaxOpenConns(1) // which keeps the session's settings
	run := difftest.Pushdown{T: t, Dialect: predicate.MySQLDialect}
	run.Select = func(where string, args []any) ([]int, error) { return selectRows(db, where, args) }
	g := generator{r, "standard", rules}
	settings := []struct{ mode, collation, engine string }{
		{"", "utf8mb4_general_ci", "MyISAM"},
		{"ANSI,NO_BACKSLASH_ESCAPES,HIGH_NOT_PRECEDENCE", "utf8mb4_unicode_ci", "MyISAM"},
		{"TRADITIONAL", "utf8mb4_general_ci", "MyISAM"},
	}
	if thisServer() == "MySQL" {
		settings[2].collation, settings[2].engine = "utf8mb4_0900_ai_ci", "InnoDB" // its defaults
	} else {
		settings[1].mode += ",ORACLE"
	}
	for _, s := range settings {
		execute(t, db, "SET sql_mode = ''")
		run.Schema, run.Batch = loadTable(t, db, r)
		execute(t, db, "ALTER TABLE t CONVERT TO CHARACTER SET utf8mb4 COLLATE "+s.collation)
		execute(t, db, "ALTER TABLE t MODIFY u VARCHAR(40) CHARACTER SET latin1, ADD id INT AUTO_INCREMENT PRIMARY KEY")
		execute(t, db, "ALTER TABLE t ENGINE "+s.engine+", ADD INDEX (w), ADD INDEX (i8), ADD INDEX (price), "+
			"ADD INDEX (f), ADD INDEX (d), ADD INDEX (m), ADD INDEX (whole)")
		execute(t, db, fmt.Sprintf("SET sql_mode = '%s', collation_connection = %s", s.mode, s.collation))
		run.Try("i8 = 2.25 OR i8 = -1.5")
		run.Try("i8 = 2.25")
		run.Try("whole = '2024-02-29 12:30:45.25'")
		for range *difftest.Predicates / 6 {
			run.Try(run.Predicate(r, 2) + " AND " + pick(r, "TRUE", "TRUE", "("+g.expression('B', 2).Ours+")"))
		}
	}
	run.Finish()
}

func selectRows(db *sql.DB, where string, args []any) (found []int, err error) {
	rows, err := db.Query("SELECT id - 1 FROM t WHERE "+where, args...)
	if err != nil {
		return nil, err
	}
	defer func() { _ = rows.Close() }()
	for rows.Next() {
		var id int
		if err := rows.Scan(&id); err != nil {
			return nil, err
		}
		found = append(found, id)
	}
	slices.Sort(found)
	return found, rows.Err()
}
