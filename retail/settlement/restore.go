package settlement

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/books"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/store"
)

// A migrated settlement may have lost its lines. The listings then say which
// deposits were matched, but not by which settlement, so it cannot be withdrawn
// until it has them back. Its claim is a digest of the lines, and so proves any
// that are offered: by the file, or by a guess.

// maxGuessedLines bounds the time and the memory that a guess takes.
const maxGuessedLines = 100_000

func (r *record) lacksLines() bool { return r.LinesGone && !r.Restored && r.Matched > 0 }

// restore stores the lines of a file that holds r's claim, if r lacks them.
func (s *Service) restore(ctx context.Context, r *record, f *file) (err error) {
	if !r.lacksLines() {
		return nil
	}
	step := func(change func(*write.Unit, *record) error) error {
		_, err := s.update(ctx, r.ID, func(u *write.Unit, r *record) error {
			if !r.lacksLines() || r.Status != StatusImported && r.Status != StatusPaid {
				return nil
			}
			u.Put(r)
			return change(u, r)
		})
		return err
	}
	chunks := 0
	for number, lines := range f.chunks() {
		if chunks++; err == nil {
			err = step(func(u *write.Unit, r *record) error {
				_, err := write.Find[chunk](u, chunkID(r.ID, number))
				u.Put(&chunk{ID: chunkID(r.ID, number), Lines: lines})
				return err
			})
		}
	}
	if err != nil {
		return err
	}
	return step(func(_ *write.Unit, r *record) error {
		r.Restored, r.Chunks, r.Done = true, chunks, chunks
		return nil
	})
}

// restoreByGuess restores r if its file listed just its breaks and the matched cash of its period.
func (s *Service) restoreByGuess(ctx context.Context, r *record) error {
	if r.Lines > maxGuessedLines {
		return nil
	}
	lines, err := s.guessLines(ctx, r)
	if err != nil || len(lines) != r.Lines {
		return err
	}
	f := &file{network: r.Network, allHeld: &s.held, commission: micros(r.Commission.Shift(6).IntPart())}
	defer f.release()
	for _, each := range lines {
		if err := f.add(each); err != nil {
			return err
		}
	}
	if f.finish() != nil {
		return nil // no file may have these lines, so the guess is of no use
	}
	fileID, _ := claimIDs(r, f)
	holder, err := write.Read(ctx, s.core, func(u *write.Unit) (*record, error) { return claimed(u, fileID) })
	if holder == nil || holder.ID != r.ID {
		return err
	}
	return s.restore(ctx, r, f)
}

func (s *Service) guessLines(ctx context.Context, r *record) (lines []line, err error) {
	units := func(a onramp.Amount) int64 { return a.Shift(r.Currency.Decimals()).IntPart() }
	broken, missing := map[int]line{}, map[string]bool{}
	err = s.eachBatch(ctx, func(u *write.Unit, cursor string) (string, error) {
		breaks, next, err := write.ScanAll[breakRecord](u, store.Query{Owner: r.ID, Before: cursor, Limit: chunkSize})
		for _, b := range breaks {
			if b.Kind == BreakNotInFile {
				missing[b.DepositID] = true
			} else if b.Line > 0 {
				broken[b.Line] = line{Number: b.Line, Reference: b.Reference, Units: units(*b.FileAmount)}
			}
		}
		return next, err
	})
	matched := map[string]line{}
	if err == nil && len(broken) < r.Lines {
		err = s.eachBatch(ctx, func(u *write.Unit, cursor string) (string, error) {
			batch, next, err := s.tills.CashBetween(u, r.Network, r.From, r.To, cursor)
			for _, c := range batch {
				l, findErr := loadListing(u, write.Find[listing], r.Network, c.Reference)
				if err = cmp.Or(err, findErr); slices.Contains(l.Deposits, c.DepositID) && !missing[c.DepositID] && len(matched) <= r.Lines {
					matched[c.DepositID] = line{Reference: c.Reference, Units: units(c.Amount)}
				}
			}
			return next, err
		})
	}
	// The digest has a reference's lines in the file's order, which is most likely this one.
	return append(inOrder(matched), inOrder(broken)...), err
}

func inOrder[K cmp.Ordered](byKey map[K]line) (lines []line) {
	for _, key := range slices.Sorted(maps.Keys(byKey)) {
		lines = append(lines, byKey[key])
	}
	return lines
}

// eachBatch reads each batch in a unit of its own, until there is no next cursor.
func (s *Service) eachBatch(ctx context.Context, read func(u *write.Unit, cursor string) (string, error)) (err error) {
	for cursor, more := "", true; more && err == nil; more = cursor != "" {
		cursor, err = write.Read(ctx, s.core, func(u *write.Unit) (string, error) { return read(u, cursor) })
	}
	return err
}

// relist gives a listing the restored lines that it lacks, each in place of the
// deposit that it matched.
func (m *matcher) relist(l *listing, lines []line) error {
	cash, err := m.tills.CashUnder(m.u, m.network, lines[0].Reference)
	known := slices.Clone(l.Lines)
	for _, each := range lines {
		same := func(other *listed) bool { return other.Settlement == m.settlement.ID && other.Units == each.Units }
		matched := func(c books.Cash) bool {
			return slices.Contains(l.Deposits, c.DepositID) && each.agreesWith(m.currency)(c)
		}
		if at := slices.IndexFunc(known, same); at >= 0 {
			known = slices.Delete(known, at, at+1)
		} else if at := slices.IndexFunc(cash, matched); at >= 0 {
			l.Deposits = slices.DeleteFunc(l.Deposits, func(id string) bool { return id == cash[at].DepositID })
			l.Lines = append(l.Lines, &listed{finding{Settlement: m.settlement.ID}, each})
		}
	}
	return err
}
