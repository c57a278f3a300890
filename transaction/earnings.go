package transaction

import (
	"github.com/onramp/onramp/internal/port"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/store"
)

// earning returns what the purchase owes to fee wallets once it completes, or nil.
func (r *record) earning() *port.Earning {
	earning := &port.Earning{ID: r.ID, Currency: r.Price.Currency}
	for _, line := range r.Price.Lines {
		if line.Wallet != "" && line.Amount.IsPositive() {
			earning.Lines = append(earning.Lines, line)
		}
	}
	if len(earning.Lines) == 0 {
		return nil
	}
	return earning
}

// handOverFees passes a completing purchase's fees to package payout, if the store
// pays fees out, whether or not this process does.
func (s *Service) handOverFees(u *write.Unit, r *record) (err error) {
	earning := r.earning()
	if earning == nil {
		return nil
	}
	if r.FeesHandedOver, err = port.PaysFees(u, s.core); r.FeesHandedOver {
		earning.At = u.Now
		u.Put(earning)
	}
	return err
}

func (inner) EarlierFees(u *write.Unit, cursor string) (earnings []*port.Earning, next string, err error) {
	rows, next, err := write.Scan[record](u, store.Query{Statuses: []string{string(StateCompleted)}, Before: cursor, Limit: 200})
	for _, r := range rows {
		if earning := r.earning(); earning != nil && !r.FeesHandedOver {
			earnings = append(earnings, earning)
		}
	}
	return earnings, next, err
}
