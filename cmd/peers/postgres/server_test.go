package postgres

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/wherec/wherec/cmd/peers/internal/difftest"
)

// A server is a PostgreSQL of the test's own. It listens only on a socket in a private folder.
type server struct {
	t    *testing.T
	conn *pgconn.PgConn
}

// programs returns the folder of initdb and postgres, which Debian keeps off the path.
func programs(t *testing.T) string {
	found, _ := filepath.Glob("/usr/lib/postgresql/*/bin/initdb") // the pattern is valid
	if path, err := exec.LookPath("initdb"); err == nil {
		found = append(found, path)
	}
	switch {
	case len(found) > 0:
		return filepath.Dir(found[0])
	case os.Getenv("WHEREC_REQUIRE_POSTGRES") == "1":
		t.Fatal("WHEREC_REQUIRE_POSTGRES is set, but PostgreSQL is not installed")
	default:
		t.Skip("PostgreSQL is not installed")
	}
	return ""
}

func startServer(t *testing.T) server {
	bin := programs(t)
	dir, err := os.MkdirTemp("", "wherec-postgres") // another user could not reach t.TempDir
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	command := func(name string, args ...string) *exec.Cmd {
		args = append(args, "-D", filepath.Join(dir, "data"))
		c := exec.CommandContext(t.Context(), filepath.Join(bin, name), args...)
		c.Dir, c.Env, c.SysProcAttr = dir, []string{"LC_ALL=C"}, confined(t, dir)
		c.Cancel = func() error { return c.Process.Signal(syscall.SIGQUIT) } // which also ends its children
		return c
	}
	initdb := command("initdb", "--no-sync", "--auth=trust", "--username=test", "--locale=C.UTF-8")
	if log, err := initdb.CombinedOutput(); err != nil {
		t.Fatalf("initdb: %v\n%s", err, log)
	}
	process := command("postgres", "-k", dir,
		"-c", "listen_addresses=", "-c", "fsync=off", "-c", "jit=off", "-c", "log_min_messages=fatal")
	s := server{t: t}
	difftest.Start(t, process, func() (err error) {
		s.conn, err = pgconn.Connect(t.Context(), fmt.Sprintf("host='%s' port=5432 user=test dbname=postgres", dir))
		return err
	})
	t.Cleanup(func() { _ = s.conn.Close(context.Background()) })
	s.must(rowByRow)
	return s
}

// rowByRow defines a function that gives an expression's value, or else its error, for each row of t.
const rowByRow = `CREATE FUNCTION row_by_row(expression text) RETURNS TABLE (result text, state text) LANGUAGE plpgsql AS $$
DECLARE n int;
BEGIN
	FOR n IN SELECT id FROM t ORDER BY id LOOP
		BEGIN
			state := NULL;
			EXECUTE 'SELECT ' || expression || E'\n FROM t WHERE id = ' || n INTO result;
		EXCEPTION WHEN data_exception THEN
			state := SQLSTATE;
		END;
		RETURN NEXT;
	END LOOP;
END $$`

// A cell is what the server gives for a row.
type cell struct {
	text  string
	null  bool
	state string // the code of its error, if it has one
}

func (s server) query(statement string) (cells []cell, err error) {
	results, err := s.conn.Exec(s.t.Context(), statement).ReadAll()
	if err != nil {
		return nil, err
	}
	for _, row := range results[len(results)-1].Rows {
		c := cell{text: string(row[0]), null: row[0] == nil}
		if len(row) > 1 {
			c.state = string(row[1])
		}
		cells = append(cells, c)
	}
	return cells, nil
}

func (s server) must(statement string) []cell {
	cells, err := s.query(statement)
	if err != nil {
		s.t.Fatalf("%.200s: %v", statement, err)
	}
	return cells
}

// values returns an expression as text for each row of t.
func (s server) values(expression string) ([]cell, error) {
	expression = "(" + expression + ")::text"
	cells, err := s.query("SELECT " + expression + " FROM t ORDER BY id")
	const dataException = "22"
	if e, ok := errors.AsType[*pgconn.PgError](err); ok && strings.HasPrefix(e.Code, dataException) {
		return s.query("SELECT * FROM row_by_row(" + quote(expression) + ")")
	}
	return cells, err
}

func quote(text string) string { return "'" + strings.ReplaceAll(text, "'", "''") + "'" }
