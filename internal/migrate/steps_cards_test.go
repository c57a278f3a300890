package migrate

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/kernel"
)

const (
	cardHash    = "0xcc"
	cardAbandon = "2026-06-20T00:00:00Z"
	oldTerms    = `"price": "30.23", "chainId": 100, "recipient": "0xAA"`
	newTerms    = oldTerms + `, "currency": "eur", "asset": "eure"`
)

func cardOrder(status, terms, fields string) row {
	return row{Kind: "card_order", ID: "co_1", Owner: "cst_1", Status: status, Derived: true, Body: fmt.Sprintf(
		`{"id": "co_1", "status": %q, "terms": {%s}, "discount": "0.00", "abandonAt": %q %s}`, status, terms, cardAbandon, fields)}
}

func (r row) dueAt(due string) row {
	r.Due = due
	return r
}

func (r row) byFirstRelease() row {
	r.Derived = false
	return r
}

func cardWatch(fields string) row {
	return row{Kind: "watch", ID: ids.Hash(cardHash, "co_1"), Body: `{"hash": "0xcc", "orderId": "co_1"` + fields + `}`}
}

func cardGuard(kind, fields string) row {
	return row{Kind: kind, ID: cardHash, Body: `{"hash": "0xcc", ` + fields + `}`}
}

// unusedCardPayment is 40.00 that 3ab37d4 recorded as owed.
func unusedCardPayment(fields string) []row {
	return []row{
		cardGuard("card_transaction", `"payments": [{"id": "cp_1", "sender": "0xbb", "recipient": "0xaa"}]`),
		{Kind: "card_payment", ID: "cp_1", Status: "unapplied", Derived: true, Body: `{
			"id": "cp_1", "status": "unapplied", "reason": "unclaimed", "hash": "0xcc", "sender": "0xbb", "recipient": "0xaa",
			"amount": "40.00", "applied": "0.00", "owed": "40.00", "returned": "0.00", "largest": "40.00",
			"moves": [{"at": "2026-05-01T00:00:00Z", "from": "chain", "to": "owed", "amount": "40.00"}]` + fields + `}`},
	}
}

// cardFields returns some fields of the one record of a kind, joined by spaces.
func cardFields(t *testing.T, rows []row, kind string, paths ...string) string {
	t.Helper()
	found := only(rows, kind)
	if len(found) != 1 {
		t.Fatalf("got the %s records %v, want one", kind, found)
	}
	r, values := &Record{body: []byte(found[0].Body)}, []string{}
	for _, path := range paths {
		values = append(values, cmp.Or(strings.Trim(string(r.Raw(path)), `"`), "-"))
	}
	return strings.Join(values, " ")
}

func sameCardText(t *testing.T, what, got, want string) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %q, want %q", what, got, want)
	}
}

func TestCardOrdersOfTheSecondRelease(t *testing.T) {
	const retry = `, "retry": {"at": "2026-06-01T12:00:05Z", "attempts": 1}`
	for name, c := range map[string]struct{ old, want []row }{
		"the order's own watch goes, and it is due when it is abandoned": {
			[]row{
				cardOrder("PENDINGTRANSACTION", oldTerms, `, "hash": "0xcc", "restricted": true, "watch": {"at": "2026-06-01T12:00:05Z"}`).dueAt(migratedAt),
				cardGuard("hash", `"orderId": "co_1", "restricted": true`), cardWatch(retry),
			},
			[]row{cardOrder("PENDINGTRANSACTION", newTerms, `, "hash": "0xcc"`).dueAt(cardAbandon), cardGuard("hash", `"orderId": "co_1"`), cardWatch(retry)},
		},
		"a zero that only stood for a returned payment goes": {
			[]row{cardOrder("CANCELLED", oldTerms, `, "hash": "0xcc", "paid": "0.00"`), cardGuard("hash", `"orderId": "co_1"`), cardWatch("")},
			[]row{cardOrder("CANCELLED", newTerms, `, "hash": "0xcc"`), cardGuard("hash", `"orderId": "co_1"`), cardWatch("")},
		},
		"a free order keeps its zero, and its issuer's key": {
			[]row{cardOrder("READY", oldTerms, `, "paid": "0.00", "issuance": {"attempts": 2, "refusals": 1, "doubtful": true}`)},
			[]row{cardOrder("READY", newTerms, `, "paid": "0.00", "issuance": {"key": "co_1", "attempts": 2, "refusals": 1}`)},
		},
		"an activation moves onto its order": {
			[]row{
				cardOrder("CARDCREATED", oldTerms, ""),
				{Kind: "card_activation", ID: "co_1", Due: migratedAt, Body: `{"orderId": "co_1", "actor": "ops", "retry": {"at": "` + migratedAt + `"}}`},
			},
			[]row{cardOrder("CARDCREATED", newTerms, `, "activation": {"actor": "ops", "retry": {"at": "`+migratedAt+`"}}`).dueAt(migratedAt)},
		},
		"an activation that is done goes": {
			[]row{cardOrder("CARDCREATED", oldTerms, `, "cardActive": true`), {Kind: "card_activation", ID: "co_1", Body: `{"orderId": "co_1"}`}},
			[]row{cardOrder("CARDCREATED", newTerms, `, "cardActive": true`)},
		},
		"a contradiction keeps its meaning": {
			[]row{cardOrder("CANCELLED", oldTerms, `, "contradiction": "the issuer made card c 1 for an order that is cancelled"`)},
			[]row{cardOrder("CANCELLED", newTerms, `, "contradiction": {"provider": "issuer", "outcome": "issued_after_cancel", "reference": "c 1"}`)},
		},
		"a scan keeps its position": {
			[]row{{Kind: "scan", ID: "100:0xaa", Due: migratedAt, Body: `{"id": "100:0xaa", "next": 7, "retry": {"at": "` + migratedAt + `"}}`}},
			[]row{{Kind: "scan", ID: "100:0xaa:eure", Body: `{"id": "100:0xaa:eure", "next": 7, "retry": {}}`}},
		},
	} {
		t.Run(name, func(t *testing.T) { upgrades(t, c.old, c.want) })
	}
}

