package cardorder

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/eth"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/store"
)

const (
	scanEvery = time.Minute
	// stalledAfter is how long a scan may fail before it shows in the backlog.
	stalledAfter = time.Hour
	// rescanAfter is when blocks are read a second time. Nodes have answered "no
	// logs" for blocks that held some, and have put that right later.
	rescanAfter = 3 * time.Hour
	// maxRescans bounds the ranges that wait for their second reading.
	maxRescans = 24
	// inheritedBefore is how much older than the first scan a transfer must be to
	// count as money that the host dealt with before the library did.
	inheritedBefore = 24 * time.Hour
)

// scanPosition is how far the transfers of one asset to one recipient have been
// read. It is due only when a process that scans has asked for a scan, so a host
// that turns scanning off leaves no work overdue.
type scanPosition struct {
	ID string `json:"id"`
	// Terms say what to look for. The position is scanned until KeepUntil, since
	// open orders are still paid under terms that the host has changed.
	Terms     paymentTerms `json:"terms,omitzero"`
	KeepUntil time.Time    `json:"keepUntil,omitzero"`
	StartedAt time.Time    `json:"startedAt,omitzero"`
	// Next is the first block to read, and is zero until the chain has answered.
	Next uint64 `json:"next"`
	// Lowest is the lowest [Config.ScanFrom] so far.
	Lowest uint64 `json:"lowest,omitempty"`
	// Rescans are the blocks that have been read only once, in the order of reading.
	Rescans []blockRange `json:"rescans,omitempty"`
	Retry   write.Retry  `json:"retry,omitzero"`
	Stalled bool         `json:"stalled,omitempty"`
}

