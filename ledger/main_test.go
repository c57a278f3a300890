package ledger_test

import (
	"os"
	"testing"
	"time"

	"github.com/onramp/onramp"
	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/ledger"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/store"
)

var stores ft.Stores

func TestMain(m *testing.M) { os.Exit(stores.Run(m)) }

const (
	greenDot = sandbox.GreenDot
	instant  = time.Millisecond
	day      = 24 * time.Hour
)

// books is a sandbox with a ledger.
type books struct {
	*ft.Env
	*ledger.Service
}

func withLedger(env *ft.Env, more ...ledger.Account) books {
	config := ledger.Config{Assets: []string{"eth", "usdc.e2", "JPY", "kwd"}, Accounts: more}
	for _, name := range []string{"custody:ethereum", "custody:base", "customer:ann", "refunds:ann", "developer:wlt_a", "developer:wlt_b", "oms:wlt_a"} {
		config.Accounts = append(config.Accounts, account(name))
	}
	return books{env, ft.Must(ledger.New(env.Core, config))(env.T)}
}

// newBooks returns books whose first catch-up is over.
func newBooks(t *testing.T, st store.Store, customize ...func(*sandbox.Wiring)) books {
	b := withLedger(ft.New(t, st, customize...))
	b.Wait(0)
	return b
}

func onEachStore(t *testing.T, test func(*testing.T, books)) {
	t.Helper()
	t.Parallel()
	stores.Each(t, func(t *testing.T, open ft.Open) { test(t, newBooks(t, open(t))) })
}

// behind returns another process, whose clock is slow.
func (b books) behind(by time.Duration) books {
	return withLedger(b.Instance(func(w *sandbox.Wiring) { w.Core.Clock = sandbox.NewClock(b.Clock.Now().Add(-by)) }))
}

// pay reports cash for a new cash-in of 200.00.
func pay(env *ft.Env, customerID, amount string) retail.Deposit {
	env.T.Helper()
	return env.Deposit(env.Payment(greenDot, env.CashIn(customerID, greenDot).Instructions.Code, amount))
}

func account(text string) ledger.Account {
	a, err := ledger.ParseAccount(text)
	if err != nil {
		panic(err)
	}
	return a
}

func entry(debit, credit, amount, asset string) ledger.EntryParams {
	return ledger.EntryParams{Debit: account(debit), Credit: account(credit), Amount: ft.Dec(amount), Asset: asset, Audit: ft.Operator()}
}

func (b books) enter(debit, credit, amount, asset string) ledger.Entry {
	b.T.Helper()
	return ft.Must(b.AddEntry(b.T.Context(), entry(debit, credit, amount, asset)))(b.T)
}

func (b books) balancesAt(at time.Time) ledger.Balances {
	b.T.Helper()
	return ft.Must(b.Balances(b.T.Context(), ledger.BalancesParams{At: at}))(b.T)
}

// figures has the balances that are not zero, under keys such as "bank usd".
type figures = map[string]string

func figuresOf(balances []ledger.Balance) figures {
	f := figures{}
	for _, b := range balances {
		if !b.Balance.IsZero() {
			f[b.Account.String()+" "+b.Asset] = b.Balance.String()
		}
	}
	return f
}

// expect does the work that is due, and checks the whole of the books.
func (b books) expect(when string, want figures) {
	b.T.Helper()
	b.Wait(0)
	got := b.balancesAt(time.Time{})
	ft.Equal(b.T, "balances "+when, figuresOf(got.Data), want)
	ft.Equal(b.T, "complete "+when, got.Complete, true)
	ft.Equal(b.T, "differences "+when, b.differences(), nil)
}

func (b books) differences() (found []string) {
	b.T.Helper()
	for _, d := range ft.Must(b.Verify(b.T.Context()))(b.T).Differences {
		found = append(found, string(d.Kind)+" "+d.PostingID)
	}
	return found
}

// all returns the postings of every page.
func (b books) all(params ledger.ListParams) (postings []ledger.Posting) {
	b.T.Helper()
	for {
		page := ft.Must(b.Postings(b.T.Context(), params))(b.T)
		if postings, params.Cursor = append(postings, page.Data...), page.NextCursor; !page.HasMore {
			return postings
		}
	}
}

func (b books) reopenings() []onramp.Event {
	b.T.Helper()
	return ft.Must(b.Core.Events(b.T.Context(), onramp.EventListParams{Name: onramp.EventLedgerReopened}))(b.T).Data
}
