package ofac

import (
	"io"
	"maps"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/onramp/onramp/internal/check"
)

// remarksLength is the number of characters at which sdn.csv cuts an entry's
// remarks, even inside an address. The rest is in sdn_comments.csv.
const remarksLength = 1000

// list is never changed once it is in use.
type list struct {
	downloadedAt time.Time
	entries      int
	addresses    map[string]entry // by canonical address
	malformed    []MalformedAddress
	misquoted    []Row
}

type entry struct {
	id   int
	name string
}

var (
	// labelled matches "Digital Currency Address - ETH 0x…", whatever the ticker.
	labelled = regexp.MustCompile(`(?i)digital\s+currency\s+address\s*-\s*[\w.]+\s+([a-z0-9:]+)`)
	// bare finds an EVM address even if its label is mistyped.
	bare       = regexp.MustCompile(`(?i)0x[0-9a-f]{40}\b`)
	wellFormed = regexp.MustCompile(`(?i)^0x(?:[0-9a-f]{40}|[0-9a-f]{64})$`)
)

func parse(entries, comments io.Reader) (*list, error) {
	l, continued := &list{addresses: map[string]entry{}}, map[int][]string{}
	if err := readRows(comments, commentsFile, 2, func(r row) error {
		l.note(r)
		continued[r.Entry] = append(continued[r.Entry], r.last)
		return nil
	}); err != nil {
		return nil, err
	}
	unused := maps.Clone(continued)
	if err := readRows(entries, entriesFile, 12, func(r row) error {
		l.note(r)
		rest := strings.Join(continued[r.Entry], "")
		if rest == "" && r.cut() {
			return check.Invalid(commentsFile, "lacks the rest of the remarks of entry %d: download both files again", r.Entry)
		}
		delete(unused, r.Entry)
		l.add(entry{r.Entry, check.Tidy(r.second)}, r.last+rest)
		return nil
	}); err != nil {
		return nil, err
	}
	if len(unused) > 0 {
		return nil, check.Invalid(entriesFile, "lacks entry %d, which %s continues: download both files again",
			slices.Min(slices.Collect(maps.Keys(unused))), commentsFile)
	}
	if len(l.addresses) == 0 {
		return nil, check.Invalid(entriesFile, "has no digital currency address, so it is not the SDN list")
	}
	return l, nil
}

// cut reports whether an entry's remarks go on in the other file.
func (r row) cut() bool {
	return !r.misquoted && utf8.RuneCountInString(r.last) == remarksLength && !strings.HasSuffix(r.last, ".")
}

func (l *list) note(r row) {
	if r.misquoted {
		l.misquoted = append(l.misquoted, r.Row)
	}
}

func (l *list) add(e entry, remarks string) {
	l.entries++
	remarks = strings.Map(plain, remarks)
	found := bare.FindAllString(remarks, -1)
	for _, match := range labelled.FindAllStringSubmatch(remarks, -1) {
		found = append(found, match[1])
	}
	for _, address := range found {
		if strings.HasPrefix(strings.ToLower(address), "0x") && !wellFormed.MatchString(address) {
			l.malformed = append(l.malformed, MalformedAddress{e.id, check.Tidy(address)})
		} else if key := canonical(address); key != "" {
			l.addresses[key] = e
		}
	}
}

// plain undoes what a word processor does to spaces and hyphens.
func plain(r rune) rune {
	switch {
	case r < utf8.RuneSelf:
		return r
	case unicode.IsSpace(r):
		return ' '
	case unicode.Is(unicode.Pd, r):
		return '-'
	case unicode.Is(unicode.Cf, r):
		return -1
	}
	return r
}

// canonical drops what differs between spellings of one address: its letter
// case, and a prefix such as "0x" or "bitcoincash:". Base58 addresses do depend
// on case, but two valid ones practically never differ in case alone.
func canonical(address string) string {
	address = strings.ToLower(strings.TrimSpace(address))
	return strings.TrimPrefix(address[strings.LastIndex(address, ":")+1:], "0x")
}
