package ledger_test

import (
	"context"
	"fmt"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/ledger"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/store/sqlite"
)

// watched is a store that counts the records that it lists, and shows what is written.
type watched struct {
	store.Store
	listed  atomic.Int64
	written func(store.Write)
}

func (w *watched) List(ctx context.Context, query store.Query) ([]store.Record, error) {
	records, err := w.Store.List(ctx, query)
	w.listed.Add(int64(len(records)))
	return records, err
}

func (w *watched) Commit(ctx context.Context, writes []store.Write) error {
	for _, write := range writes {
		if w.written != nil {
			w.written(write)
		}
	}
	return w.Store.Commit(ctx, writes)
}

func TestAPurchaseWritesNoSharedRow(t *testing.T) {
	st := &watched{Store: ft.Memory(t)}
	b := newBooks(t, st)
	pay(b.Env, b.Customer(), "200.00")
	b.Wait(0)

	var got []string
	st.written = func(w store.Write) {
		if strings.HasPrefix(w.Kind, "ledger") {
			got = append(got, fmt.Sprintf("%s new=%t", w.Kind, w.Prev == 0))
		}
	}
	pay(b.Env, b.Customer(), "200.00")
	ft.Equal(t, "the ledger's rows", got, []string{"ledger_postings new=true"})
}

func TestAQuietAccountsStatementDoesNotReadTheHistory(t *testing.T) {
	t.Parallel()
	st := &watched{Store: ft.Memory(t)}
	b := newBooks(t, st)
	var customer string
	for range 200 {
		customer = "customer:" + b.Customer()
		b.enter(customer, "equity", "1", "usd")
		b.Clock.Advance(time.Hour)
	}
	b.enter("bank", "equity", "1", "usd")
	b.Wait(time.Second)
	for _, name := range []string{"bank", customer} {
		st.listed.Store(0)
		lines := ft.Must(b.Statement(t.Context(), ledger.ListParams{Account: account(name)}))(t).Lines
		if listed := st.listed.Load(); len(lines) != 1 || listed > 30 {
			t.Errorf("%s: read %d records for %d lines", name, listed, len(lines))
		}
	}
}

func TestAPageOfACustomersStatementCostsTheSameAtAnyLength(t *testing.T) {
	t.Parallel()
	const entries, limit = 1500, 20
	st := &watched{Store: ft.Memory(t)}
	b := newBooks(t, st)
	for range entries {
		b.enter("customer:ann", "equity", "1", "usd")
		b.Clock.Advance(time.Second)
	}
	b.Wait(0)
	st.listed.Store(0)
	params, pages := ledger.ListParams{Account: account("customer:ann"), Limit: limit}, int64(0)
	for more := true; more; pages++ {
		page := ft.Must(b.Statement(t.Context(), params))(t)
		ft.Equal(t, "running balance", page.Lines[0].Balance.IntPart(), pages*limit+1)
		more, params.Cursor = page.HasMore, page.NextCursor
	}
	if each := st.listed.Load() / pages; each > 300 {
		t.Errorf("a page of %d lines read %d records", limit, each)
	}

	b.behind(entries*time.Second).enter("customer:ann", "equity", "0.50", "usd")
	b.expect("after a backdated entry", figures{"customer usd": "1500.50", "equity usd": "-1500.50"})
	ft.Equal(t, "the customer's own", figuresOf(ft.Must(b.Statement(t.Context(), params))(t).Closing), figures{"customer:ann usd": "1500.50"})
}

func TestAnEntryWritesNoMoreForAThousandFeeWallets(t *testing.T) {
	t.Parallel()
	written := func(count int, migrated bool) (size int) {
		st, wallets := &watched{Store: ft.Memory(t)}, make([]ledger.Account, count)
		for i := range wallets {
			wallets[i] = account(fmt.Sprint("developer:wlt_", i))
		}
		b := withLedger(ft.New(t, st), wallets...)
		for _, wallet := range wallets {
			b.enter("bank", wallet.String(), "1", "usd")
		}
		if b.Wait(time.Second); migrated {
			b.sealTotals()
		}
		st.written = func(w store.Write) { size += len(w.Data) }
		b.enter("bank", "developer:wlt_0", "1", "usd")
		b.Wait(0)
		st.written = nil
		ft.Equal(t, "debts", len(ft.Must(b.Owed(t.Context(), ledger.OwedParams{}))(t).Data), count)
		return size
	}
	for _, migrated := range []bool{false, true} {
		if few, many := written(1, migrated), written(1000, migrated); many > few*11/10 {
			t.Errorf("migrated=%t: wrote %d bytes with one wallet, and %d with a thousand", migrated, few, many)
		}
	}
}

// history fills SQLite with purchases, one every 10 seconds. It returns a
// function that asks for every balance at the nth of 101 instants spread over them.
func history(b *testing.B, purchases int) (ask func(n int) time.Duration) {
	ctx := b.Context()
	st := ft.Must(sqlite.Open(ctx, filepath.Join(b.TempDir(), "onramp.db")))(b)
	b.Cleanup(func() { _ = st.Close() })
	sys := ft.Must(sandbox.New(sandbox.Config{Store: st}))(b)
	books := ft.Must(ledger.New(sys.Core, ledger.Config{}))(b)
	start, customer := sys.Clock.Now(), ft.Must(sys.World.AddCustomer(ctx))(b).ID
	for i := range purchases {
		cashIn := ft.Must(sys.CashIns.Create(ctx, ft.CashInParams(customer, greenDot)))(b)
		ft.Must(sys.Till.Deposit(ctx, retail.DepositParams{Network: greenDot, Reference: cashIn.ID, Code: cashIn.Instructions.Code, Amount: ft.Dec("200.00")}))(b)
		if sys.Clock.Advance(10 * time.Second); i%20 == 19 {
			ft.Must(0, sys.Core.RunDue(ctx))(b)
			customer = ft.Must(sys.World.AddCustomer(ctx))(b).ID
		}
	}
	length := sys.Clock.Now().Sub(start)
	ft.Must(books.Balances(ctx, ledger.BalancesParams{At: sys.Clock.Now().Add(-instant)}))(b) // closes the books once
	return func(n int) time.Duration {
		began := time.Now()
		if !ft.Must(books.Balances(ctx, ledger.BalancesParams{At: start.Add(length * time.Duration(n*37%101) / 101)}))(b).Complete {
			b.Fatal("the books are not complete")
		}
		return time.Since(began)
	}
}

// BenchmarkBalances compares two histories, one ten times as long as the other.
// It asks them in turn, so that a busy machine slows both alike.
func BenchmarkBalances(b *testing.B) {
	askShort, askLong := history(b, 1_000), history(b, 10_000)
	var short, long time.Duration
	for n := 0; b.Loop(); n++ {
		short, long = short+askShort(n), long+askLong(n)
	}
	b.ReportMetric(float64(short.Microseconds())/float64(b.N), "µs/short")
	b.ReportMetric(float64(long.Microseconds())/float64(b.N), "µs/long")
	b.ReportMetric(float64(long)/float64(short), "growth")
}
