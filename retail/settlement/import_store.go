package settlement

import (
	"context"
	"time"

	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/write"
)

const (
	// chunksPerCommit is how many chunks one commit stores.
	chunksPerCommit = 100
	// takeOver is how long an import may stand still before the worker goes on with it.
	takeOver = time.Minute
)

// store claims a file and stores its lines. The first commit holds 10,000
// lines, so only a larger file can be left half stored.
func (s *Service) store(ctx context.Context, claimID string, draft *record, f *file) (r *record, created bool, err error) {
	var batch [][]line
	commit := func(first int, last bool) error {
		var fresh bool
		r, err = write.Update(ctx, s.core, "settlement.Import", func(u *write.Unit) (r *record, err error) {
			if r, fresh, err = s.claim(u, claimID, *draft); err != nil {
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
func (s *Service) claim(u *write.Unit, claimID string, draft record) (r *record, fresh bool, err error) {
	if r, err = claimed(u, claimID); err != nil || r != nil {
		return r, false, err
	}
	draft.ID, draft.CreatedAt = u.NewID(ids.Settlement), u.Now
	u.Put(&fileClaim{ID: claimID, SettlementID: draft.ID})
	u.Put(&draft)
	return &draft, true, s.machine.Apply(draft.ID, &draft.Status, actionStore)
}

func claimed(u *write.Unit, claimID string) (*record, error) {
	claim, err := write.Find[fileClaim](u, claimID)
	if claim == nil {
		return nil, err
	}
	return write.Follow[record](u, claim.SettlementID)
}

// addChunks stores the chunks, numbered from first, that no earlier import has.
func (s *Service) addChunks(u *write.Unit, r *record, first int, chunks [][]line, last bool) error {
	if r.Status != StatusStoring {
		u.Pin(r) // so that the answer to a repeat is as durable as the first
		return nil
	}
	for ; r.Chunks < first+len(chunks); r.Chunks++ {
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
