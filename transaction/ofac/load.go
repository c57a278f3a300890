package ofac

import (
	"cmp"
	"io"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/onramp/onramp/internal/check"
)

// The two files. The Treasury publishes them under these names in upper case.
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
	// DownloadedAt is the time from which the list's age counts.
	DownloadedAt time.Time
	// Malformed has the addresses that the list itself has mistyped. No
	// destination can match one, so a person should look at each.
	Malformed []MalformedAddress
	// Misquoted has the rows with a quote that is not escaped. Their columns
	// cannot be told apart, so addresses were taken from anywhere in them.
	Misquoted []Row
}

// Row is a place in one of the two files.
type Row struct {
	File string
	// Line counts from 1, and Entry is the number in the row's first column.
	Line, Entry int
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
	return Report{Entries: next.entries, Addresses: len(next.addresses), DownloadedAt: next.downloadedAt, Malformed: next.malformed, Misquoted: next.misquoted}, nil
}

// LoadDir loads SDN.CSV and SDN_COMMENTS.CSV, named in any letter case, from a
// folder. The list counts as downloaded when the older of the two was last written.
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

// open takes the newest of the files whose names differ only in case.
func open(dir, name string) (file *os.File, written time.Time, err error) {
	files, err := os.ReadDir(dir)
	if err != nil {
		return nil, written, check.Invalid(name, "cannot be read: %v", err)
	}
	path := filepath.Join(dir, name)
	for _, candidate := range files {
		if !strings.EqualFold(candidate.Name(), name) {
			continue
		}
		// The time is read first, so that a file swapped meanwhile can only seem older.
		other := filepath.Join(dir, candidate.Name())
		if info, err := os.Stat(other); err == nil && info.ModTime().After(written) {
			path, written = other, info.ModTime()
		}
	}
	if file, err = os.Open(path); err != nil {
		return nil, written, check.Invalid(name, "cannot be read: %v", err)
	}
	return file, written, nil
}