func TestAnUnclaimedCardPaymentIsGuardedBeforeTheFirstCall(t *testing.T) {
	rows := opened(t, unusedCardPayment(`, "contradicted": true`)...)
	sameRows(t, only(rows, "hash", "card_transaction"), []row{
		cardGuard("hash", `"payments": [{"id": "cp_1", "sender": "0xbb", "recipient": "0xaa", "asset": "eure"}]`),
	})
	sameCardText(t, "the payment", cardFields(t, rows, "card_payment", "currency", "asset", "contradiction.provider", "contradicted"), "eur eure issuer -")
	sameCardText(t, "its term", cardFields(t, rows, "term", "id"), kernel.TermPrefix(kernel.About("0xbb"))+"cp_1")
}

func TestEarlierCardReturnsCountAsSent(t *testing.T) {
	rows := migrated(t, row{Kind: "card_payment", ID: "cp_1", Owner: "cst_1", Status: "returned", Body: `{"hash": "0xcc", "refundHash": "0xdd", "moves": [
		{"at": "2026-05-01T00:00:00Z", "from": "chain", "to": "owed", "amount": "40.00"},
		{"at": "2026-05-02T00:00:00Z", "from": "owed", "to": "chain", "amount": "9.77"},
		{"at": "2026-05-03T00:00:00Z", "from": "owed", "to": "chain", "amount": "30.23"}]}`})
	sameCardText(t, "returns", cardFields(t, rows, "card_payment", "returns"),
		`[{"amount":"9.77","createdAt":"2026-05-02T00:00:00Z","status":"sent"},{"amount":"30.23","createdAt":"2026-05-03T00:00:00Z","hash":"0xdd","status":"sent"}]`)
}

func TestCardOrdersOfTheFirstReleaseGetTheirPayments(t *testing.T) {
	const paid = `, "hash": "0xcc", "paid": "40.00"`
	for name, c := range map[string]struct {
		status, fields string
		beside         []row
		want, events   string
	}{
		"paid":                      {"READY", paid, nil, "applied - 40.00 30.23 9.77 - true", "applied"},
		"refunded":                  {"CANCELLED", paid, nil, "unapplied order_closed 40.00 0.00 40.00 - true", "applied unapplied"},
		"paid with a known payment": {"READY", paid, unusedCardPayment(""), "applied - 40.00 30.23 9.77 0xbb true", "applied"},
		"cancelled unpaid":          {"CANCELLED", `, "hash": "0xcc"`, unusedCardPayment(""), "unapplied unclaimed 40.00 0.00 40.00 0xbb true", ""},
	} {
		t.Run(name, func(t *testing.T) {
			walk := row{Kind: "backfill", ID: "ledger of card_payment", Body: `{"name": "ledger of card_payment", "finishedAt": "2026-05-01T00:00:00Z"}`}
			rows := opened(t, append(c.beside, cardOrder(c.status, oldTerms, c.fields).byFirstRelease(), cardGuard("hash", `"orderId": "co_1"`), walk)...)
			sameCardText(t, "the payment", cardFields(t, rows, "card_payment", "status", "reason", "amount", "applied", "owed", "sender", "inherited"), c.want)
			sameRows(t, only(rows, "watch"), []row{cardWatch(`, "inherited": true, "retry": {"at": "` + migratedAt + `"}`).dueAt(migratedAt)})
			var events []string
			for _, event := range slices.Backward(only(rows, "event")) {
				events = append(events, strings.TrimPrefix(cardFields(t, []row{event}, "event", "name"), "card_payment."))
			}
			if sameCardText(t, "events", strings.Join(events, " "), c.events); c.events == "" {
				return
			}
			id := cardFields(t, rows, "card_payment", "id")
			sameCardText(t, "spent by", cardFields(t, rows, "hash", "spentBy"), id)
			sameCardText(t, "the issuer's key", cardFields(t, rows, "card_order", "issuance.key"), "co_1")
			sameCardText(t, "the queue", cardFields(t, rows, "waiting", "queue", "resource"), "card_money_owed "+id)
			sameCardText(t, "the ledger's walk", cardFields(t, rows, "backfill", "finishedAt"), "-")
		})
	}
}

func TestCardEventsGainTheNeutralNames(t *testing.T) {
	rows := migrated(t, row{Kind: "event", ID: "evt_1", Owner: "co_1", Body: `{"name": "card_order.created", "dispatched": true,
		"data": {"id": "co_1", "totalAmountEUR": "30.23", "totalDiscountEUR": "0.00", "amountPaidEUR": null, "payment": {"amountDue": "30.23"}}}`})
	got := cardFields(t, rows, "event", "data.totalAmountEUR", "data.totalAmount", "data.amountPaid", "data.currency", "data.payment.asset", "customerData")
	sameCardText(t, "the event", got, "30.23 30.23 null eur eure -")
}
