package ledger_test

import (
	"io"
	"strings"
	"testing"
	"time"

	"github.com/onramp/onramp/internal/kernel"
	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/ledger"
	"github.com/onramp/onramp/store"
)

// eachDamage runs a test for each way in which the stored postings can be spoiled.
func eachDamage(t *testing.T, test func(t *testing.T, b books, spoil func())) {
	t.Helper()
	for name, data := range map[string]string{"cut short": `{"format":3,`, "emptied": `{"format":3,"body":{}}`} {
		t.Run(name, func(t *testing.T) {
			b := newBooks(t, ft.Memory(t))
			test(t, b, func() { rewrite(t, b.Store, kernel.KindLedgerPostings, func(w *store.Write) { w.Data = []byte(data) }) })
		})
	}
}

func TestADamagedPostingIsAnErrorAndNeverAShortAnswer(t *testing.T) {
	eachDamage(t, func(t *testing.T, b books, spoil func()) {
		id := b.enter("bank", "equity", "5.00", "usd").ID
		b.Wait(time.Hour)
		spoil()
		ctx := t.Context()
		for call, got := range map[string]string{
			"Postings":   ft.Fault(b.Postings(ctx, ledger.ListParams{})),
			"PostingsOf": ft.Fault(b.PostingsOf(ctx, id)),
			"Statement":  ft.Fault(b.Statement(ctx, ledger.ListParams{Account: account("bank")})),
			"Export":     ft.Fault(0, b.Export(ctx, io.Discard, ledger.ExportParams{Format: ledger.FormatCSV})),
			"Verify":     ft.Fault(b.Verify(ctx)),
		} {
			ft.Equal(t, call, strings.TrimSpace(got), "unavailable")
		}
	})
}

func TestADamagedEntryDoesNotKeepLaterOnesOutOfTheBalances(t *testing.T) {
	eachDamage(t, func(t *testing.T, b books, spoil func()) {
		b.enter("bank", "equity", "5.00", "usd")
		spoil()
		b.Clock.Advance(time.Second)
		b.enter("bank", "equity", "1.00", "usd")
		_ = b.Core.RunDue(t.Context()) // it reports the damage
		got := b.balancesAt(time.Time{})
		ft.Equal(t, "balances", figuresOf(got.Data), figures{"bank usd": "1.00", "equity usd": "-1.00"})
		ft.Equal(t, "complete", got.Complete, false)
	})
}
