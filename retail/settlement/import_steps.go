package settlement

import (
	"context"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/write"
)

// resume is the worker's step for an import that has stood still.
func (s *Service) resume(u *write.Unit, r *record) error {
	if r.Status == StatusStoring { // only the file has the missing lines, so a person must bring it
		r.ResumeAt = time.Time{}
		u.Emit(r, write.Change{Name: onramp.EventSettlementStalled, Data: r.view()})
		return nil
	}
	return s.advance(u, r, onramp.Audit{Actor: r.Actor})
}

// advance does one commit's worth of matching: a chunk of lines, and once those
// are done, a batch of the period's deposits.
func (s *Service) advance(u *write.Unit, r *record, audit onramp.Audit) error {
	if r.Status != StatusMatching {
		return nil
	}
	u.Put(r)
	m := &matcher{Service: s, u: u, network: r.Network, settlement: r}
	if r.Done < r.Chunks {
		c, err := write.Follow[chunk](u, chunkID(r.ID, r.Done))
		if err != nil {
			return err
		}
		r.Done++
		u.Delete(c)
		return m.lines(c.Lines)
	}
	if err := m.deposits(); err != nil || r.Cursor != "" {
		return err
	}
	if err := s.machine.Apply(r.ID, &r.Status, actionFinish); err != nil {
		return err
	}
	u.Emit(r, write.Change{Name: onramp.EventSettlementImported, Audit: audit, Data: r.view()})
	return nil
}

// rehearse is a dry run: the same matching, in units that are never committed.
func (s *Service) rehearse(ctx context.Context, claimID string, r *record, f *file) (ImportResult, error) {
	known, err := write.Read(ctx, s.core, func(u *write.Unit) (*record, error) {
		r.Status, r.CreatedAt = StatusImported, u.Now
		return claimed(u, claimID)
	})
	if err != nil {
		return ImportResult{}, err
	} else if known != nil && known.Status != StatusStoring {
		return ImportResult{Settlement: known.view(), Preview: []Break{}}, nil
	}
	dry := newRehearsal()
	step := func(do func(*matcher) error) error {
		_, err := write.Read(ctx, s.core, func(u *write.Unit) (*record, error) {
			return r, do(&matcher{Service: s, u: u, network: r.Network, settlement: r, dry: dry})
		})
		return err
	}
	for _, lines := range f.chunks() {
		if err := step(func(m *matcher) error { return m.lines(lines) }); err != nil {
			return ImportResult{}, err
		}
	}
	for more := true; more; more = r.Cursor != "" {
		if err := step((*matcher).deposits); err != nil {
			return ImportResult{}, err
		}
	}
	return ImportResult{Settlement: r.view(), Preview: dry.preview}, nil
}
