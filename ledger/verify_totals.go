package ledger

import (
	"time"

	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/store"
)

const day = 24 * 60 * 60 * 1000 // in milliseconds

// bookings explains each booked entry, and checks each day that has one.
func (v *verifier) bookings() error {
	latest, err := latestInstant(v.u)
	if err != nil {
		return err
	}
	var (
		start   position
		end     = endOf(latest)
		current = int64(-1)
		failure error
	)
	checkThrough := func(to position) {
		if failure == nil {
			failure, start = v.period(start, to), to
		}
	}
	err = v.eachBooking(v.u, Account{}, position{}, end, func(b *booking) bool {
		booked := b.At.UnixMilli() / day
		if current >= 0 && booked > current {
			checkThrough(position{ms: (current + 1) * day})
		}
		if current = booked; failure == nil {
			failure = v.explain(b)
		}
		return failure == nil
	})
	if err != nil {
		return err
	}
	checkThrough(end)
	return failure
}

// period checks that the stored balances change over a period by the sum of its
// postings. An entry that is booked between the reads looks like a difference,
// so one counts only if the books stood still, or if it shows every time.
func (v *verifier) period(from, to position) error {
	differences, _, err := steadily(v.u.Context(), v.Service, func(u *write.Unit) ([]Balance, bool, error) {
		differences, err := v.excess(u, from, to)
		return differences, len(differences) == 0, err
	})
	if err != nil {
		return err
	}
	for _, d := range differences {
		v.found(DifferenceBalance, "", "", "by %s, the stored %s of %s exceed its postings by %s in debits and %s in credits",
			time.UnixMilli(to.ms-1).UTC().Format(instant), d.Asset, d.Account, d.Debits, d.Credits)
	}
	return nil
}

// excess returns the holdings whose totals grew by other than their postings.
func (v *verifier) excess(u *write.Unit, from, to position) ([]Balance, error) {
	expected, err := v.sumsBefore(u, Account{}, from)
	if err != nil {
		return nil, err
	}
	if err := v.walk(u, Account{}, from, to, func(p Posting) { expected.post(p, Account{}) }); err != nil {
		return nil, err
	}
	stored, err := v.sumsBefore(u, Account{}, to)
	if err != nil {
		return nil, err
	}
	return stored.beyond(expected), nil
}

// checkpoints checks each customer's checkpoint against the one before it.
func (v *verifier) checkpoints() error {
	query := store.Query{Kind: kernel.KindLedgerBalance, After: checkpointPrefix, Before: checkpointPrefix + "~"}
	return v.eachRecord(v.u, query, func(record store.Record) (bool, error) {
		differences, _, err := steadily(v.u.Context(), v.Service, func(u *write.Unit) ([]Balance, bool, error) {
			c, err := write.Find[checkpoint](u, record.ID)
			if c == nil {
				return nil, true, err
			}
			stored := sums{}
			stored.addStored(c.Sums, Account{})
			expected, _, err := v.customerSums(u, c.Customer, c.position())
			differences := stored.beyond(expected)
			return differences, len(differences) == 0, err
		})
		for _, d := range differences {
			v.found(DifferenceBalance, "", "", "a checkpoint of the %s of %s exceeds its postings by %s in debits and %s in credits",
				d.Asset, d.Account, d.Debits, d.Credits)
		}
		return true, err
	})
}

func (v *verifier) closing() error {
	return v.apart(func(u *write.Unit) error {
		g, err := loadGuard(u)
		if g.closedInFuture(u.Now) {
			v.found(DifferenceFuture, "", "", "the books are closed through %s", g.ClosedThrough.Format(instant))
		}
		return err
	})
}
