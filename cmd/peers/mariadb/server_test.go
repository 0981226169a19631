package mariadb

import (
	"bytes"
	"context"
	"database/sql"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/go-sql-driver/mysql"
)

// now is the time on both clocks.
var now = time.Date(2024, 2, 29, 12, 30, 45, 0, time.UTC)

// startServer runs a MariaDB of the test's own, which listens only on a socket in a private
// folder and ends with the test.
func startServer(t *testing.T) *sql.DB {
	path, err := exec.LookPath("mariadbd")
	if err != nil {
		path, err = exec.LookPath("/usr/sbin/mariadbd")
	}
	if err != nil && os.Getenv("WHEREC_REQUIRE_MARIADB") == "1" {
		t.Fatal("WHEREC_REQUIRE_MARIADB is set, but mariadbd is not installed")
	} else if err != nil {
		t.Skip("mariadbd is not installed")
	}
	dir := t.TempDir()
	if err := os.MkdirAll(filepath.Join(dir, "data", "test"), 0o700); err != nil {
		t.Fatal(err)
	}
	socket := filepath.Join(dir, "socket")
	args := []string{
		"--no-defaults", "--skip-networking", "--socket=" + socket, "--datadir=" + filepath.Join(dir, "data"), "--tmpdir=" + dir,
		"--skip-grant-tables", "--skip-innodb", "--default-storage-engine=MyISAM", "--default-time-zone=+00:00",
		"--character-set-server=utf8mb4", "--collation-server=utf8mb4_nopad_bin", "--div-precision-increment=30",
	}
	if os.Geteuid() == 0 {
		args = append(args, "--user=root")
	}

	// A test that times out runs no cleanup, so the server is stopped just before that.
	ctx := t.Context()
	if deadline, ok := t.Deadline(); ok {
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, deadline.Add(-2*time.Second))
		t.Cleanup(cancel)
	}
	var log bytes.Buffer
	server := exec.CommandContext(ctx, path, args...)
	server.Stderr, server.SysProcAttr = &log, tiedToTest()
	if err := server.Start(); err != nil {
		t.Fatal(err)
	}
	ended := make(chan struct{})
	go func() { _ = server.Wait(); close(ended) }() // it is killed, so it always reports an error
	t.Cleanup(func() { <-ended })

	config := mysql.NewConfig()
	config.Net, config.Addr, config.DBName = "unix", socket, "test"
	config.Params = map[string]string{"timestamp": fmt.Sprint(now.Unix()), "collation_connection": "utf8mb4_nopad_bin"}
	connector, err := mysql.NewConnector(config)
	if err != nil {
		t.Fatal(err)
	}
	db := sql.OpenDB(connector)
	t.Cleanup(func() { _ = db.Close() })
	for giveUp := time.After(time.Minute); ; {
		if err = db.Ping(); err == nil {
			return db
		}
		select {
		case <-ended:
			t.Fatalf("mariadbd ended:\n%s", &log)
		case <-giveUp:
			t.Fatalf("mariadbd does not answer: %v", err)
		case <-time.After(50 * time.Millisecond):
		}
	}
}
