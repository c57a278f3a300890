package transaction

import (
	"context"
	"sync/atomic"
	"time"

	"github.com/onramp/onramp/internal/delivery"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/port"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/store"
)

const (
	promiseBatch = 500
	// backlogLifetime is how long a transaction that has ended may still be counted.
	backlogLifetime = time.Minute
)

// promises are by asset and chain.
type promises map[[2]string]port.Promised

// backlog sums up the processing transactions up to an id. A till asks for each
// purchase, so of a long backlog only the newest are read each time.
type backlog struct {
	upTo     string
	promises promises
	at       time.Time
}

func (s inner) Promised(ctx context.Context, asset, network string) (port.Promised, error) {
	kept, _ := kernel.Shared[atomic.Pointer[backlog]](s.core, (*backlog)(nil))
	return write.Read(ctx, s.core, func(u *write.Unit) (port.Promised, error) {
		key, old := [2]string{asset, network}, kept.Load()
		if old == nil || u.Now.Sub(old.at).Abs() >= backlogLifetime {
			newest := promises{}
			last, err := newest.addPage(u, store.Query{})
			if last == "" {
				return newest[key], err
			}
			old = &backlog{upTo: last, promises: promises{}, at: u.Now}
			if err := old.promises.addAll(u, store.Query{Before: last + "0"}); err != nil {
				return port.Promised{}, err
			}
			kept.Store(old)
		}
		all := promises{key: old.promises[key]}
		err := all.addAll(u, store.Query{After: old.upTo})
		return all[key], err
	})
}

func (p promises) addAll(u *write.Unit, query store.Query) (err error) {
	for {
		if query.Before, err = p.addPage(u, query); query.Before == "" {
			return err
		}
	}
}

// addPage returns the last id that it read, or "" at the end of the list.
func (p promises) addPage(u *write.Unit, query store.Query) (last string, err error) {
	query.Statuses, query.Limit = append(delivery.Statuses(string(StateFundsPulled)), string(StateUnderReview)), promiseBatch
	rows, last, err := write.Scan[record](u, query)
	for _, r := range rows {
		if r.Refused || r.Frozen() {
			continue
		}
		key, amount := [2]string{r.Order.Destination.Asset, r.Order.Destination.Network}, r.Price.Crypto.Decimal
		sum := p[key]
		if sum.Total, sum.Count = sum.Total.Add(amount), sum.Count+1; r.Stage == StateUnderReview {
			sum.UnderReview = sum.UnderReview.Add(amount)
		}
		p[key] = sum
	}
	return last, err
}
