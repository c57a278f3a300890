package transaction

import (
	"context"
	"fmt"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/delivery"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/store"
)

func (s inner) Promised(ctx context.Context, asset, network string) (total decimal.Decimal, count int, err error) {
	const batch, most = 500, 5000
	_, err = write.Read(ctx, s.core, func(u *write.Unit) (struct{}, error) {
		query := store.Query{Statuses: append(delivery.Statuses(string(StateFundsPulled)), string(StateUnderReview)), Limit: batch}
		for range most / batch {
			rows, last, err := write.Scan[record](u, query)
			for _, r := range rows {
				if to := r.Order.Destination; to.Asset == asset && to.Network == network && !r.Refused {
					total, count = total.Add(r.Price.Crypto.Decimal), count+1
				}
			}
			if query.Before = last; last == "" {
				return struct{}{}, err
			}
		}
		return struct{}{}, check.Unavailable(fmt.Errorf("%d or more transactions are processing", most))
	})
	return total, count, err
}
