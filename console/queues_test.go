package console_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/internal/testkit/webtest"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
)

// strays reports cash under unknown codes, a second apart, and returns the deposits' ids.
func (o *office) strays(n int) (ids []string) {
	for range n {
		ids = append(ids, o.Deposit(o.Payment(sandbox.GreenDot, "0", "50.00")).ID)
		o.Clock.Advance(time.Second)
	}
	return ids
}

// worked follows a queue to its last page, and returns the deposits that it links to.
func worked(page webtest.Page) (ids []string) {
	for {
		for _, link := range page.Shows(ok).Links() {
			if strings.HasSuffix(link.URL.Path, "/deposit") {
				ids = append(ids, link.URL.Query().Get("id"))
			}
		}
		if page.Link("Newer") == nil {
			return ids
		}
		page = page.Click("Newer")
	}
}

func TestADeepQueueCanBeWorkedPastItsFrozenItems(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	ids := o.strays(160)
	o.Wait(0)
	before := o.open(support, "").Text() + o.open(support, "queue?name=unapplied_cash").Text()
	for _, id := range ids[:105] {
		flowtest.Must(o.Till.Freeze(t.Context(), id, flowtest.Operator()))(t)
	}
	o.Wait(0)
	flowtest.Equal(t, "an operator's queue", worked(o.open(operator, "queue?name=unapplied_cash")), ids[105:])
	flowtest.Equal(t, "frozen money", worked(o.open(operator, "queue?name=frozen")), ids[:105])
	flowtest.Equal(t, "support's queue", worked(o.open(support, "queue?name=unapplied_cash")), ids)
	flowtest.Equal(t, "support's pages", o.open(support, "").Text()+o.open(support, "queue?name=unapplied_cash").Text(), before)
	o.open(operator, "").Shows(ok, "In the queues 160 ")
	o.open(operator, "deposit?id="+ids[0]).Shows(ok, "This money is frozen.").Lacks("An operator can", "Apply the cash", "Record the return")
}

func TestAnActionOffersTheNextItem(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	ids := o.strays(2)
	handBack := func(page webtest.Page) webtest.Page {
		return page.Click("Record the return").Shows(ok, "Record this first, and only then have the shop pay.").Form("Record the return").Submit().Shows(ok, "Done.")
	}
	next := handBack(o.open(operator, "deposit?id="+ids[0])).Click("Next in unapplied cash").Shows(ok, ids[1])
	handBack(next).Lacks("Next in")
}

func TestAQueueMarksWhatIsLargeOldOrVoided(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	o.strays(1)
	o.Wait(24 * time.Hour)
	o.pay(o.Customer(), "600.00")
	voided := o.Deposit(o.Payment(sandbox.Konbini, "0", "5000"))
	_, _ = o.Till.Void(t.Context(), retail.VoidParams{Network: voided.Network, Reference: voided.Reference}) // refused, and recorded
	o.open(operator, "queue?name=unapplied_cash").Shows(ok, "Unknown code 50.00 USD Old 1 d", "Above maximum Large 600.00 USD under", "Voided Unknown code 5,000 JPY under")
}

func TestAnOutageShowsWithinMinutesAndIsRetriedAtOnce(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	flowtest.Equal(t, "outage", o.World.SetDown(t.Context(), sandbox.ProviderDeliverer, true), nil)
	for range 8 {
		o.purchase()
	}
	for range 5 {
		o.Wait(time.Minute)
	}
	o.open(operator, "").Shows(ok, "Failing providers 8 waiting")
	o.Wait(2 * time.Hour)
	home := o.open(operator, "").Shows(ok, "In the queues 8 ", "Failing providers 8 waiting", "Late deliveries 8 waiting")

	flowtest.Equal(t, "recovery", o.World.SetDown(t.Context(), sandbox.ProviderDeliverer, false), nil)
	form := home.Click("Failing providers").Click("Retry all").Form("Retry all")
	form.From(o.browser(compliance, "officer")).Submit().Shows(http.StatusForbidden)
	form.Submit().Shows(ok, "Due now: 8.")
	o.Wait(0)
	form.Submit().Shows(ok, "Already done.")
	home.Follow("").Shows(ok, "In the queues 0 ")
}

func TestEveryDeadWebhookIsRedeliveredAtOnce(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	for range 3 {
		flowtest.Must(o.Transactions.CompleteRefund(t.Context(), o.purchase(refused).TransactionID, flowtest.Operator()))(t)
	}
	o.Wait(0)
	form := o.open(operator, "").Click("Dead webhooks").Click("Redeliver all").Form("Redeliver all")
	form.Submit().Shows(ok, "Queued to be sent again: 3.", "Nothing is waiting in this queue.")
	form.Submit().Shows(ok, "Already done.")
}

func TestEveryQueueHasItsOwnWords(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	for _, q := range flowtest.Must(o.Core.Backlog(t.Context()))(t) {
		if page := o.open(operator, "queue?name="+string(q.Queue)).Shows(ok); !strings.Contains(page.Body(), `class="lead"`) {
			t.Errorf("%s does not say how its items are cleared", q.Queue)
		}
	}
}
