package settlement

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"io"
	"iter"
	"slices"
	"sync/atomic"
	"time"

	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/ids"
)

// The limits of a file's lines.
const (
	maxLines = 2_000_000
	// maxRepeats is the most lines under one reference, which one commit must match.
	maxRepeats = 100
	// maxHeldBytes bounds the lines that all of a service's imports hold at once.
	// The collector may let the heap grow to twice as much.
	maxHeldBytes = 100 << 20

	pageBytes = 1 << 16
	// indexBytes is what a line takes in the index.
	indexBytes = 8
	// chunkSize is about how many lines one record holds and one commit matches.
	chunkSize = 250
)

// line is one payment or reversal of a file.
type line struct {
	Number    int    `json:"n"`
	Reference string `json:"reference,omitempty"`
	// Units is the amount in the currency's smallest unit, and is negative for a reversal.
	Units int64     `json:"cents"`
	Date  time.Time `json:"date,omitzero"`
}

// file is all that is kept of a file while it is imported. Nothing may be stored
// until the last row has been checked, so the lines are held in memory, packed
// into pages that are never copied.
type file struct {
	network           string
	lines             int
	total, commission micros
	columns           []Column
	// linesDigest identifies the file by its lines, however it was saved, and digest by its commission too.
	linesDigest, digest string

	pages [][]byte
	// index has each line's offset in its low half. The high half holds the start of
	// the line's listing's id, so that the store is read and written in its own order.
	index []uint64
	// held is what this file has taken of what all imports hold.
	held    int64
	allHeld *atomic.Int64
}

func (f *file) add(l line) error {
	if f.lines++; f.lines > maxLines {
		return refuse(l.Number, "the file has more than %d lines", maxLines)
	}
	var need int64
	if f.lines%(pageBytes/indexBytes) == 1 {
		need += pageBytes
	}
	if n := len(f.pages); n == 0 || len(f.pages[n-1])+len(l.Reference)+4*binary.MaxVarintLen64 > pageBytes {
		f.pages, need = append(f.pages, make([]byte, 0, pageBytes)), need+pageBytes
	}
	if f.held += need; need > 0 && f.allHeld.Add(need) > maxHeldBytes {
		if f.held > maxHeldBytes {
			return refuse(l.Number, "the file's lines take more than %d MiB of memory: split the file", maxHeldBytes>>20)
		}
		return check.Unavailable(errors.New("other large imports are running"))
	}
	var unix int64
	if !l.Date.IsZero() {
		unix = l.Date.Unix()
	}
	page := &f.pages[len(f.pages)-1]
	*page = append(append(*page, byte(len(l.Reference))), l.Reference...)
	*page = binary.AppendVarint(binary.AppendVarint(binary.AppendVarint(*page, l.Units), int64(l.Number)), unix)
	return nil
}

// release gives the file's memory back.
func (f *file) release() {
	f.allHeld.Add(-f.held)
	f.pages, f.index, f.held = nil, nil, 0
}

func (f *file) reference(entry uint64) []byte {
	packed := f.pages[uint32(entry)/pageBytes][entry%pageBytes:]
	return packed[1 : 1+int(packed[0])]
}

// unpack returns a line without its reference, and the size that it takes.
func (f *file) unpack(entry uint64) (l line, size int) {
	packed := f.pages[uint32(entry)/pageBytes][entry%pageBytes:]
	size = 1 + int(packed[0])
	next := func() int64 {
		value, n := binary.Varint(packed[size:])
		size += n
		return value
	}
	l.Units, l.Number = next(), int(next())
	if unix := next(); unix != 0 {
		l.Date = time.Unix(unix, 0).UTC()
	}
	return l, size
}

// finish takes the digests, and brings the lines of each reference together in the file's order.
func (f *file) finish() error {
	f.index = make([]uint64, 0, f.lines)
	for number, page := range f.pages {
		for at := 0; at < len(page); {
			f.index = append(f.index, uint64(number*pageBytes+at))
			_, size := f.unpack(f.index[len(f.index)-1])
			at += size
		}
	}
	f.sort()
	ofLines, ofAll := sha256.New(), sha256.New()
	buffer, both, repeats := binary.AppendVarint(nil, int64(f.commission)), io.MultiWriter(ofLines, ofAll), 0
	ofAll.Write(buffer)
	for i, entry := range f.index {
		l, _ := f.unpack(entry)
		reference := f.reference(entry)
		if repeats++; i == 0 || !bytes.Equal(reference, f.reference(f.index[i-1])) {
			repeats = 1
		} else if repeats > maxRepeats {
			return refuse(l.Number, "the reference %s is on more than %d lines", quote(string(reference)), maxRepeats)
		}
		buffer = append(binary.AppendUvarint(binary.AppendVarint(buffer[:0], l.Units), uint64(len(reference))), reference...)
		_, _ = both.Write(buffer)
		f.index[i] |= f.rank(string(reference)) << 32
	}
	f.linesDigest, f.digest = string(ofLines.Sum(nil)), string(ofAll.Sum(nil))
	f.sort()
	return nil
}

func (f *file) rank(reference string) uint64 {
	return uint64(binary.BigEndian.Uint32([]byte(ids.Hash(f.network, reference)[:4])))
}

func (f *file) sort() {
	slices.SortFunc(f.index, func(a, b uint64) int {
		if a>>32 != b>>32 {
			return cmp.Compare(a, b)
		}
		return cmp.Or(bytes.Compare(f.reference(a), f.reference(b)), cmp.Compare(a, b))
	})
}

// lists reports whether a finished file has a line under the reference.
func (f *file) lists(reference string) bool {
	_, found := slices.BinarySearchFunc(f.index, f.rank(reference), func(entry, rank uint64) int {
		return cmp.Or(cmp.Compare(entry>>32, rank), bytes.Compare(f.reference(entry), []byte(reference)))
	})
	return found
}

// chunks yields the lines of a finished file, numbered from 0. A reference's lines stay in one chunk.
func (f *file) chunks() iter.Seq2[int, []line] {
	return func(yield func(int, []line) bool) {
		var chunk []line
		number := 0
		for _, entry := range f.index {
			l, _ := f.unpack(entry)
			if l.Reference = string(f.reference(entry)); len(chunk) >= chunkSize && l.Reference != chunk[len(chunk)-1].Reference {
				if !yield(number, chunk) {
					return
				}
				number, chunk = number+1, make([]line, 0, chunkSize)
			}
			chunk = append(chunk, l)
		}
		if len(chunk) > 0 {
			yield(number, chunk)
		}
	}
}
