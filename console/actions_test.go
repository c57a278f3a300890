package console_test

import (
	"log/slog"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/httpapi"
	"github.com/onramp/onramp/internal/staff"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/internal/testkit/testenv"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
)

type actionCase struct {
	button string
	role   httpapi.Role
	// arrange returns the page, and any fields to fill in.
	arrange     func(o *office) (page string, fields []string)
	consequence string
	// event is what the action leaves, with the actor and the note. after is on the page then.
	event onramp.EventName
	after string
}

func transactionOf(script func(*sandbox.Customer)) func(*office) (string, []string) {
	return func(o *office) (string, []string) { return "transaction?id=" + o.purchase(script).TransactionID, nil }
}

func strayCash(o *office) (string, []string) {
	return "deposit?id=" + o.pay(o.Customer(), "600.00").ID, nil
}

func shortPayment(o *office) (string, []string) {
	return "card-payment?id=" + o.payForCard("25.00"), nil
}

// after arranges as first does, and then takes an action.
func after(first func(*office) (string, []string), button string) func(*office) (string, []string) {
	return func(o *office) (string, []string) {
		page, _ := first(o)
		o.open(backend, page).Click(button).Form(button).Submit().Shows(ok, "Done.")
		return page, nil
	}
}

func actionCases() []actionCase {
	network := func(*office) (string, []string) { return "pause?target=network:greendot", nil }
	return []actionCase{
		{"Approve", compliance, transactionOf(held), "Sends 192.00 USDC to wlt_customer.", onramp.EventTransactionReviewApproved, "is under way"},
		{"Reject", compliance, transactionOf(held), "told to collect 200.00 USD", onramp.EventTransactionFailed, "Refund owed"},
		{"Hold for review", compliance, transactionOf(stuck), "Holds back 192.00 USDC", onramp.EventTransactionUnderReview, "a member of staff held it"},
		{"Retry now", operator, transactionOf(stuck), "Tries at once to send 192.00 USDC", onramp.EventTransactionRetried, "Retried"},
		{"Confirm the refund", operator, transactionOf(refused), "Records that 200.00 USD goes back", onramp.EventTransactionRefundCompleted, "Refunded"},
		{"Freeze", compliance, transactionOf(held), "Freezes 200.00 USD.", onramp.EventTransactionFrozen, "This money is frozen."},
		{"Lift the freeze", compliance, after(transactionOf(held), "Freeze"), "on 200.00 USD", onramp.EventTransactionUnfrozen, "Approve"},

		{"Apply the cash", operator, strayCash, "Sends 580.00 USDC to wlt_customer.", onramp.EventDepositApplied, "paid for a purchase"},
		{"Record the return", operator, strayCash, "Records that 600.00 USD goes back", onramp.EventDepositReturned, "The shop may now hand the cash back."},
		{staff.ResolveVoid().Label, operator, func(o *office) (string, []string) {
			deposit := o.purchase()
			_, _ = o.Till.Void(o.T.Context(), retail.VoidParams{Network: deposit.Network, Reference: deposit.Reference}) // refused, and recorded
			return "deposit?id=" + deposit.ID, nil
		}, "this payment of 200.00 USD out of the queue", onramp.EventDepositVoidResolved, "Void resolved"},
		{"Freeze", compliance, strayCash, "Freezes 600.00 USD.", onramp.EventDepositFrozen, "This money is frozen."},
		{"Lift the freeze", compliance, after(strayCash, "Freeze"), "on 600.00 USD", onramp.EventDepositUnfrozen, "Unfrozen"},

		{staff.CancelCashIn().Label, operator, func(o *office) (string, []string) {
			return "cash-in?id=" + o.CashIn(o.Customer(), sandbox.GreenDot).ID, nil
		}, "Ends this code for good.", onramp.EventCashInExpired, "The code was cancelled on 1 Jan 2026, 12:00."},
		{staff.DeleteTemplate().Label, operator, func(o *office) (string, []string) {
			return "template?id=" + o.Template(o.Customer(), sandbox.Konbini, "5000").ID, nil
		}, "Ends this code for good.", onramp.EventOrderTemplateDeleted, "Order template of 5,000 JPY"},

		{"Refund", operator, func(o *office) (string, []string) {
			return "card-order?id=" + o.ReadyOrder(cardorder.CreateParams{CustomerID: o.Customer()}).ID, nil
		}, "the 30.23 EURe paid becomes owed", onramp.EventCardOrderCancelled, "30.23 EURe became owed"},
		{"Cancel the order", operator, func(o *office) (string, []string) {
			return "card-order?id=" + o.order().ID, nil
		}, "Cancels the order for 30.23 EURe.", onramp.EventCardOrderCancelled, "cancelled before any payment"},
		{"Return the money", operator, func(o *office) (string, []string) {
			return "card-payment?id=" + o.payForCard("31.00"), nil
		}, "0.77 EURe goes back to 0x", onramp.EventCardPaymentReturned, "A return of 0.77 EURe has yet to be sent."},
		{staff.RecordCardRefund().Label, operator, func(o *office) (string, []string) {
			page, _ := after(shortPayment, "Return the money")(o)
			return page, []string{"hash", "0x" + strings.Repeat("ab", 32)}
		}, "25.00 EURe has been sent back", onramp.EventCardPaymentReturnSent, "Refund hash 0xabab"},
		{"Apply to an order", operator, func(o *office) (string, []string) {
			flowtest.Equal(o.T, "error", o.World.SetCoupon(o.T.Context(), "TEN", cardorder.Coupon{Amount: flowtest.Dec("10")}), nil)
			page, _ := shortPayment(o)
			cheaper := flowtest.Must(o.CardOrders.Create(o.T.Context(), cardorder.CreateParams{CustomerID: o.Customer(), CouponCode: "TEN"}))(o.T)
			return page + "&do=apply&order=" + cheaper.ID, nil
		}, "with this 25.00 EURe", onramp.EventCardPaymentApplied, "It was 4.77 EURe too much"},
		{"Freeze", compliance, shortPayment, "Freezes 25.00 EURe.", onramp.EventCardPaymentFrozen, "This money is frozen."},
		{"Lift the freeze", compliance, after(shortPayment, "Freeze"), "on 25.00 EURe", onramp.EventCardPaymentUnfrozen, "Unfrozen"},

		{"Record the payment", operator, func(o *office) (string, []string) {
			id, _ := o.settle("G-1")
			return "settlement?id=" + id, []string{"amount", "70"}
		}, "the network owes 74.50 USD", onramp.EventSettlementPaid, "Received 70.00 USD Difference -4.50 USD"},
		{"Resolve", operator, func(o *office) (string, []string) {
			_, id := o.settle("G-1")
			return "break?id=" + id, nil
		}, "Closes this break of 75.00 USD.", onramp.EventBreakResolved, "has been resolved"},

		{"Decline", operator, func(o *office) (string, []string) {
			page := o.open(backend, "deposit?id="+o.Deposit(o.Payment(sandbox.GreenDot, "0", "2000.00")).ID)
			request := page.Click("Record the return").Form("Record the return").Submit().Click("See the request")
			return "approval?" + request.URL.RawQuery, nil
		}, "Ends this request for 2,000.00 USD.", onramp.EventApprovalDeclined, "first declined, so nothing was done."},
		{"Pause", operator, network, "Refuses new codes on greendot", onramp.EventPauseStarted, "Paused by first"},
		{"Resume", operator, after(network, "Pause"), "Lifts the pause.", onramp.EventPauseEnded, "Running"},
		{"Erase personal data", compliance, func(o *office) (string, []string) {
			return "customer?id=" + o.purchase().CustomerID, nil
		}, "This cannot be undone.", onramp.EventErasureStarted, "Erasure asked for"},
	}
}

