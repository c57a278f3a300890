package kernel_test

import (
	"errors"
	"log/slog"
	"strings"
	"testing"

	"github.com/onramp/onramp/internal/kernel"
)

func TestALogLineHasOnlyTheHostOfAURL(t *testing.T) {
	const address = "https://me:SECRET@db.example:5432/SECRET?key=SECRET"
	var text strings.Builder
	log := kernel.SafeLogger(slog.New(slog.NewTextHandler(&text, nil)))
	log.With("node", address).WithGroup("call").Error("no answer from "+address, "error", errors.New("dial "+address), "url", address)
	if line := text.String(); strings.Contains(line, "SECRET") || strings.Count(line, "db.example:5432") != 4 {
		t.Errorf("logged %s", line)
	}
}
