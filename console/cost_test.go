package console_test

import (
	"fmt"
	"maps"
	"slices"
	"testing"
	"time"

	"github.com/onramp/onramp/console"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/internal/testkit/testenv"
	"github.com/onramp/onramp/internal/testkit/webtest"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/store/memory"
)

// history is a system that has sold for some time, and the pages to measure on it.
type history struct {
	store   *flowtest.Counted
	browser *webtest.Browser
	pages   map[string]string
}

// newHistory makes purchases at an even pace over 40 days. One in every so many
// is stray cash, and one more is held for review.
func newHistory(tb testing.TB, purchases, strayEvery int) history {
	ctx, counted := tb.Context(), &flowtest.Counted{Store: memory.New()}
	system := flowtest.Must(sandbox.New(sandbox.Config{Store: counted, Customize: withBooks}))(tb)
	config := configOf(tb, system)
	const days = 40
	var last retail.Deposit
	for i := range purchases {
		customer := flowtest.Must(system.World.AddCustomer(ctx, func(c *sandbox.Customer) { c.Review = i%strayEvery == 1 }))(tb)
		cashIn := flowtest.Must(system.CashIns.Create(ctx, flowtest.CashInParams(customer.ID, sandbox.GreenDot)))(tb)
		payment := retail.DepositParams{Network: sandbox.GreenDot, Reference: fmt.Sprint("r", i), Code: cashIn.Instructions.Code, Amount: flowtest.Dec("200")}
		if i%strayEvery == 0 {
			payment.Amount = flowtest.Dec("600")
		}
		last = flowtest.Must(system.Till.Deposit(ctx, payment))(tb)
		system.Clock.Advance(days * 24 * time.Hour / time.Duration(purchases))
		if (i+1)%(purchases/days) == 0 {
			flowtest.Equal(tb, "error", system.Advance(ctx, 0), nil)
		}
	}
	return history{counted, signIn(tb, flowtest.Must(console.New(system.Core, config))(tb), operator, "ops"), map[string]string{
		"home": "/", "queue": "/queue?name=unapplied_cash", "list": "/transactions", "filtered list": "/deposits?status=unapplied&network=greendot",
		"transaction": "/transaction?id=" + last.TransactionID, "customer": "/customer?id=" + last.CustomerID, "search": "/search?q=" + last.Reference,
		"events": "/events", "balances": "/balances?at=2026-01-20", "statement": "/statement?account=retail_network&from=2026-01-10",
	}}
}

// cost opens a page, and returns the store's calls and the rows that they read.
func (h history) cost(page string) (calls, rows int64) {
	h.browser.Get(h.pages[page]) // the first visit to the home page also reads the chart's past days
	h.store.Reset()
	h.browser.Get(h.pages[page]).Shows(ok).Lacks("did not answer")
	return h.store.Gets.Load() + h.store.Lists.Load() + h.store.Commits.Load(), h.store.Gets.Load() + h.store.Listed.Load()
}

func TestAPagesCostDoesNotGrowWithTheHistory(t *testing.T) {
	t.Parallel()
	if testenv.Race {
		t.Skip("slow under the race detector, and a shorter history would not fill a page")
	}
	// Both have 40 items in each queue. The benchmark lets the queues grow too, past their cap.
	short, long := newHistory(t, 160, 4), newHistory(t, 640, 16)
	for page := range short.pages {
		calls, rows := short.cost(page)
		if moreCalls, moreRows := long.cost(page); moreCalls > calls+calls/5 || moreRows > rows+rows/5 {
			t.Errorf("%s: %d calls and %d rows became %d and %d", page, calls, rows, moreCalls, moreRows)
		}
	}
}

func BenchmarkPages(b *testing.B) {
	for _, purchases := range []int{10_000, 100_000} {
		b.Run(fmt.Sprint(purchases), func(b *testing.B) {
			h := newHistory(b, purchases, 16)
			for _, page := range slices.Sorted(maps.Keys(h.pages)) {
				b.Run(page, func(b *testing.B) {
					for b.Loop() {
						h.browser.Get(h.pages[page])
					}
					calls, rows := h.cost(page)
					b.ReportMetric(float64(calls), "calls/op")
					b.ReportMetric(float64(rows), "rows/op")
				})
			}
		})
	}
}

func TestACustomersPageReadsABoundedNumberOfRows(t *testing.T) {
	t.Parallel()
	counted := &flowtest.Counted{Store: memory.New()}
	o := officeOn(t, counted)
	id := o.Customer()
	rowsAfter := func(purchases int) int64 {
		for range purchases {
			o.pay(id, "20.00")
			o.Wait(24 * time.Hour)
		}
		counted.Reset()
		o.open(compliance, "customer?id="+id).Shows(ok, "Erase personal data")
		return counted.Gets.Load() + counted.Listed.Load()
	}
	if few, many := rowsAfter(10), rowsAfter(30); many > few {
		t.Errorf("the page read %d rows after 10 purchases, and %d after 40", few, many)
	}
}
