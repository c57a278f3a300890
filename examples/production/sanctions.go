package main

import (
	"context"
	"log/slog"
	"time"

	"github.com/onramp/onramp/transaction/ofac"
)

// sanctions is the SDN list in a folder, which a scheduled download keeps fresh.
type sanctions struct {
	*ofac.Screener
	dir string
	log *slog.Logger
}

func loadSanctions(dir string, log *slog.Logger) (*sanctions, error) {
	screener, err := ofac.New(ofac.Config{})
	if err != nil {
		return nil, err
	}
	s := &sanctions{screener, dir, log}
	report, err := s.LoadDir(dir)
	for _, malformed := range report.Malformed {
		log.Warn("the SDN list has a mistyped address", "entry", malformed.Entry, "address", malformed.Address)
	}
	return s, err
}

// follow loads the folder again every ten minutes, until ctx ends. After a bad
// download the old list stays in use, and purchases stop once it is 72 hours old.
func (s *sanctions) follow(ctx context.Context) error {
	ticker := time.NewTicker(10 * time.Minute)
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return nil
		case <-ticker.C:
			if _, err := s.LoadDir(s.dir); err != nil {
				s.log.ErrorContext(ctx, "the SDN list was not reloaded", "error", err)
			}
		}
	}
}
