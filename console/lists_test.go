package console_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/store"
)

func TestAListsAddressHoldsItsFiltersAndItsPage(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	o.open(support, "deposits").Shows(ok, "There are no deposits yet.")
	o.purchase()
	o.Wait(24 * time.Hour)
	for cents := range 30 {
		o.Deposit(o.Payment(sandbox.CornerShop, "0", fmt.Sprintf("10.%02d", cents)))
		o.Clock.Advance(time.Second)
	}
	o.pay(o.Customer(), "600.00")

	filter := o.open(support, "deposits").Form("Filter")
	first := filter.With("status", "unapplied", "network", sandbox.CornerShop).Submit().Shows(ok, "10.29 USD", "10.05 USD").Lacks("10.04", "600.00", "Newest")
	shared := o.browser(operator, "a colleague").Get(first.Link("Older").String()).Shows(ok, "10.04 USD", "10.00 USD").Lacks("10.05", "200.00", "Older")
	flowtest.Equal(t, "the status on a later page", shared.Form("Filter").Values.Get("status"), "unapplied")
	shared.Click("Newest").Shows(ok, "10.29 USD").Lacks("600.00").Click("Clear").Shows(ok, "600.00 USD")

	filter.With("from", "2026-01-01", "to", "2026-01-01").Submit().Shows(ok, "200.00 USD").Lacks("10.00")
	filter.With("status", "voided").Submit().Shows(ok, "Nothing matches these filters.")
	for _, query := range []string{"status=lost", "cursor=x", "from=tomorrow", "network=nowhere", "customer=%00"} {
		o.open(support, "deposits?"+query).Shows(http.StatusBadRequest, "Check what you entered").Form("Filter")
	}
}

func TestAListNamesARecordThatCannotBeRead(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	damaged := o.pay(o.Customer(), "600.00")
	o.pay(o.Customer(), "700.00")
	record := flowtest.Must(o.Store.Get(t.Context(), store.Key{Kind: string(onramp.ResourceDeposit), ID: damaged.ID}))(t)
	write := store.Write{Record: record, Prev: record.Version}
	write.Data, write.Version = []byte("{"), record.Version^1
	flowtest.Equal(t, "error", o.Store.Commit(t.Context(), []store.Write{write}), nil)

	o.open(operator, "deposits").Shows(ok, "700.00 USD", "Ask an engineer to repair "+damaged.ID)
	o.Wait(0)
	o.open(operator, "").Shows(ok, "Cannot be read now", "700.00 USD", "Unreadable records 1 waiting", damaged.ID)
}

func TestSearch(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	deposit := o.purchase()
	sent := flowtest.Must(o.Transactions.Get(t.Context(), deposit.TransactionID))(t)
	box := o.open(support, "").Form("Search")
	for query, want := range map[string]string{
		" " + deposit.ID + " ":                    "Deposit of 200.00 USD",
		deposit.Reference:                         "Deposit of 200.00 USD",
		strings.ToUpper(sent.Destination.TxHash):  "Transaction of 200.00 USD",
		strings.ReplaceAll(deposit.Code, " ", ""): "Cash-in",
		deposit.CustomerID:                        "Remaining limit",
		"Sam Example":                             "Nothing matches. Enter the whole of an id",
		"":                                        "Enter the whole of an id",
	} {
		box.With("q", query).Submit().Shows(ok, want)
	}
	box.With("q", strings.Repeat("x", 300)).Submit().Shows(http.StatusBadRequest)
}
