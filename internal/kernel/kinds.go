package kernel

import (
	"slices"

	"github.com/onramp/onramp/internal/ids"
)

// The kinds of record. The names are stored, and never change.
const (
	KindCashIn      = "cash_in"
	KindTemplate    = "order_template"
	KindTransaction = "transaction"
	KindDeposit     = "deposit"
	KindCardOrder   = "card_order"
	KindCardPayment = "card_payment"
	KindPause       = "pause"
	KindApproval    = "approval"
	KindErasure     = "erasure"
	KindDamage      = "damage"
	KindWallet      = "wallet"
	KindSettlement  = "settlement"
	KindBreak       = "break"
	KindLedger      = "ledger"
	KindEntry       = "ledger_entry"

	KindEvent      = "event"
	KindWebhook    = "delivery"
	KindSubscriber = "subscriber"

	KindReceipt         = "receipt"
	KindCode            = "code"
	KindReference       = "reference"
	KindHash            = "hash"
	KindRedemption      = "redemption"
	KindActiveTemplates = "active_templates"
	KindUsage           = "usage"
	KindCouponUses      = "coupon_uses"

	KindTerm     = "term"
	KindWaiting  = "waiting"
	KindBackfill = "backfill"

	KindReport          = "cash_report"
	KindScreening       = "screening"
	KindWatch           = "watch"
	KindCardTransaction = "card_transaction"
	KindActivation      = "card_activation"
	KindWatchList       = "watch_list"
	KindScan            = "scan"
	KindPayout          = "payout"
	KindLedgerPostings  = "ledger_postings"
	KindLedgerBalance   = "ledger_balance"
	KindSettlementFile  = "settlement_file"
	KindSettlementLines = "settlement_lines"
	KindSettlementMatch = "settlement_match"
)

// Kind describes one kind of record.
type Kind struct {
	Name string
	// Format is the highest stored format that this build knows for the kind.
	Format int
	// Prefix starts the ids of a resource, which is a kind with events.
	Prefix ids.Prefix
	// Owned resources are filed under their customer.
	Owned bool
	// Worked kinds have a lane: a Due that has passed is work waiting. On any
	// other kind, Due is at most a sort key.
	Worked bool
}

// kinds is the one list of them. It is never written to.
var kinds = [...]Kind{
	{Name: KindCashIn, Format: 1, Prefix: ids.CashIn, Owned: true, Worked: true},
	{Name: KindTemplate, Format: 1, Prefix: ids.Template, Owned: true, Worked: true},
	{Name: KindTransaction, Format: 2, Prefix: ids.Transaction, Owned: true, Worked: true},
	{Name: KindDeposit, Format: 2, Prefix: ids.Deposit, Owned: true, Worked: true},
	{Name: KindCardOrder, Format: 2, Prefix: ids.CardOrder, Owned: true, Worked: true},
	{Name: KindCardPayment, Format: 1, Prefix: ids.CardPayment, Owned: true},
	{Name: KindPause, Format: 1, Prefix: ids.Pause},
	{Name: KindApproval, Format: 1, Prefix: ids.Approval, Worked: true},
	{Name: KindErasure, Format: 1, Prefix: ids.Erasure, Worked: true},
	{Name: KindDamage, Format: 1, Prefix: ids.Damage, Worked: true},
	{Name: KindWallet, Format: 1, Prefix: ids.Wallet, Worked: true},
	{Name: KindSettlement, Format: 1, Prefix: ids.Settlement, Worked: true},
	{Name: KindBreak, Format: 1, Prefix: ids.Break, Worked: true},
	{Name: KindLedger, Format: 1, Prefix: ids.Ledger},
	{Name: KindEntry, Format: 1, Prefix: ids.Entry},

	{Name: KindEvent, Format: 2, Worked: true},
	{Name: KindWebhook, Format: 1, Worked: true},
	{Name: KindSubscriber, Format: 1},

	{Name: KindReceipt, Format: 1, Worked: true},
	{Name: KindCode, Format: 1, Worked: true},
	{Name: KindReference, Format: 1},
	{Name: KindHash, Format: 2},
	{Name: KindRedemption, Format: 1},
	{Name: KindActiveTemplates, Format: 1},
	{Name: KindUsage, Format: 1},
	{Name: KindCouponUses, Format: 1},

	{Name: KindTerm, Format: 1},
	{Name: KindWaiting, Format: 1},
	{Name: KindBackfill, Format: 1, Worked: true},

	{Name: KindReport, Format: 1, Worked: true},
	{Name: KindScreening, Format: 1, Worked: true},
	{Name: KindWatch, Format: 1, Worked: true},
	{Name: KindWatchList, Format: 1},
	{Name: KindCardTransaction, Format: 1},
	{Name: KindActivation, Format: 1, Worked: true},
	{Name: KindScan, Format: 1, Worked: true},
	{Name: KindPayout, Format: 1},
	{Name: KindLedgerPostings, Format: 1, Worked: true},
	{Name: KindLedgerBalance, Format: 1},
	{Name: KindSettlementFile, Format: 1},
	{Name: KindSettlementLines, Format: 1},
	{Name: KindSettlementMatch, Format: 1},
}

// Kinds returns every kind.
func Kinds() []Kind { return slices.Clone(kinds[:]) }

// KindOf describes a kind. One that the table lacks has the first format.
func KindOf(name string) Kind {
	for _, kind := range &kinds {
		if kind.Name == name {
			return kind
		}
	}
	return Kind{Name: name, Format: FirstFormat}
}

// ResourceKind returns the kind of resource that id is well formed for.
func ResourceKind(id string) (Kind, bool) {
	for _, kind := range &kinds {
		if kind.Prefix != "" && kind.Prefix.Matches(id) {
			return kind, true
		}
	}
	return Kind{}, false
}
