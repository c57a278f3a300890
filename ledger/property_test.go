package ledger_test

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/ledger"
)

// scatter adds entries at random times, in no order and from a millisecond to
// decades apart, and has the worker book them in batches of random size.
func scatter(b books, random *rand.Rand, n int) (entries []ledger.Entry) {
	accounts := []string{"bank", "equity", "custody:polygon", "custody:ethereum", "customer:ann", "refunds:ann", "customer", "developer:wlt_a", "developer:wlt_b", "developer", "oms:wlt_a"}
	start := b.Clock.Now()
	end := start.AddDate(50, 0, 0)
	for range n {
		from := start
		if len(entries) > 0 {
			from = entries[random.IntN(len(entries))].CreatedAt
		}
		at := from.Add(time.Duration(random.Int64N(1<<random.IntN(41))) * instant)
		if at.After(end) {
			at = start
		}
		b.Clock.Advance(at.Sub(b.Clock.Now()))
		pair := random.Perm(len(accounts))
		amount, asset := decimal.New(1+random.Int64N(1e18), -18), "eth"
		if random.IntN(2) == 0 {
			amount, asset = decimal.New(1+random.Int64N(1e6), -2), "usd"
		}
		entries = append(entries, b.enter(accounts[pair[0]], accounts[pair[1]], amount.String(), asset))
		if random.IntN(8) == 0 {
			b.Wait(end.Sub(b.Clock.Now()))
		}
	}
	b.Wait(end.Sub(b.Clock.Now()) + day)
	slices.SortFunc(entries, func(a, b ledger.Entry) int {
		if order := a.CreatedAt.Compare(b.CreatedAt); order != 0 {
			return order
		}
		return slices.Compare([]byte(a.ID), []byte(b.ID))
	})
	return entries
}

func selects(filter, a ledger.Account) bool {
	return filter.Type == "" || filter.Type == a.Type && (filter.ID == "" || filter.ID == a.ID)
}

// naive adds up the entries through an instant, under the keys that name gives.
func naive(entries []ledger.Entry, through time.Time, filter ledger.Account, name func(ledger.Account) string) figures {
	sums := map[string]decimal.Decimal{}
	for _, e := range entries {
		for account, change := range map[ledger.Account]decimal.Decimal{e.Debit: e.Amount.Decimal, e.Credit: e.Amount.Neg()} {
			if key := name(account) + " " + e.Asset; selects(filter, account) && !e.CreatedAt.After(through) {
				sums[key] = sums[key].Add(change)
			}
		}
	}
	f := figures{}
	for key, sum := range sums {
		if !sum.IsZero() {
			f[key] = onramp.Amount{Decimal: sum}.String()
		}
	}
	return f
}

func checkAgainstNaiveSums(t *testing.T, b books, seed uint64, n int) {
	random := rand.New(rand.NewPCG(seed, 0))
	entries := scatter(b, random, n)
	near := func() time.Time {
		return entries[random.IntN(n)].CreatedAt.Add(time.Duration(random.IntN(3)-1) * instant << (10 * random.IntN(2)))
	}
	for _, text := range []string{"", "", "", "", "", "", "bank", "custody", "custody:polygon", "customer", "customer:ann", "refunds:ann", "oms", "gas", "developer", "developer:wlt_a"} {
		filter, from, to := account(text), near(), near()
		got := ft.Must(b.Balances(t.Context(), ledger.BalancesParams{At: to, Account: filter}))(t)
		ft.Equal(t, "balances of "+text, figuresOf(got.Data), naive(entries, to, filter, func(a ledger.Account) string {
			if a.ID == "ann" && a != filter {
				a.ID = ""
			}
			return a.String()
		}))
		if from.After(to) {
			from, to = to, from
		}
		if text != "" {
			checkStatement(t, b, entries, ledger.ListParams{Account: filter, From: from, To: to.Add(instant), Limit: 1 + random.IntN(8)})
		}
	}
	ft.Equal(t, "differences", b.differences(), nil)
}

func checkStatement(t *testing.T, b books, entries []ledger.Entry, params ledger.ListParams) {
	name := func(ledger.Account) string { return params.Account.String() }
	var got, want []string
	for i, e := range entries {
		if !e.CreatedAt.Before(params.From) && e.CreatedAt.Before(params.To) && (selects(params.Account, e.Debit) || selects(params.Account, e.Credit)) {
			want = append(want, e.ID+" "+naive(entries[:i+1], e.CreatedAt, params.Account, name)[name(e.Debit)+" "+e.Asset])
		}
	}
	for more := true; more; {
		page := ft.Must(b.Statement(t.Context(), params))(t)
		ft.Equal(t, "opening", figuresOf(page.Opening), naive(entries, params.From.Add(-instant), params.Account, name))
		ft.Equal(t, "closing", figuresOf(page.Closing), naive(entries, params.To.Add(-instant), params.Account, name))
		for _, line := range page.Lines {
			running := line.Balance.String()
			if line.Balance.IsZero() {
				running = ""
			}
			got = append(got, line.Posting.ID+" "+running)
		}
		more, params.Cursor = page.HasMore, page.NextCursor
	}
	ft.Equal(t, "lines of "+params.Account.String(), got, want)
}

func TestBalancesAndStatementsAreTheSumsOfThePostings(t *testing.T) {
	onEachStore(t, func(t *testing.T, b books) { checkAgainstNaiveSums(t, b, 0, 25) })
	for seed := range uint64(5) {
		t.Run(strconv.FormatUint(seed, 10), func(t *testing.T) { checkAgainstNaiveSums(t, newBooks(t, ft.Memory(t)), seed+1, 100) })
	}
}

func TestABacklogIsBookedWithinOneCommitsLimit(t *testing.T) {
	t.Parallel()
	b := newBooks(t, ft.Memory(t))
	const n = 450 // each in a minute of its own, so that their totals outnumber the limit
	for range n {
		b.Clock.Advance(2 * time.Minute)
		b.enter("bank", "equity", "1.00", "usd")
	}
	b.expect("in the end", figures{"bank usd": "450.00", "equity usd": "-450.00"})
}
