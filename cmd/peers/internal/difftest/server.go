package difftest

import (
	"bytes"
	"os/exec"
	"testing"
	"time"
)

// Start runs a server, and waits until connect succeeds. The command's context must end it with the test.
func Start(t *testing.T, server *exec.Cmd, connect func() error) {
	var log bytes.Buffer
	server.Stderr = &log
	if err := server.Start(); err != nil {
		t.Fatal(err)
	}
	ended := make(chan struct{})
	go func() {
		_ = server.Wait() // it is stopped by a signal, so it always reports an error
		close(ended)
	}()
	t.Cleanup(func() { <-ended })

	giveUp := time.After(time.Minute)
	for err := connect(); err != nil; err = connect() {
		select {
		case <-ended:
			t.Fatalf("the server ended:\n%s", &log)
		case <-giveUp:
			t.Fatalf("the server does not answer: %v", err)
		case <-time.After(50 * time.Millisecond):
		}
	}
}
