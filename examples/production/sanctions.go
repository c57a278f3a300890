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
	// faults counts the list's own typing errors, which are logged when that changes.
	faults int
}

func loadSanctions(dir string, log *slog.Logger) (*sanctions, error) {
	screener, err := ofac.New(ofac.Config{})
	if err != nil {
		return nil, err
	}
	s := &sanctions{Screener: screener, dir: dir, log: log}
	_, err = s.load()
	return s, err
}

func (s *sanctions) load() (ofac.Report, error) {
	report, err := s.LoadDir(s.dir)
	if faults := len(report.Malformed) + len(report.Misquoted); err == nil && faults != s.faults {
		s.faults = faults
		s.log.Warn("the SDN list has typing errors", "addresses", report.Malformed, "quotes", report.Misquoted)
	}
	return report, err
}

// follow loads the folder again every ten minutes, until ctx ends. After a bad
// download the old list stays in use, and purchases stop once it is 72 hours old.
func (s *sanctions) follow(ctx context.Context, alarm alarm) error {
	var alerted time.Time
	return every(ctx, 10*time.Minute, func() {
		report, err := s.load()
		if err != nil {
			s.log.ErrorContext(ctx, "the SDN list was not reloaded", "error", err)
		}
		stale := err != nil || time.Since(report.DownloadedAt) > 36*time.Hour
		if stale && time.Since(alerted) >= repeatAfter && alarm.raise(ctx, "The SDN download is broken or late. Purchases stop when the list is 72 hours old.") {
			alerted = time.Now()
		}
	})
}
