package migrate

import (
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/kernel"
)

// cardSteps upgrades card orders and their payments.
//
// An order, the guard of its hash and that hash's payments must agree, so whichever
// of them is upgraded first takes the guard along, and the guard takes its order.
func cardSteps() []Step {
	return []Step{
		{Kind: "card_activation", Open: Selection{All: true}, Upgrade: moveActivationToOrder},
		{
			Kind: "card_order", Upgrade: upgradeCardOrder,
			// An unpaid order gets another due time. One of af3d30b may lack its payment.
			Open: Selection{All: true, Where: func(r *Record) bool { return r.Status == "PENDINGTRANSACTION" || !r.Derived && r.Has("hash") }},
		},
		// A payment that pays no order may have a card_transaction and no hash.
		{Kind: "card_payment", Open: Selection{Statuses: []string{"unapplied", "returned"}}, Upgrade: upgradeCardPayment},
		{Kind: "hash", Upgrade: upgradeHash},
		{Kind: "card_transaction", Upgrade: func(tx *Tx, r *Record) { guardOf(tx, r.ID) }},
		{Kind: "scan", Open: Selection{All: true}, Upgrade: upgradeScan},
		{Kind: "event", Upgrade: upgradeCardEvent},
	}
}

// Both releases sold cards only in euros, and booked them as EURe.
const cardCurrency, cardAsset = "eur", "eure"

func moveActivationToOrder(tx *Tx, r *Record) {
	if order := tx.Edit("card_order", r.ID); order != nil && !order.Bool("cardActive") {
		r.Unset("orderId")
		order.Set("activation", r.Raw(""))
		order.Due = r.Time("retry.at")
	}
	r.Delete()
}

func upgradeCardOrder(tx *Tx, r *Record) {
	hash, awaited := r.Text("hash"), r.Time("watch.at")
	r.Set("terms.currency", cardCurrency)
	r.Set("terms.asset", cardAsset)
	r.Unset("watch", "restricted", "issuance.doubtful")
	if hash != "" && !Field[decimal.Decimal](r, "paid").IsPositive() {
		r.Unset("paid") // 3ab37d4 stored a zero, so that af3d30b would take the hash for spent
	}
	if r.Has("paid") {
		r.Set("issuance.key", r.ID) // both releases keyed a card by its order's id
	}
	if text := r.Text("contradiction"); text != "" {
		r.Set("contradiction", issuerContradiction(text))
	}
	if r.Status == "PENDINGTRANSACTION" {
		r.Due = r.Time("abandonAt")
	}
	if hash == "" {
		return
	}
	guard := guardOf(tx, hash)
	watchHash(tx, r, awaited)
	if guard.damaged() {
		return // nothing says which payments the hash has
	}
	if r.Has("paid") {
		inheritPayment(tx, guard, r)
	} else if r.Status == "CANCELLED" && !r.Derived {
		markInherited(tx, guard)
	}
}

// issuerContradiction reads the four sentences that 3ab37d4 stored.
func issuerContradiction(text string) map[string]string {
	for _, form := range [][3]string{
		{"the issuer made card ", " under a key that it had refused", "issued_after_refusal"},
		{"the issuer made card ", " for an order that is cancelled", "issued_after_cancel"},
		{"the issuer refused the key under which it made card ", "", "refused_after_issue"},
		{"the issuer made a second card, ", "", "issued_twice"},
	} {
		rest, starts := strings.CutPrefix(text, form[0])
		if card, ends := strings.CutSuffix(rest, form[1]); starts && ends {
			return map[string]string{"provider": "issuer", "outcome": form[2], "reference": card}
		}
	}
	return map[string]string{"provider": "issuer"}
}

// watchHash has the worker read a hash that af3d30b attached, or for which it told
// a customer to wait. That release kept no watches, and no payments.
func watchHash(tx *Tx, order *Record, awaited time.Time) {
	hash := order.Text("hash")
	w, made := tx.Ensure("watch", ids.Hash(hash, order.ID))
	if made {
		w.Set("", map[string]any{"hash": hash, "orderId": order.ID})
	}
	if made || order.Status == "CANCELLED" && !order.Derived {
		w.Set("inherited", true) // the host may have refunded the money by hand
	}
	if made || !awaited.IsZero() && Field[int](w, "retry.attempts") == 0 {
		w.Set("retry", map[string]any{"at": tx.Now})
		w.Due = tx.Now
	}
}

