package ledger_test

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/onramp/onramp/internal/kernel"
	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/ledger"
	"github.com/onramp/onramp/store"
)

// sealTotals replaces the totals with those that a migrated store comes with: one
// series of running totals, which names every fee wallet.
func (b books) sealTotals() {
	ctx, postings := b.T.Context(), b.all(ledger.ListParams{})
	for more := true; more; {
		more = false
		rewrite(b.T, b.Store, kernel.KindLedgerBalance, func(w *store.Write) { w.Delete, more = true, true })
	}
	for level := range 6 {
		index := func(p ledger.Posting) int64 { return p.BookedAt.Unix() >> (6 * level) }
		var sums []map[string]any
		for i, p := range postings {
			if i > 0 && index(postings[i-1])/64 != index(p)/64 {
				sums = nil
			}
			sums = append(sums,
				map[string]any{"account": p.Debit.String(), "asset": p.Asset, "debits": p.Amount},
				map[string]any{"account": p.Credit.String(), "asset": p.Asset, "credits": p.Amount})
			if i+1 < len(postings) && index(postings[i+1]) == index(p) {
				continue
			}
			body := ft.Must(json.Marshal(map[string]any{"level": level, "index": index(p), "last": p.BookedAt, "sums": sums}))(b.T)
			ft.Must(0, b.Store.Commit(ctx, []store.Write{{Record: store.Record{
				Key:     store.Key{Kind: kernel.KindLedgerBalance, ID: fmt.Sprintf("%d.%010x.", level, index(p))},
				Version: 1, Data: ft.Must(kernel.Encode(kernel.Header{}, json.RawMessage(body)))(b.T),
			}}}))(b.T)
		}
	}
}

func TestAMigratedStoreGivesTheSameBalancesAndStatements(t *testing.T) {
	t.Parallel()
	answers := func(seed uint64, migrated bool) (all []string) {
		b, random := newBooks(t, ft.Memory(t)), rand.New(rand.NewPCG(seed, 0))
		gaps := []time.Duration{instant, instant, 300 * instant, time.Minute, 5 * day}
		wallets := []string{"developer:wlt_a", "developer:wlt_b", "oms:wlt_a"}
		var instants []time.Time
		for i := range 24 {
			if b.Wait(gaps[random.IntN(len(gaps))]); i == 12 && migrated {
				b.sealTotals()
			}
			by := b
			if i > 12 && i%4 == 0 { // among the sealed entries
				by = b.behind(b.Clock.Now().Sub(instants[random.IntN(12)]) + instant*time.Duration(1000+i))
			}
			by.enter("bank", wallets[random.IntN(len(wallets))], fmt.Sprint(i+1), "usd")
			instants = append(instants, b.Clock.Now())
		}
		b.Wait(time.Second)
		for _, at := range append(instants, time.Time{}) {
			for _, name := range append(wallets, "developer", "bank") {
				all = append(all, fmt.Sprint(ft.Must(b.Balances(t.Context(), ledger.BalancesParams{At: at, Account: account(name)}))(t).Data))
				page := ft.Must(b.Statement(t.Context(), ledger.ListParams{Account: account(name), From: at, Limit: 1}))(t)
				all = append(all, fmt.Sprint(page.Opening, page.Closing))
			}
			all = append(all, fmt.Sprint(b.balancesAt(at).Data))
		}
		ft.Equal(t, "differences", b.differences(), nil)
		return all
	}
	for seed := range uint64(8) {
		ft.Equal(t, fmt.Sprint("answers of seed ", seed), answers(seed, true), answers(seed, false))
	}
}
