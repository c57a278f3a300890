package settlement

import (
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/write"
)

// resume is the worker's step for an import or a withdrawal that has stood still.
func (s *Service) resume(u *write.Unit, r *record) error {
	if r.Status == StatusStoring { // only the file has the missing lines, so a person must bring it
		r.ResumeAt = time.Time{}
		u.Emit(r, write.Change{Name: onramp.EventSettlementStalled, Data: r.view()})
		return nil
	}
	if r.Status == StatusWithdrawn {
		return s.undo(u, r)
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
	m := s.matcherOf(u, r)
	if r.Done < r.Chunks {
		c, err := write.Follow[chunk](u, chunkID(r.ID, r.Done))
		if err != nil {
			return err
		}
		done, err := m.eachReference(c.Lines[r.Line:], m.add)
		r.advance(done, c)
		return err
	}
	if err := m.checkDeposits(); err != nil || r.Cursor != "" {
		return err
	}
	if err := s.machine.Apply(r.ID, &r.Status, actionFinish); err != nil {
		return err
	}
	r.ResumeAt = time.Time{}
	u.Emit(r, write.Change{Name: onramp.EventSettlementImported, Audit: audit, Data: r.view()})
	return nil
}