// guardOf returns the upgraded guard of a hash, with the card_transaction merged into it.
func guardOf(tx *Tx, hash string) *Record {
	guard, made := tx.Ensure("hash", hash)
	if made {
		guard.Set("hash", hash)
	}
	mergeCardTransaction(tx, guard)
	return guard
}

func upgradeHash(tx *Tx, guard *Record) {
	mergeCardTransaction(tx, guard)
	if guard.Unset("restricted"); guard.Text("orderId") == "" {
		guard.Unset("orderId")
		return
	}
	tx.Edit("card_order", guard.Text("orderId"))
}

// paymentRef is an element of a guard's payments.
type paymentRef struct {
	ID        string `json:"id"`
	Sender    string `json:"sender,omitempty"`
	Recipient string `json:"recipient"`
	Asset     string `json:"asset"`
}

func mergeCardTransaction(tx *Tx, guard *Record) {
	old := tx.Read("card_transaction", guard.ID)
	switch {
	case old == nil, guard.damaged():
		return
	case old.damaged(): // a guard without these payments would let the hash be recorded again
		tx.Move(old, guard.Kind, guard.ID)
		return
	}
	tx.Take(old.Kind, old.ID)
	refs := Field[[]paymentRef](old, "payments")
	for i := range refs {
		refs[i].Asset = cardAsset
	}
	if guard.Set("payments", refs); old.Has("spentBy") {
		guard.Set("spentBy", old.Text("spentBy"))
	}
}

func upgradeCardPayment(tx *Tx, r *Record) {
	r.Set("currency", cardCurrency)
	r.Set("asset", cardAsset)
	if r.Bool("contradicted") {
		r.Set("contradiction", map[string]string{"provider": "issuer"})
	}
	r.Unset("contradicted")

	// A return counts as sent: were it queued, an operator might send it again.
	var returns []map[string]any
	for _, m := range Field[[]cardMove](r, "moves") {
		if m.To == "chain" {
			returns = append(returns, map[string]any{"amount": m.Amount, "status": "sent", "createdAt": m.At})
		}
	}
	if len(returns) > 0 {
		if r.Has("refundHash") {
			returns[len(returns)-1]["hash"] = r.Text("refundHash")
		}
		r.Set("returns", returns)
	}
	if r.Owner == "" {
		tx.AddTerms(r, kernel.About(r.Text("sender")))
		if r.Has("orderId") {
			tx.AddTerms(r, kernel.About(r.Text("orderId")))
		}
	}
	guardOf(tx, r.Text("hash"))
}

// upgradeScan adds the asset to the position's id. A worker adds the terms, and
// makes the position due again.
func upgradeScan(tx *Tx, r *Record) {
	stalled := tx.Take("waiting", kernel.MarkID("stalled_scans", r.ID))
	moved := tx.Move(r, "scan", r.ID+":"+cardAsset)
	moved.Set("id", moved.ID)
	moved.Unset("retry.at", "retry.attempts")
	if moved.Due = (time.Time{}); stalled != nil {
		tx.Enqueue(moved, "stalled_scans", stalled.Due)
	}
}

// upgradeCardEvent adds the fields that every order and payment now has.
func upgradeCardEvent(_ *Tx, r *Record) {
	var amounts []string
	var assetPath string
	switch resource, _, _ := strings.Cut(r.Text("name"), "."); resource {
	case "card_order":
		amounts, assetPath = []string{"totalAmount", "totalDiscount", "amountPaid", "refundDue"}, "payment.asset"
	case "card_payment":
		amounts, assetPath = []string{"amount", "applied", "owed", "returned"}, "asset"
	default:
		return
	}
	for _, view := range []string{"data.", "customerData."} {
		if !r.Has(view + "id") {
			continue
		}
		r.Set(view+"currency", cardCurrency)
		r.Set(view+assetPath, cardAsset)
		for _, name := range amounts {
			r.Set(view+name, r.Raw(view+name+"EUR"))
		}
	}
}
