package delivery

import (
	"context"

	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/store"
)

// Wake makes the next attempt for a record that is on its way due now.
func (s *Sender[P]) Wake(u *write.Unit, row P) {
	row.Delivery().Wakes++
	s.Proceed(u, row)
}

// waker is a Sender, whatever its type of record.
type waker interface {
	wakeByID(u *write.Unit, kind, id string, reopen bool) error
}

// Wake has the deliverer asked about a purchase or a payout at once. Reopen says
// that the deliverer has put an accepted delivery back to wait, so that it is screened
// again. A record that is unknown, or whose service this process lacks, is ignored.
func Wake(core *kernel.Core, u *write.Unit, id string, reopen bool) error {
	kind, _ := kernel.ResourceKind(id)
	for _, w := range kernel.Registered[waker](core) {
		if err := w.wakeByID(u, kind.Name, id, reopen); err != nil {
			return err
		}
	}
	return nil
}

func (s *Sender[P]) wakeByID(u *write.Unit, kind, id string, reopen bool) error {
	if kind != s.kind {
		return nil
	}
	row, found, err := s.find(u, id)
	if !found {
		return err
	}
	state := row.Delivery()
	if reopen && state.InDoubt() {
		state.Accepted, state.Wakes = false, state.Wakes+1
		u.Put(row)
	}
	if row.Sending() && state.Asked {
		s.Wake(u, row)
	}
	return nil
}

// wakeAll cuts short the wait of every delivery that is between two attempts. If it
// fails, they are still tried within ten minutes.
func (s *Sender[P]) wakeAll(ctx context.Context, scan func(*write.Unit, store.Query) ([]P, string, error)) {
	for query := (store.Query{Statuses: []string{s.flow.Status}, Limit: 100}); ; {
		last, err := write.Update(ctx, s.core, s.kind+".resume", func(u *write.Unit) (string, error) {
			rows, last, err := scan(u, query)
			for _, row := range rows {
				if row.Delivery().Retry.At.After(u.Now) {
					s.Wake(u, row)
				}
			}
			return last, err
		})
		if err != nil {
			s.core.Log().WarnContext(ctx, "waiting deliveries keep their next attempt", "error", err)
		}
		if query.Before = last; last == "" {
			return
		}
	}
}
