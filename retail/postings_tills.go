package retail

import (
	"time"

	"github.com/onramp/onramp/internal/books"
	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/lifecycle"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/store"
)

// tills is the port through which a settlement reads the deposits.
type tills struct{ *Service }

func (t tills) Network(name string) (string, error) {
	network, err := t.network(name)
	return network.Name, err
}

func (tills) CashUnder(u *write.Unit, network, reference string) ([]books.Cash, error) {
	claim, err := write.Find[referenceClaim](u, referenceID(network, reference))
	if claim == nil {
		return nil, err
	}
	var cash []books.Cash
	for _, id := range append([]string{claim.DepositID}, claim.Reuses...) {
		r, err := write.Follow[record](u, id)
		if err != nil {
			return nil, err
		}
		if r.status().cashTaken() {
			cash = append(cash, r.cash())
		}
	}
	return cash, nil
}

// lateCash is how long after its authorization has lapsed a report of cash is
// still expected in a file. A deposit's id dates from its first message, so the
// search for a period's cash starts that much, and a hold's lifetime, earlier.
const lateCash = 7 * 24 * time.Hour

func (t tills) CashBetween(u *write.Unit, name string, from, to time.Time, cursor string) ([]books.Cash, string, error) {
	network, err := t.network(name)
	if err != nil {
		return nil, "", err
	}
	if cursor == "" {
		cursor = ids.Deposit.Floor(to)
	}
	records, next, err := write.ScanAll[record](u, store.Query{
		Statuses: lifecycle.Strings(StatusReceived, StatusApplied, StatusUnapplied, StatusReturned),
		After:    ids.Deposit.Floor(from.Add(-network.HoldLifetime - lateCash)), Before: cursor, Limit: 100,
	})
	if err != nil {
		return nil, "", err
	}
	var cash []books.Cash
	for _, r := range records {
		if r.Network != network.Name {
			continue
		}
		at := r.receivedAt()
		if at.IsZero() {
			if r, err = r.recalled(u); err != nil {
				return nil, "", err
			}
			at = r.ReceivedAt
		}
		if !at.Before(from) && at.Before(to) {
			cash = append(cash, r.cash())
		}
	}
	return cash, next, nil
}

func (r *record) cash() books.Cash {
	return books.Cash{DepositID: r.ID, Reference: r.Reference, Amount: *r.Amount}
}
