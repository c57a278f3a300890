package ofac

import (
	"cmp"
	"io"
	"os"
	"path/filepath"
	"time"

	"github.com/onramp/onramp/internal/check"
)

// The names under which the Treasury publishes the two files.
const (
	entriesFile  = "sdn.csv"
	commentsFile = "sdn_comments.csv"
)

// LoadParams is one download of the list.
type LoadParams struct {
	// Entries is sdn.csv and Comments is sdn_comments.csv, both as published.
	Entries, Comments io.Reader
	// DownloadedAt is when the files were fetched. They carry no date themselves.
	DownloadedAt time.Time
	// AllowShrink accepts a list that has lost more than a tenth of the entries,
	// or half of the addresses, of the one that is loaded. Such a list is usually
	// a broken download.
	AllowShrink bool
}

// Report describes a list that was loaded.
type Report struct {
	// Entries counts the people, companies and vessels, and Addresses their
	// different digital currency addresses.
	Entries, Addresses int
	// Malformed has the addresses that the list itself has mistyped. No
	// destination can match one, so a person should look at each.
	Malformed []MalformedAddress
}

// MalformedAddress starts with 0x, but has neither 40 nor 64 hexadecimal digits.
type MalformedAddress struct {
	// Entry is the number in the first column of sdn.csv.
	Entry   int
	Address string
}

// Load replaces the whole list, so an address that the Treasury has removed is
// no longer matched. After an error the list that was loaded before stays in use.
func (s *Screener) Load(params LoadParams) (Report, error) {
	if err := cmp.Or(
		check.Provider("Entries", params.Entries),
		check.Provider("Comments", params.Comments),
		check.That(!params.DownloadedAt.IsZero(), "DownloadedAt", "is required"),
		check.That(params.DownloadedAt.Sub(s.now()) < time.Hour, "DownloadedAt", "must not be in the future"),
	); err != nil {
		return Report{}, err
	}
	next, err := parse(params.Entries, params.Comments)
	if err != nil {
		return Report{}, err
	}
	next.downloadedAt = params.DownloadedAt

	s.loading.Lock()
	defer s.loading.Unlock()
	if old := s.list.Load(); old != nil && !params.AllowShrink &&
		(next.entries*10 < old.entries*9 || len(next.addresses)*2 < len(old.addresses)) {
		return Report{}, check.Invalid(entriesFile, "shrank from %d entries and %d addresses to %d and %d: download it again, or set AllowShrink",
			old.entries, len(old.addresses), next.entries, len(next.addresses))
	}
	s.list.Store(next)
	return Report{Entries: next.entries, Addresses: len(next.addresses), Malformed: next.malformed}, nil
}

// LoadDir loads sdn.csv and sdn_comments.csv from a folder. The list counts as
// downloaded when the older of the two files was last written.
func (s *Screener) LoadDir(dir string) (Report, error) {
	entries, entriesAt, err := open(dir, entriesFile)
	if err != nil {
		return Report{}, err
	}
	defer entries.Close()
	comments, downloadedAt, err := open(dir, commentsFile)
	if err != nil {
		return Report{}, err
	}
	defer comments.Close()
	if entriesAt.Before(downloadedAt) {
		downloadedAt = entriesAt
	}
	return s.Load(LoadParams{Entries: entries, Comments: comments, DownloadedAt: downloadedAt})
}

func open(dir, name string) (*os.File, time.Time, error) {
	path := filepath.Join(dir, name)
	info, err := os.Stat(path) // first, so that a file swapped meanwhile can only seem older
	if err != nil {
		return nil, time.Time{}, check.Invalid(name, "cannot be read: %v", err)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, time.Time{}, check.Invalid(name, "cannot be read: %v", err)
	}
	return file, info.ModTime(), nil
}
