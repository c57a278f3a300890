package crashtest

import (
	"bytes"
	"encoding/json"
	"os"
	"testing"

	"github.com/onramp/onramp/internal/suites/simulation/world"
)

// openBooks returns books that outlive their process. Each entry is one write to
// a file, which the kernel keeps when the process is killed.
func openBooks(t *testing.T, path string) *world.Books {
	t.Helper()
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o600)
	must(t, err)
	t.Cleanup(func() { _ = file.Close() })
	journal, err := os.ReadFile(path)
	must(t, err)
	// A kill can cut the last entry short. Nobody has acted on that one.
	journal = journal[:bytes.LastIndexByte(journal, '\n')+1]
	must(t, file.Truncate(int64(len(journal))))
	_, err = file.Seek(int64(len(journal)), 0)
	must(t, err)

	books := world.NewBooks()
	for line := range bytes.Lines(journal) {
		var entry world.Entry
		must(t, json.Unmarshal(line, &entry))
		books.Enter(entry)
	}
	encoder := json.NewEncoder(file)
	books.Journal = func(entry world.Entry) {
		if err := encoder.Encode(entry); err != nil {
			panic(err)
		}
	}
	return books
}