// blockRange is the blocks from From to just before Next.
type blockRange struct {
	From   uint64    `json:"from"`
	Next   uint64    `json:"next"`
	ReadAt time.Time `json:"readAt"`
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

func (t paymentTerms) scanID() string {
	return fmt.Sprintf("%d:%s:%s", t.ChainID, lowerAddress(t.Recipient), t.Asset)
}

// startScanning adds the scan to the worker.
func (s *Service) startScanning(scanner Scanner) {
	var asked atomic.Pointer[time.Time]
	kernel.Register(s.core, kernel.Chore(func(ctx context.Context) error {
		now := s.core.Now()
		if last := asked.Load(); last != nil && now.Sub(*last).Abs() < scanEvery {
			return nil
		}
		_, err := write.Update(ctx, s.core, "cardorder.scan", func(u *write.Unit) (struct{}, error) { return struct{}{}, s.askForScans(u) })
		if err == nil {
			asked.Store(&now)
		}
		return err
	}))
	otherChain := func(p *scanPosition) bool { return p.Terms.ChainID != s.config.Terms.ChainID }
	write.Work(s.core, kernel.Lane{Leased: true, Declines: write.Declining(otherChain)}, func(ctx context.Context, job *write.Job[*scanPosition]) error {
		return s.scan(ctx, scanner, job)
	})
	write.QueueByMark(s.core, onramp.QueueStalledScans)
}

// askForScans makes today's position due, and any other that is still kept.
func (s *Service) askForScans(u *write.Unit) error {
	const maxPositions = 100
	positions, _, err := write.Scan[scanPosition](u, store.Query{Limit: maxPositions})
	if err != nil {
		return err
	}
	terms := s.config.Terms.forCard(false)
	today, err := write.Find[scanPosition](u, terms.scanID())
	if today == nil {
		today = &scanPosition{ID: terms.scanID()}
		positions = append(positions, today)
	}
	today.Terms, today.KeepUntil, today.StartedAt = terms, u.Now.Add(s.config.AbandonAfter+longestWatch), cmp.Or(today.StartedAt, u.Now)
	if from := s.config.ScanFrom; from > 0 && (today.Lowest == 0 || from < today.Lowest) {
		today.Lowest, today.Next = from, min(from, cmp.Or(today.Next, from))
		u.Put(today)
	}
	for _, p := range positions {
		if p.Retry.At.IsZero() && p.Terms.ChainID == terms.ChainID && u.Now.Before(p.KeepUntil) {
			p.Retry.At = u.Now
			u.Put(p)
		}
	}
	return err
}

// scan reads one range of new blocks, and one that is due for its second reading.
// It records each transaction before it moves the position, so a crash only makes
// it read the range again.
func (s *Service) scan(ctx context.Context, scanner Scanner, job *write.Job[*scanPosition]) error {
	began, from := s.core.Now(), job.Row.Next
	next, more, failure := s.readBlocks(ctx, scanner, job.Row, from)
	rescan, reread := job.Row.dueRescan(began), uint64(0)
	if failure == nil && rescan != nil {
		reread, _, failure = s.readBlocks(ctx, scanner, job.Row, rescan.From)
	}
	write.LogRetry(ctx, s.core, job.Row.ID, failure)
	return job.Commit(ctx, "cardorder.scan", func(u *write.Unit, p *scanPosition) error {
		if p.Next != from { // another process has moved it
			return nil
		}
		p.advance(next, u.Now)
		if rescan != nil && reread > rescan.From {
			p.rescanned(rescan.From, reread)
			more = more || p.dueRescan(u.Now) != nil
		}
		switch {
		case failure != nil:
			p.Retry.Schedule(p.ID, began, u.Now)
			p.Stalled = u.Now.Sub(p.Retry.Since) >= stalledAfter
		case more, u.Now.Sub(began) >= scanEvery: // the next scan was asked for meanwhile
			p.Retry, p.Stalled = write.Retry{At: u.Now}, false
		default:
			p.Retry, p.Stalled = write.Retry{}, false
		}
		u.Put(p)
		return nil
	})
}

// readBlocks records the payments of one range. It returns the first block that is
// left, which is from after an error, and whether that can be read at once.
func (s *Service) readBlocks(ctx context.Context, scanner Scanner, p *scanPosition, from uint64) (next uint64, more bool, err error) {
	now := s.core.Now()
	request := ScanRequest{ChainID: p.Terms.ChainID, Recipient: p.Terms.Recipient, Minimum: dust(), From: from, Until: now.Add(-confirmGrace)}
	for _, token := range p.Terms.Tokens {
		request.Tokens = append(request.Tokens, Token(token))
	}
	if from == 0 { // an earlier try may have failed, or died with its process
		request.Delay = max(now.Sub(cmp.Or(p.StartedAt, p.Retry.Since, now)).Truncate(time.Second), 0)
	}
	result, err := write.Call(ctx, s.core, "Scanner.Scan", func(ctx context.Context) (ScanResult, error) {
		result, err := scanner.Scan(ctx, request)
		return result, cmp.Or(err, result.check(from))
	})
	next = result.Next
	for _, found := range result.Transactions {
		if found.MinedAt.After(request.Until) { // most likely an ordinary payment, about to be confirmed
			next = min(next, found.Block)
		} else if failure := s.recordScanned(ctx, p, found); failure != nil {
			err = failure // whatever holds the position back must show as a stall
		}
	}
	if err != nil {
		return from, false, err
	}
	return next, result.More && next == result.Next && next > from, nil
}

// advance moves the position, and notes the blocks for their second reading. Those
// that were read within one hour share a range.
func (p *scanPosition) advance(next uint64, now time.Time) {
	read, last := blockRange{From: p.Next, Next: next, ReadAt: now}, len(p.Rescans)-1
	switch p.Next = next; {
	case read.From == 0 || read.From == read.Next:
	case last+1 >= maxRescans, last >= 0 && p.Rescans[last].Next == read.From && p.Rescans[last].ReadAt.Truncate(time.Hour).Equal(now.Truncate(time.Hour)):
		p.Rescans[last] = blockRange{From: min(p.Rescans[last].From, read.From), Next: max(p.Rescans[last].Next, next), ReadAt: now}
	default:
		p.Rescans = append(p.Rescans, read)
	}
}

// dueRescan returns a copy of the first range that is due for its second reading,
// or nil. A range that a fast clock has dated far ahead is due too.
func (p *scanPosition) dueRescan(now time.Time) *blockRange {
	for _, r := range p.Rescans {
		if now.Sub(r.ReadAt).Abs() >= rescanAfter {
			return &r
		}
	}
	return nil
}

// rescanned takes the blocks before next off the range that starts at from. Later
// ranges stay whole, even if the scanner read into them: their time has not come.
func (p *scanPosition) rescanned(from, next uint64) {
	if i := slices.IndexFunc(p.Rescans, func(r blockRange) bool { return r.From == from }); i >= 0 {
		p.Rescans[i].From = next
	}
	p.Rescans = slices.DeleteFunc(p.Rescans, func(r blockRange) bool { return r.From >= r.Next })
}

// recordScanned records the payments of a transaction that the scan found.
func (s *Service) recordScanned(ctx context.Context, p *scanPosition, found ScannedTransaction) error {
	hash, _ := eth.Hash(found.Hash) // ScanResult.check has accepted it
	credits := p.Terms.credits(found.Transfers)
	inherited := p.Lowest > 0 && p.StartedAt.Sub(found.MinedAt) > inheritedBefore
	for {
		more, err := write.Update(ctx, s.core, "cardorder.scan", func(u *write.Unit) (bool, error) {
			g, err := guardOf(u, hash)
			if err != nil {
				return false, err
			}
			if err := s.identifySender(u, g, found.Transfers); err != nil {
				return false, err
			}
			if left, err := s.leaveToWatch(u, g, p.Terms); left || err != nil {
				return false, err
			}
			return s.recordUnclaimed(u, g, p.Terms, credits, inherited)
		})
		if !more {
			return err
		}
	}
}

// leaveToWatch wakes the watch of the order that has a hash, since the watch knows
// whose money that is. It reports whether the watch can read the transaction: a
// node may serve logs for which it has no receipt.
func (s *Service) leaveToWatch(u *write.Unit, g *hashGuard, terms paymentTerms) (bool, error) {
	r, err := holderOf(u, g.Hash)
	if r == nil || len(g.Payments) > 0 || r.Terms.scanID() != terms.scanID() {
		return false, err
	}
	w, err := watchOf(u, r)
	if err != nil {
		return false, err
	}
	if !w.open() || w.Waited > 0 || w.Displaced { // it has given up, or may be about to
		w.restart(u, u.Now)
	}
	receipt, err := s.receiptOf(u, r, r.Hash)
	write.LogRetry(u.Context(), s.core, r.ID, err)
	return receipt != nil && receipt.Final, nil
}
