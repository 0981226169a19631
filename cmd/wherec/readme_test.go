package main

import (
	"os"
	"regexp"
	"testing"
)

func TestReadmeCommand(t *testing.T) {
	t.Chdir("../..")
	page, err := os.ReadFile("README.md")
	example := regexp.MustCompile("(?s)```console\n\\$ go run ([^\n]*)\n(.*?)```").FindStringSubmatch(string(page))
	if example == nil {
		t.Fatal("found no command:", err)
	}
	if got, status := shell(example[1]); got != example[2] || status != 0 {
		t.Errorf("status %d:\n%s", status, got)
	}
}