func TestActions(t *testing.T) {
	t.Parallel()
	for i, c := range actionCases() {
		if testenv.Race && i%4 != 0 {
			continue
		}
		t.Run(string(c.event), func(t *testing.T) {
			o := newOffice(t)
			page, fields := c.arrange(o)
			first := o.browser(c.role, "first")
			asked := first.Get(prefix + "/" + page)
			if page, _, _ = strings.Cut(page, "&do="); !asked.URL.Query().Has("do") { // a form with a choice is opened with it
				asked = asked.Click(c.button)
			}
			asked.Shows(ok, c.consequence)
			form, note := asked.Form(c.button).With(fields...).With("note", "line 1\r\nline 2"), "line 1\nline 2"

			for _, role := range []httpapi.Role{support, operator, compliance} {
				if role != c.role {
					other := o.browser(role, "first")
					if other.Get(prefix+"/"+page).Shows(ok).Link(c.button) != nil {
						t.Errorf("%s is offered the action", role)
					}
					other.Get(asked.URL.String()).Shows(http.StatusForbidden)
					form.From(other).Submit().Shows(http.StatusForbidden, "Your role does not allow this")
				}
			}
			elsewhere := o.browser(c.role, "first")
			elsewhere.Header.Set("Sec-Fetch-Site", "cross-site")
			form.From(elsewhere).Submit().Shows(http.StatusForbidden, "That form came from another site")
			first.Get(asked.URL.Path+"?"+asked.URL.RawQuery+"&"+form.Values.Encode()).Shows(ok, c.consequence)
			flowtest.Equal(t, "events before the form was sent", len(o.eventsBy("first")), 0)

			done := form.Submit().Shows(ok, "Done.", c.after)
			done.Follow("").Lacks("Done.")
			events := o.eventsBy("first")
			if !slices.ContainsFunc(events, func(e onramp.Event) bool { return e.Name == c.event && e.Note == note }) {
				t.Errorf("no event is %s with the note %q: %+v", c.event, note, events)
			}

			form.Submit().Shows(ok, "Already done.")
			form.From(o.browser(c.role, "second")).Submit().Shows(http.StatusConflict, "Nothing was changed.")
			flowtest.Equal(t, "events after the repeats", len(o.eventsBy("first"))+len(o.eventsBy("second")), len(events))
		})
	}
}

func TestAnActionWithNoEventLogsItsNote(t *testing.T) {
	for button, page := range map[string]func(*office) string{
		"Catch up": func(*office) string { return "balances" },
		"Redeliver": func(o *office) string {
			history := o.History(o.purchase().TransactionID)
			return "event?id=" + history[len(history)-1].ID
		},
	} {
		t.Run(button, func(t *testing.T) {
			o, log := newOffice(t), new(strings.Builder)
			o.config.Logger = slog.New(slog.NewTextHandler(log, nil))
			form := o.open(operator, page(o)).Click(button).Form(button)
			form.With("note", strings.Repeat("a", 256)).Submit().Shows(http.StatusBadRequest, "The note must be at most 255 characters.")
			flowtest.Equal(t, "the log after a refusal", log.String(), "")
			form.With("note", "ticket 7").Submit().Shows(ok, "Done.")
			if !regexp.MustCompile(`actor=\S+ note="ticket 7"`).MatchString(log.String()) {
				t.Errorf("the log has %q", log)
			}
		})
	}
}
