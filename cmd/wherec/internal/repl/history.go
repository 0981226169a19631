package repl

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/reeflective/readline"
)

// This file keeps past entries from one session to the next.

// history leaves out entries so long that the file could not be read past them.
type history struct{ readline.History }

func (h history) Write(entry string) (int, error) {
	if len(entry) > 10_000 {
		return h.Len(), nil
	}
	return h.History.Write(entry)
}

// openHistory opens the file of past entries, which only its owner may read.
func openHistory() (history, error) {
	folder := os.Getenv("XDG_STATE_HOME")
	if !filepath.IsAbs(folder) {
		var err error
		if folder, err = os.UserCacheDir(); err != nil {
			return history{}, err
		}
	}
	path := filepath.Join(folder, "wherec", "history")
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return history{}, err
	}
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		if err := os.WriteFile(path, nil, 0o600); err != nil {
			return history{}, err
		}
	}
	past, err := readline.NewHistoryFromFile(path)
	return history{past}, err
}
