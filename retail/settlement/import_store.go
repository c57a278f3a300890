package settlement

import (
	"cmp"
	"context"
	"time"

	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/write"
)

const (
	// chunksPerCommit is how many chunks one commit stores.
	chunksPerCommit = 40
	// takeOver is how long an import may stand still before the worker goes on with it.
	takeOver = time.Minute
)

// store claims a file and stores its lines. The first commit holds 10,000
// lines, so only a larger file can be left half stored.
func (s *Service) store(ctx context.Context, draft *record, f *file) (r *record, created bool, err error) {
	var batch [][]line
	commit := func(first int, last bool) error {
		var fresh bool
		begun := r
		r, err = write.Update(ctx, s.core, "settlement.Import", func(u *write.Unit) (r *record, err error) {
			if begun == nil {
				r, fresh, err = s.claim(u, *draft, f)
			} else {
				r, err = write.Follow[record](u, begun.ID)
			}
			if err != nil {
				return nil, err
			}
			return r, s.addChunks(u, r, first, batch, last)
		})
		created = created || fresh
		return err
	}
	first := 0
	for number, lines := range f.chunks() {
		if len(batch) == chunksPerCommit {
			if err := commit(first, false); err != nil || r.Status != StatusStoring {
				return r, created, err
			}
			first, batch = number, nil
		}
		batch = append(batch, lines)
	}
	err = commit(first, true)
	return r, created, err
}

// claim returns the settlement that holds a file's claim, or else a new one.
func (s *Service) claim(u *write.Unit, draft record, f *file) (r *record, fresh bool, err error) {
	if r, err = importedBefore(u, &draft, f); err != nil || r != nil {
		return r, false, err
	}
	draft.ID, draft.CreatedAt = u.NewID(ids.Settlement), u.Now
	fileID, linesID := claimIDs(&draft, f)
	u.Put(&fileClaim{ID: fileID, SettlementID: draft.ID})
	u.Put(&fileClaim{ID: linesID, SettlementID: draft.ID})
	u.Put(&draft)
	return &draft, true, cmp.Or(guardPeriods(u, draft.Network), s.machine.Apply(draft.ID, &draft.Status, actionStore))
}

// claimIDs identify a file for its period, and its lines for any period.
func claimIDs(draft *record, f *file) (fileID, linesID string) {
	return ids.Hash(draft.Network, draft.From.Format(time.RFC3339Nano), draft.To.Format(time.RFC3339Nano), f.digest),
		ids.Hash(draft.Network, "lines", f.linesDigest)
}

// importedBefore returns the settlement that the same file made, or nil. It
// refuses the same lines as another settlement, which could be paid twice.
func importedBefore(u *write.Unit, draft *record, f *file) (*record, error) {
	fileID, linesID := claimIDs(draft, f)
	if r, err := claimed(u, fileID); err != nil || r != nil {
		return r, err
	}
	other, err := claimed(u, linesID)
	if other == nil || f.lines == 0 {
		return nil, err
	}
	return nil, check.Invalid("file", "has the same lines as settlement %s, from %s to %s: withdraw that one if its period or its commission is wrong",
		other.ID, other.From.Format(time.RFC3339), other.To.Format(time.RFC3339))
}

// claimed returns the settlement that holds a claim, unless it has been withdrawn.
func claimed(u *write.Unit, claimID string) (*record, error) {
	claim, err := write.Find[fileClaim](u, claimID)
	if claim == nil {
		return nil, err
	}
	r, err := write.Follow[record](u, claim.SettlementID)
	if err != nil || r.Status == StatusWithdrawn {
		return nil, err
	}
	return r, nil
}

// addChunks stores the chunks, numbered from first, that no earlier import has.
func (s *Service) addChunks(u *write.Unit, r *record, first int, chunks [][]line, last bool) error {
	if r.Status != StatusStoring {
		u.Pin(r) // so that the answer to a repeat is as durable as the first
		return nil
	}
	for ; r.Chunks < first+len(chunks); r.Chunks++ {
		if _, err := write.FindRare[chunk](u, chunkID(r.ID, r.Chunks)); err != nil {
			return err
		}
		u.Put(&chunk{ID: chunkID(r.ID, r.Chunks), Lines: chunks[r.Chunks-first]})
		r.ResumeAt = u.Now.Add(takeOver)
		u.Put(r)
	}
	if !last {
		return nil
	}
	r.ResumeAt = u.Now.Add(takeOver)
	u.Put(r)
	return s.machine.Apply(r.ID, &r.Status, actionMatch)
}
