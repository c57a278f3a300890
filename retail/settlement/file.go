package settlement

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"iter"
	"slices"
	"time"
)

// line is one payment or reversal of a file.
type line struct {
	Number    int    `json:"n"`
	Reference string `json:"reference"`
	// Cents is negative for a reversal.
	Cents int64     `json:"cents"`
	Date  time.Time `json:"date,omitzero"`
	// Repeat is set if an earlier line of the file is a payment under this reference.
	Repeat bool `json:"repeat,omitempty"`
}

func (l line) amount() micros { return micros(l.Cents) * cent }

// file is all that is kept of a file while it is imported. Nothing may be
// stored until the last row has been checked, so the lines are held in memory,
// packed into 32 bytes each plus the reference.
type file struct {
	lines      []packed
	references []byte
	// mark says which reading of each figure holds.
	mark              int
	total, commission micros
}

type packed struct {
	unix                 int64
	cents                [2]int32
	number, offset, size uint32
}

func (f *file) add(number int, reference string, amount figure, date time.Time) {
	f.lines = append(f.lines, packed{
		unix: date.Unix(), cents: [2]int32{int32(amount[point] / cent), int32(amount[comma] / cent)},
		number: uint32(number), offset: uint32(len(f.references)), size: uint32(len(reference)),
	})
	f.references = append(f.references, reference...)
}

func (f *file) reference(p packed) []byte { return f.references[p.offset:][:p.size] }

// sort brings the lines of each reference together, in the file's order.
func (f *file) sort() {
	slices.SortFunc(f.lines, func(a, b packed) int {
		return cmp.Or(bytes.Compare(f.reference(a), f.reference(b)), cmp.Compare(a.number, b.number))
	})
}

// digest identifies a sorted file by what it says, however it was saved.
func (f *file) digest() string {
	hash := sha256.New()
	buffer := binary.AppendVarint(nil, int64(f.commission))
	for _, p := range f.lines {
		hash.Write(buffer)
		buffer = binary.AppendVarint(buffer[:0], int64(p.cents[f.mark]))
		buffer = binary.AppendUvarint(buffer, uint64(p.size))
		buffer = append(buffer, f.reference(p)...)
	}
	hash.Write(buffer)
	return string(hash.Sum(nil))
}

// chunkSize is the lines that one record holds and one commit matches.
const chunkSize = 100

// chunks yields the lines of a sorted file, numbered from 0. A reference's lines
// stay in one chunk unless there are more than chunkSize of them.
func (f *file) chunks() iter.Seq2[int, []line] {
	return func(yield func(int, []line) bool) {
		var chunk []line
		number, paid := 0, false
		for i, p := range f.lines {
			same := i > 0 && bytes.Equal(f.reference(p), f.reference(f.lines[i-1]))
			if len(chunk) >= chunkSize && !same || len(chunk) == 2*chunkSize {
				if !yield(number, chunk) {
					return
				}
				number, chunk = number+1, nil
			}
			l := line{
				Number: int(p.number), Reference: string(f.reference(p)), Cents: int64(p.cents[f.mark]),
				Date: time.Unix(p.unix, 0).UTC(), Repeat: same && paid,
			}
			chunk, paid = append(chunk, l), l.Repeat || l.Cents >= 0
		}
		if len(chunk) > 0 {
			yield(number, chunk)
		}
	}
}
