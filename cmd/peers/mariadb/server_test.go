package mariadb

import (
	"context"
	"database/sql"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/go-sql-driver/mysql"

	"github.com/wherec/wherec/cmd/peers/internal/difftest"
)

// now is the time on both clocks.
var now = time.Date(2024, 2, 29, 12, 30, 45, 0, time.UTC)

var mysqld = flag.String("mysqld", "", "the path of a MySQL server to run, in place of MariaDB's")

func thisServer() string {
	if *mysqld != "" {
		return "MySQL"
	}
	return "MariaDB"
}

// byteCollations names each server's collation that compares bytes, and heeds spaces at the end.
var byteCollations = map[string]string{"MySQL": "utf8mb4_0900_bin", "MariaDB": "utf8mb4_nopad_bin"}

func findMariaDB(t *testing.T) string {
	path, err := exec.LookPath("mariadbd")
	if err != nil {
		path, err = exec.LookPath("/usr/sbin/mariadbd")
	}
	if err != nil && os.Getenv("WHEREC_REQUIRE_MARIADB") == "1" {
		t.Fatal("WHEREC_REQUIRE_MARIADB is set, but mariadbd is not installed")
	} else if err != nil {
		t.Skip("mariadbd is not installed")
	}
	return path
}

// startServer runs a server of the test's own, which listens only on a socket in a private
// folder and ends with the test.
func startServer(t *testing.T) *sql.DB {
	collation := byteCollations[thisServer()]
	path, own := *mysqld, []string{"--mysqlx=OFF", "--skip-log-bin", "--performance-schema=OFF"}
	if path == "" {
		path, own = findMariaDB(t), []string{"--skip-grant-tables", "--skip-innodb"}
	}
	dir := t.TempDir()
	socket := filepath.Join(dir, "socket")
	args := append([]string{
		"--no-defaults", "--skip-networking", "--socket=" + socket,
		"--datadir=" + filepath.Join(dir, "data"), "--tmpdir=" + dir,
		"--default-storage-engine=MyISAM", "--default-time-zone=+00:00", "--sql-mode=NO_ZERO_DATE,NO_ZERO_IN_DATE",
		"--character-set-server=utf8mb4", "--collation-server=" + collation, "--div-precision-increment=30",
	}, own...)
	if os.Geteuid() == 0 {
		args = append(args, "--user=root")
	}
	prepareFolder(t, dir, args)

	// A test that times out runs no cleanup, so the server is stopped just before that.
	ctx := t.Context()
	if deadline, ok := t.Deadline(); ok {
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, deadline.Add(-2*time.Second))
		t.Cleanup(cancel)
	}
	server := exec.CommandContext(ctx, path, args...)
	server.SysProcAttr = tiedToTest()

	config := mysql.NewConfig()
	config.Net, config.Addr, config.User, config.DBName = "unix", socket, "root", "test"
	config.Params = map[string]string{"timestamp": fmt.Sprint(now.Unix()), "collation_connection": collation}
	connector, err := mysql.NewConnector(config)
	if err != nil {
		t.Fatal(err)
	}
	db := sql.OpenDB(connector)
	difftest.Start(t, server, db.Ping)
	t.Cleanup(func() { _ = db.Close() })
	return db
}

func execute(t *testing.T, db *sql.DB, statement string) {
	if _, err := db.Exec(statement); err != nil {
		t.Fatalf("%.200s: %v", statement, err)
	}
}

// prepareFolder makes a data folder with an empty database named test.
func prepareFolder(t *testing.T, dir string, args []string) {
	if *mysqld == "" {
		if err := os.MkdirAll(filepath.Join(dir, "data", "test"), 0o700); err != nil {
			t.Fatal(err)
		}
		return
	}
	script := filepath.Join(dir, "first.sql")
	if err := os.WriteFile(script, []byte("CREATE DATABASE test COLLATE utf8mb4_0900_bin;\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	args = slices.Concat(args, []string{"--initialize-insecure", "--init-file=" + script})
	if log, err := exec.CommandContext(t.Context(), *mysqld, args...).CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, log)
	}
}
