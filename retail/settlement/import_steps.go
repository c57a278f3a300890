package settlement

import (
	"cmp"
	"context"
	"sync"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/write"
)

const (
	// A large file is matched in rounds of chunks, by several goroutines, so that
	// some read while others commit.
	chunksPerRound = 64
	matchers       = 4
)

// progress is how far one chunk has been matched, and what that found. It is the
// chunk's guard, so chunks are matched side by side, and each line once.
type progress struct {
	ID      string            `json:"id"`
	Lines   int               `json:"lines"`
	Done    bool              `json:"done,omitempty"`
	Matched int               `json:"matched,omitempty"`
	Breaks  map[BreakKind]int `json:"breaks"`
}

func (p *progress) Place() kernel.Place {
	return kernel.Place{Kind: kernel.KindSettlementLines, ID: p.ID}
}

func loadProgress(u *write.Unit, r *record, number int) (*progress, error) {
	id := chunkID(r.ID, number) + ".progress"
	p, err := write.Find[progress](u, id)
	if p == nil {
		p = &progress{ID: id, Breaks: map[BreakKind]int{}}
	}
	return p, err
}

// match takes a settlement whose lines are stored to the end of its import.
func (s *Service) match(ctx context.Context, r *record, audit onramp.Audit) (_ *record, err error) {
	for err == nil && r.Status == StatusMatching {
		if r.Chunks-r.Done > matchers && !kernel.Joined(ctx) {
			if err := s.matchRound(ctx, r); err != nil {
				return nil, err
			}
		}
		r, err = s.update(ctx, r.ID, func(u *write.Unit, r *record) error {
			if r.Status == StatusMatching {
				r.ResumeAt = u.Now.Add(takeOver)
			}
			return s.advance(u, r, audit)
		})
	}
	return r, err
}

func (s *Service) matchRound(ctx context.Context, r *record) error {
	var running sync.WaitGroup
	errs := make([]error, matchers)
	for i := range matchers {
		running.Go(func() {
			for number := r.Done + i; number < min(r.Done+chunksPerRound, r.Chunks) && errs[i] == nil; {
				var done bool
				done, errs[i] = write.Update(ctx, s.core, "settlement.Import", func(u *write.Unit) (bool, error) { return s.matchChunk(u, r, number) })
				if done {
					number += matchers
				}
			}
		})
	}
	running.Wait()
	return cmp.Or(errs...)
}

// matchChunk matches as many of a chunk's lines as one commit holds. It leaves r as it is.
func (s *Service) matchChunk(u *write.Unit, r *record, number int) (done bool, err error) {
	p, err := loadProgress(u, r, number)
	if err != nil || p.Done {
		return true, err
	}
	c, err := write.Follow[chunk](u, chunkID(r.ID, number)) // if a withdrawal has just deleted it, the unit runs again
	if err != nil {
		return false, err
	}
	counts := *r
	counts.Matched, counts.Breaks = p.Matched, p.Breaks
	m := s.matcherOf(u, &counts)
	lines, err := m.eachReference(c.Lines[p.Lines:], m.add)
	p.Lines, p.Matched = p.Lines+lines, counts.Matched
	p.Done = p.Lines == len(c.Lines)
	u.Put(p)
	return p.Done, err
}

// resume is the worker's step for an import or a withdrawal that has stood still.
func (s *Service) resume(u *write.Unit, r *record) error {
	if r.ResumeAt.After(u.Now) { // a fast clock set it
		r.ResumeAt = u.Now
	}
	switch r.Status {
	case StatusStoring: // only the file has the missing lines, so a person must bring it
		r.ResumeAt = time.Time{}
		u.Emit(r, write.Change{Name: onramp.EventSettlementStalled, Data: r.view()})
		return nil
	case StatusWithdrawn:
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
	if r.Done < r.Chunks {
		_, err := s.matchChunk(u, r, r.Done)
		return cmp.Or(err, addUpChunks(u, r))
	}
	if err := s.matcherOf(u, r).checkDeposits(); err != nil || r.Cursor != "" {
		return err
	}
	if err := s.machine.Apply(r.ID, &r.Status, actionFinish); err != nil {
		return err
	}
	r.ResumeAt = time.Time{}
	u.Emit(r, write.Change{Name: onramp.EventSettlementImported, Audit: audit, Data: r.view()})
	return nil
}

// addUpChunks counts in the next chunks that are done.
func addUpChunks(u *write.Unit, r *record) error {
	for end := min(r.Done+chunksPerRound, r.Chunks); r.Done < end; r.Done++ {
		p, err := loadProgress(u, r, r.Done)
		if err != nil || !p.Done {
			return err
		}
		r.Matched += p.Matched
		for kind, count := range p.Breaks {
			r.Breaks[kind] += count
		}
	}
	return nil
}
