package migrate

import (
	"slices"
	"time"

	"github.com/onramp/onramp/store"
)

// Step upgrades the old records of one kind. A kind may have several steps, which
// run in order, or none, in which case only its format number changes.
type Step struct {
	// Kind is spelt out, since a constant of package kernel may change or go.
	Kind string
	// Open selects the records that must be upgraded before any call is served:
	// those that today's code could not find by the key, owner, status or due time
	// that they have now. Any other record is upgraded when it is first read.
	Open Selection
	// Upgrade changes the record in place. It runs on every old record of the kind,
	// open or not, and takes effect exactly once. It may be nil.
	Upgrade func(*Tx, *Record)
	// Damaged is optional, and runs in the open stage on each damaged record that Open lists.
	Damaged func(*Tx, *Record)
}

// Selection picks records of a kind. The zero value picks none.
type Selection struct {
	// All picks the whole kind. Tills wait for it, so the kind should be small.
	All bool
	// Statuses picks the records that have one of these stored statuses.
	Statuses []string
	// Due picks the records that have a due time. With Statuses, both must hold.
	Due bool
	// Where narrows the choice. It saves writing the others, but not reading them.
	Where func(*Record) bool
}

func (s Selection) empty() bool { return !s.All && len(s.Statuses) == 0 && !s.Due }

func (s Selection) query(kind string) store.Query {
	query := store.Query{Kind: kind, Statuses: s.Statuses}
	if s.Due {
		query.DueBy = time.Date(9999, time.January, 1, 0, 0, 0, 0, time.UTC)
	}
	return query
}

func (s Selection) picks(r *Record) bool {
	return !s.empty() && (len(s.Statuses) == 0 || slices.Contains(s.Statuses, r.Status)) &&
		(!s.Due || !r.Due.IsZero()) && (s.Where == nil || s.Where(r))
}

// steps returns every step. The open stage takes them in this order.
func steps() []Step {
	return slices.Concat(coreSteps(), marketSteps(), cashSteps(), transactionSteps(), cardSteps(), walletSteps(), bookSteps(), backfillSteps())
}

// oldKinds returns every kind that formats 1 and 2 have, resources first.
func oldKinds() []string {
	return []string{
		"deposit", "transaction", "cash_in", "order_template", "card_order", "card_payment",
		"pause", "erasure", "damage", "wallet", "settlement", "break", "ledger", "ledger_entry",
		"code", "reference", "usage", "active_templates", "cash_report", "screening",
		"hash", "card_transaction", "card_activation", "watch", "scan", "redemption", "coupon_uses", "payout",
		"ledger_postings", "ledger_balance", "settlement_file", "settlement_lines", "settlement_match",
		"subscriber", "backfill", "waiting", "receipt", "term", "event", "delivery",
	}
}
