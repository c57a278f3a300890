package cardorder

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/store"
)

const (
	scanEvery = time.Minute
	// stalledAfter is how long a scan may fail before it shows in the backlog.
	stalledAfter = time.Hour
)

// scanPosition is how far the transfers to one recipient have been read. It is
// due only when a process that scans has asked for a scan, so a host that turns
// scanning off, or changes its recipient, leaves no work overdue.
type scanPosition struct {
	ID string `json:"id"`
	// Next is the first block to read, and is zero until the chain has answered.
	Next uint64 `json:"next"`
	// Lowest is the lowest [Config.ScanFrom] so far.
	Lowest  uint64      `json:"lowest,omitempty"`
	Retry   write.Retry `json:"retry,omitzero"`
	Stalled bool        `json:"stalled,omitempty"`
}

func (p *scanPosition) Place() kernel.Place {
	return kernel.Place{Kind: kernel.KindScan, ID: p.ID, Due: p.Retry.At}
}

func (p *scanPosition) Queues() []onramp.Queue {
	if p.Stalled {
		return []onramp.Queue{onramp.QueueStalledScans}
	}
	return nil
}

// startScanning adds the scan to the worker.
func (s *Service) startScanning(scanner Scanner) {
	id := fmt.Sprintf("%d:%s", s.config.Terms.ChainID, lowerAddress(s.config.Terms.Recipient))
	var asked atomic.Pointer[time.Time]
	kernel.Register(s.core, kernel.Chore(func(ctx context.Context) error {
		now := s.core.Now()
		if last := asked.Load(); last != nil && now.Sub(*last).Abs() < scanEvery {
			return nil
		}
		err := s.askForScan(ctx, id)
		if err == nil {
			asked.Store(&now)
		}
		return err
	}))
	lane := kernel.Lane{Leased: true, Declines: func(r store.Record) bool { return r.ID != id }}
	write.Work[scanPosition](s.core, lane, func(ctx context.Context, job *write.Job[*scanPosition]) error {
		return s.scan(ctx, scanner, job)
	})
	write.QueueByMark(s.core, onramp.QueueStalledScans)
}

func (s *Service) askForScan(ctx context.Context, id string) error {
	_, err := write.Update(ctx, s.core, "cardorder.scan", func(u *write.Unit) (struct{}, error) {
		p, err := write.Find[scanPosition](u, id)
		p = cmp.Or(p, &scanPosition{ID: id})
		if from := s.config.ScanFrom; from > 0 && (p.Lowest == 0 || from < p.Lowest) {
			p.Lowest, p.Next = from, min(from, cmp.Or(p.Next, from))
			u.Put(p)
		}
		if p.Retry.At.IsZero() {
			p.Retry.At = u.Now
			u.Put(p)
		}
		return struct{}{}, err
	})
	return err
}

// scan reads one range of blocks. It records each transaction before it moves
// the position, so a crash only makes it read the range again.
func (s *Service) scan(ctx context.Context, scanner Scanner, job *write.Job[*scanPosition]) error {
	terms, from, began := s.config.Terms, job.Row.Next, s.core.Now()
	request := ScanRequest{
		ChainID: terms.ChainID, Recipient: terms.Recipient, Tokens: slices.Clone(terms.Tokens), Minimum: dust(),
		From: from, Until: began.Add(-confirmGrace),
	}
	if since := job.Row.Retry.Since; from == 0 && !since.IsZero() {
		request.Delay = max(began.Sub(since), 0)
	}
	result, failure := write.Call(ctx, s.core, "Scanner.Scan", func(ctx context.Context) (ScanResult, error) {
		result, err := scanner.Scan(ctx, request)
		return result, cmp.Or(err, result.check(from))
	})
	next := result.Next
	for _, found := range result.Transactions {
		if found.MinedAt.After(request.Until) { // most likely an ordinary payment, about to be confirmed
			next = min(next, found.Block)
		} else if err := s.enterScanned(ctx, found); err != nil {
			failure = err // whatever holds the position back must show as a stall
		}
	}
	write.LogRetry(ctx, s.core, job.Row.ID, failure)
	return job.Commit(ctx, "cardorder.scan", func(u *write.Unit, p *scanPosition) error {
		switch {
		case p.Next != from: // another process has moved it
			return nil
		case failure != nil:
			p.Retry.Schedule(p.ID, began, u.Now)
			p.Stalled = u.Now.Sub(p.Retry.Since) >= stalledAfter
		case result.More && next == result.Next && next > from,
			u.Now.Sub(began) >= scanEvery: // the next scan was asked for meanwhile
			p.Next, p.Retry, p.Stalled = next, write.Retry{At: u.Now}, false
		default:
			p.Next, p.Retry, p.Stalled = next, write.Retry{}, false
		}
		u.Put(p)
		return nil
	})
}
