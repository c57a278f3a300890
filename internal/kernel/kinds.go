package kernel

import (
	"slices"

	"github.com/onramp/onramp/internal/ids"
)

// The kinds of record. The names are stored, so changing one takes a migration.
const (
	KindCashIn      = "cash_in"
	KindTemplate    = "order_template"
	KindTransaction = "transaction"
	KindDeposit     = "deposit"
	KindCardOrder   = "card_order"
	KindCardPayment = "card_payment"
	KindPayout      = "payout"
	KindFeeAccount  = "fee_account"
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
	KindOutbox     = "outbox"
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

	KindWatch           = "watch"
	KindWatchList       = "watch_list"
	KindScan            = "scan"
	KindEarning         = "earning"
	KindFeeStart        = "fee_start"
	KindPayeeQueue      = "payee_queue"
	KindPayoutKey       = "payout_key"
	KindWalletTransfer  = "wallet_transfer"
	KindLedgerPostings  = "ledger_postings"
	KindLedgerBalance   = "ledger_balance"
	KindSettlementFile  = "settlement_file"
	KindSettlementLines = "settlement_lines"
	KindSettlementMatch = "settlement_match"
)

// Kind describes one kind of record.
type Kind struct {
	Name string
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
	{Name: KindCashIn, Prefix: ids.CashIn, Owned: true, Worked: true},
	{Name: KindTemplate, Prefix: ids.Template, Owned: true, Worked: true},
	{Name: KindTransaction, Prefix: ids.Transaction, Owned: true, Worked: true},
	{Name: KindDeposit, Prefix: ids.Deposit, Owned: true, Worked: true},
	{Name: KindCardOrder, Prefix: ids.CardOrder, Owned: true, Worked: true},
	{Name: KindCardPayment, Prefix: ids.CardPayment, Owned: true},
	{Name: KindPayout, Prefix: ids.Payout, Worked: true},
	{Name: KindFeeAccount, Prefix: ids.FeeAccount, Worked: true},
	{Name: KindPause, Prefix: ids.Pause},
	{Name: KindApproval, Prefix: ids.Approval, Worked: true},
	{Name: KindErasure, Prefix: ids.Erasure, Worked: true},
	{Name: KindDamage, Prefix: ids.Damage, Worked: true},
	{Name: KindWallet, Prefix: ids.Wallet, Worked: true},
	{Name: KindSettlement, Prefix: ids.Settlement, Worked: true},
	{Name: KindBreak, Prefix: ids.Break, Worked: true},
	{Name: KindLedger, Prefix: ids.Ledger},
	{Name: KindEntry, Prefix: ids.Entry},

	{Name: KindEvent, Worked: true},
	{Name: KindOutbox, Worked: true},
	{Name: KindWebhook, Worked: true},
	{Name: KindSubscriber},

	{Name: KindReceipt, Worked: true},
	{Name: KindCode, Worked: true},
	{Name: KindReference},
	{Name: KindHash},
	{Name: KindRedemption},
	{Name: KindActiveTemplates},
	{Name: KindUsage},
	{Name: KindCouponUses},

	{Name: KindTerm},
	{Name: KindWaiting},
	{Name: KindBackfill, Worked: true},

	{Name: KindWatch, Worked: true},
	{Name: KindWatchList},
	{Name: KindScan, Worked: true},
	{Name: KindEarning, Worked: true},
	{Name: KindFeeStart, Worked: true},
	{Name: KindPayeeQueue},
	{Name: KindPayoutKey},
	{Name: KindWalletTransfer},
	{Name: KindLedgerPostings, Worked: true},
	{Name: KindLedgerBalance},
	{Name: KindSettlementFile},
	{Name: KindSettlementLines},
	{Name: KindSettlementMatch},
}

// Kinds returns every kind.
func Kinds() []Kind { return slices.Clone(kinds[:]) }

// KindOf describes a kind. One that the table lacks has only its name.
func KindOf(name string) Kind {
	for _, kind := range &kinds {
		if kind.Name == name {
			return kind
		}
	}
	return Kind{Name: name}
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
