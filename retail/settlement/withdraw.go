package settlement

import (
	"context"
	"slices"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/books"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/store"
)

// withdrawSteps is how many commits Withdraw makes before it leaves the rest to the worker.
const withdrawSteps = 40

// Withdraw takes back a file that should not have been imported. That frees its
// matches, closes its breaks, reopens the breaks that it closed, matches again the
// lines that it made duplicates, and reinstates the cash that it reversed.
//
// A paid settlement needs the override, and its postings are reversed. For a file
// of more than about 5,000 lines, the worker finishes after Withdraw has returned.
func (s *Service) Withdraw(ctx context.Context, id string, audit onramp.Audit) (Settlement, error) {
	withdrawn, lacking, err := s.beginWithdrawal(ctx, id, audit)
	if lacking != nil {
		if err = s.restoreByGuess(ctx, lacking); err == nil {
			withdrawn, _, err = s.beginWithdrawal(ctx, id, audit)
		}
	}
	for step := 1; err == nil && step <= withdrawSteps; step++ {
		r, stepErr := s.update(ctx, id, func(u *write.Unit, r *record) error {
			if step == withdrawSteps && !r.ResumeAt.IsZero() {
				r.ResumeAt = u.Now
			}
			return s.undo(u, r)
		})
		if stepErr != nil || r.ResumeAt.IsZero() { // after an error the worker goes on
			break
		}
	}
	return withdrawn, err
}

// beginWithdrawal also returns the settlement if it is refused only for lack of its lines.
func (s *Service) beginWithdrawal(ctx context.Context, id string, audit onramp.Audit) (withdrawn Settlement, lacking *record, err error) {
	withdrawn, err = s.settlements.Operate(ctx, "settlement.Withdraw", id, actionWithdraw, audit, func(u *write.Unit, r *record) error {
		if lacking = nil; r.Paid != nil {
			if err := check.Override(audit, "the settlement has been paid, and withdrawing it reverses the payment in the books"); err != nil {
				return err
			}
		}
		if r.lacksLines() {
			lacking = r
			return s.machine.Refuse(r.ID, r.Status, actionWithdraw, "its lines were not kept: import the same file for the same period again, and then withdraw it")
		}
		r.WithdrawnAt, r.ResumeAt, r.Done, r.Line, r.Cursor = u.Now, u.Now.Add(takeOver), 0, 0, ""
		err := s.machine.Apply(r.ID, &r.Status, actionWithdraw)
		u.Emit(r, write.Change{Name: onramp.EventSettlementWithdrawn, Audit: audit, Data: r.view()})
		return err
	})
	return withdrawn, lacking, err
}

// undo does one commit's worth of a withdrawal: a chunk of lines, and once those
// are done, a batch of the settlement's breaks.
func (s *Service) undo(u *write.Unit, r *record) error {
	if r.ResumeAt.IsZero() {
		return nil
	}
	u.Put(r)
	if err := guardPeriods(u, r.Network); err != nil {
		return err
	}
	m := s.matcherOf(u, r)
	m.expecting = (&periods{u: u, network: r.Network}).expecting
	if r.Done == r.Chunks {
		return m.removeBreaks()
	}
	c, err := write.Find[chunk](u, chunkID(r.ID, r.Done))
	if c == nil {
		r.Done++
		return err
	}
	p, err := loadProgress(u, r, r.Done)
	if err != nil {
		return err
	}
	p.Done = true // which stops an import that is still running
	u.Put(p)
	done, err := m.eachReference(c.Lines[r.Line:], func(lines []line) error { return m.remove(lines[0].Reference, lines) })
	if r.Line += done; r.Line == len(c.Lines) {
		r.Done, r.Line = r.Done+1, 0
		u.Delete(c)
	}
	return err
}

func (m *matcher) removeBreaks() error {
	r := m.settlement
	breaks, last, err := write.ScanAll[breakRecord](m.u, store.Query{Owner: r.ID, Before: r.Cursor, Limit: chunkSize})
	if err != nil {
		return err
	}
	for _, b := range breaks {
		if m.writes >= stepWrites {
			return nil
		}
		if r.Cursor = b.ID; b.Reference != "" && b.Resolution != ResolvedByWithdrawal {
			if err := m.remove(b.Reference, nil); err != nil {
				return err
			}
		}
		if b.Status == BreakOpen || b.adjustment() != nil {
			m.writes++
			if err := m.clear(b, ResolvedByWithdrawal); err != nil {
				return err
			}
		}
	}
	if last == "" {
		r.ResumeAt, r.Cursor = time.Time{}, ""
	}
	return nil
}

// remove takes all that the withdrawn settlement said out of a reference's listing.
// Lines are its own under that reference, and may be left out once their chunk is done.
func (m *matcher) remove(reference string, lines []line) error {
	l, err := loadListing(m.u, write.Find[listing], m.network, reference)
	if err == nil && m.settlement.Restored && len(lines) > 0 {
		err = m.relist(l, lines)
	}
	if err != nil {
		return err
	}
	var gone []*finding
	own := func(f *finding) bool {
		if f.Settlement == m.settlement.ID {
			gone = append(gone, f)
		}
		return f.Settlement == m.settlement.ID
	}
	reversed := l.reversed()
	l.Lines = slices.DeleteFunc(l.Lines, func(each *listed) bool { return own(&each.finding) })
	if l.Absences = slices.DeleteFunc(l.Absences, own); len(gone) == 0 {
		return nil
	}
	for _, f := range gone {
		if err := m.settle(f, "", ResolvedByWithdrawal, func(*breakRecord) {}); err != nil {
			return err
		}
	}
	return m.reconcile(l, reference, reversed)
}

// periods finds the settlement whose period has a deposit that a withdrawal frees.
type periods struct {
	u       *write.Unit
	network string
	// standing has the settlements that were imported after since, newest first.
	standing []*record
	since    time.Time
}

func (p *periods) expecting(l *listing, c books.Cash) (*record, error) {
	if slices.ContainsFunc(l.Absences, func(a *finding) bool { return a.Deposit == c.DepositID }) {
		return nil, nil
	}
	if p.since.IsZero() || c.ReceivedAt.Before(p.since) {
		p.standing, p.since = nil, c.ReceivedAt.Add(-24*time.Hour)
		query := store.Query{Owner: p.network, After: ids.Settlement.Floor(p.since), Limit: store.MaxWrites}
		for more := true; more; more = query.Before != "" {
			page, last, err := write.ScanAll[record](p.u, query)
			if err != nil {
				return nil, err
			}
			p.standing, query.Before = append(p.standing, page...), last
		}
	}
	for _, r := range p.standing {
		if r.Status != StatusWithdrawn && !r.ReversalsOnly && !c.ReceivedAt.Before(r.From) && c.ReceivedAt.Before(r.To) {
			return r, nil
		}
	}
	return nil, nil
}

// guardPeriods makes a step of a withdrawal conflict with the start of an import,
// which its list of the network's settlements could miss.
func guardPeriods(u *write.Unit, network string) error {
	guard := &fileClaim{ID: ids.Hash(network)}
	_, err := write.Find[fileClaim](u, guard.ID)
	u.Put(guard)
	return err
}
