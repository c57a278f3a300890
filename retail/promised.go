package retail

import (
	"context"
	"fmt"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/lifecycle"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/store"
)

// maxScanned bounds the deposits that one decision reads.
const maxScanned = 10_000

// scan returns every deposit that a query matches. A sum that left one out would
// be wrong, so too many deposits, or an unreadable one, is an error.
func scan(u *write.Unit, query store.Query) ([]*record, error) {
	var all []*record
	for query.Limit = 500; len(all) < maxScanned; {
		rows, last, err := write.ScanAll[record](u, query)
		all = append(all, rows...)
		if query.Before = last; last == "" {
			return all, err
		}
	}
	return nil, check.Unavailable(fmt.Errorf("there are %d or more deposits to add up", maxScanned))
}

func assetName(asset, network string) string { return asset + "/" + network }

func (t till) Authorized(ctx context.Context, asset, network string) (total decimal.Decimal, count int, err error) {
	standing, err := write.Read(ctx, t.core, func(u *write.Unit) ([]*record, error) {
		return scan(u, store.Query{Statuses: lifecycle.Strings(StatusAuthorized)})
	})
	now := t.core.Now()
	for _, r := range standing {
		// An older build's authorization names no asset, so it counts against each.
		if r.Price != nil && !write.IsDue(r, now) && (r.Asset == "" || r.Asset == assetName(asset, network)) {
			total, count = total.Add(r.Price.Crypto.Decimal), count+1
		}
	}
	return total, count, err
}
