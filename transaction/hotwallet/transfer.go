package hotwallet

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/books"
	"github.com/onramp/onramp/internal/jsonrpc"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/transaction"
)

// statusCancelling is the stored status of a cancel that waits for a nonce.
const statusCancelling = "cancelling"

// The reasons for which a transfer fails, besides [transaction.FailureCancelled].
const (
	failureUndeliverable transaction.FailureCode = "undeliverable"
	failureReverted      transaction.FailureCode = "reverted"
)

// transfer is what the store's wallets know of one delivery key. They share it,
// so that two keys cannot both pay one delivery. It is kept for good.
type transfer struct {
	ID string `json:"id"`
	// Wallet is the one whose turn it is to act.
	Wallet string `json:"wallet"`
	// Caller is the transaction or payout to wake when there is news.
	Caller string `json:"caller,omitempty"`

	// Amount is in whole tokens, and Gas is the gas limit. Once the transfer is
	// delivered, these say what was paid, whatever else was signed.
	Asset   string          `json:"asset,omitempty"`
	Network string          `json:"network,omitempty"`
	To      jsonrpc.Address `json:"to,omitzero"`
	Amount  decimal.Decimal `json:"amount,omitzero"`
	Gas     uint64          `json:"gas,omitempty"`
	// Queued is the transfer's place among those that wait for a nonce.
	Queued time.Time `json:"queued,omitzero"`

	// Attempts are the transactions that were signed for Nonce, oldest first. The
	// transfer holds that nonce for as long as it has any.
	Nonce    uint64    `json:"nonce,omitempty"`
	Attempts []attempt `json:"attempts,omitempty"`
	// Watches counts the wallets that have a [watch] on it.
	Watches int `json:"watches,omitempty"`
	// Cancel forbids any further payment. Cancels has each wallet that was asked
	// to cancel the key, and whether its cancel is final on its chain.
	Cancel  bool            `json:"cancel,omitempty"`
	Cancels map[string]bool `json:"cancels,omitempty"`
	// Reverts counts the final reverts since a person last had a say.
	Reverts int     `json:"reverts,omitempty"`
	Spent   []spend `json:"spent,omitempty"`

	// Outcome is Delivered or Failed once it is known.
	Outcome transaction.Outcome `json:"outcome,omitempty"`
	TxHash  string              `json:"txHash,omitempty"`
	// Adopted says that the payment was found on the chain, and not in Attempts.
	Adopted bool `json:"adopted,omitempty"`
	// FailureCode and FailureMessage say why the wallet cancelled of its own accord.
	FailureCode    transaction.FailureCode `json:"failureCode,omitempty"`
	FailureMessage string                  `json:"failureMessage,omitempty"`
}

// attempt is a signed transaction. Its bytes are stored before any node sees
// them, and are sent again as they are, since a KMS would sign differently.
type attempt struct {
	Raw    jsonrpc.Data `json:"raw"`
	Intent intent       `json:"intent"`
	Fees   fees         `json:"fees"`
	// At and Height are the time and the latest block when it was signed.
	At     time.Time `json:"at"`
	Height uint64    `json:"height"`
}

// spend is the gas that one final transaction cost, in whole coins of Asset.
type spend struct {
	Nonce   uint64          `json:"nonce"`
	Hash    string          `json:"hash"`
	Gas     decimal.Decimal `json:"gas"`
	Asset   string          `json:"asset"`
	Network string          `json:"network"`
	At      time.Time       `json:"at"`
}

func (t *transfer) Place() kernel.Place {
	place := kernel.Place{Kind: kernel.KindWalletTransfer, ID: t.ID, Owner: t.Wallet, Status: string(t.Outcome), Due: t.Queued}
	if t.cancelQueued() {
		place.Status, place.Due = statusCancelling, time.Time{}
	}
	return place
}

// Entries returns what the ledger books: the gas of each final transaction. The
// tokens are booked by the purchase or payout that they deliver.
func (t *transfer) Entries() []books.Entry {
	var entries []books.Entry
	for i, s := range t.Spent {
		if !s.Gas.IsPositive() {
			continue
		}
		entry := books.Single(s.At, books.Posting{
			ID: t.ID + ".gas" + strconv.Itoa(i+1), Type: books.GasPaid, Asset: s.Asset, Amount: onramp.Amount{Decimal: s.Gas},
			Debit: books.NewAccount(books.GasSpent, s.Network), Credit: books.NewAccount(books.Custody, s.Network),
		})
		entry.Memo = s.Hash
		entries = append(entries, entry)
	}
	return entries
}

// transfer returns the stored transfer, or a new one. Until it is accepted, it
// belongs to whichever wallet is asked about it.
func (w *Wallet) transfer(u *write.Unit, id string) (*transfer, error) {
	t, err := write.Find[transfer](u, id)
	if err != nil {
		return nil, err
	}
	if t = cmp.Or(t, &transfer{ID: id}); !t.accepted() {
		t.Wallet = w.id
	}
	return t, nil
}

func (t *transfer) signed() bool { return len(t.Attempts) > 0 }

// inFlight reports whether something that was signed for the key may yet take effect.
func (t *transfer) inFlight() bool { return t.signed() || t.Watches > 0 }

// accepted reports whether the transfer will reach an outcome without being asked again.
func (t *transfer) accepted() bool { return t.Outcome != "" || t.inFlight() || t.Cancel }

func (t *transfer) last() attempt { return t.Attempts[len(t.Attempts)-1] }

// result is a wallet's answer for a transfer that is accepted.
func (t *transfer) result(wallet string) transaction.DeliveryResult {
	switch {
	case t.Outcome == transaction.Delivered:
		return transaction.DeliveryResult{
			Outcome: t.Outcome, Reference: t.TxHash, TxHash: t.TxHash,
			Sent: transaction.Sent{Asset: t.Asset, Network: t.Network, Amount: t.Amount},
		}
	case t.Outcome == transaction.Failed && !t.awaitsCancel(wallet):
		return transaction.DeliveryResult{Outcome: t.Outcome, Failure: transaction.Failure{
			Code: cmp.Or(t.FailureCode, transaction.FailureCancelled), Message: cmp.Or(t.FailureMessage, "The transfer was cancelled"),
		}}
	case t.signed():
		return transaction.DeliveryResult{Outcome: transaction.Pending, Reference: keccak(t.last().Raw).String()}
	}
	return transaction.DeliveryResult{Outcome: transaction.Pending}
}

// requestCancel has a wallet put a cancel on its chain, unless it is too late or done.
func (t *transfer) requestCancel(wallet string) {
	if t.Outcome == transaction.Delivered || t.Cancels[wallet] {
		return
	}
	t.noteCancel(wallet, false)
	if !t.inFlight() {
		t.Wallet, t.Reverts = wallet, 0
	}
}

func (t *transfer) noteCancel(wallet string, final bool) {
	if t.Cancels == nil {
		t.Cancels = map[string]bool{}
	}
	t.Cancel, t.Cancels[wallet], t.Queued = true, final, time.Time{}
}

func (t *transfer) awaitsCancel(wallet string) bool {
	final, asked := t.Cancels[wallet]
	return asked && !final
}

// cancelQueued reports whether t.Wallet should now sign a cancel. One that keeps
// reverting waits to be requested again, as each try costs gas.
func (t *transfer) cancelQueued() bool {
	return t.awaitsCancel(t.Wallet) && !t.inFlight() && t.Outcome != transaction.Delivered && t.Reverts < maxReverts
}

// passOnCancel gives the turn to a wallet that has yet to cancel the key.
func (t *transfer) passOnCancel() {
	for _, wallet := range slices.Sorted(maps.Keys(t.Cancels)) {
		if !t.inFlight() && !t.awaitsCancel(t.Wallet) && t.awaitsCancel(wallet) {
			t.Wallet, t.Reverts = wallet, 0
		}
	}
}

// failIfCancelled ends a transfer whose cancel is final. It is only for a wallet
// that is reconciled: a payment that a restore forgot may be adopted next.
func (t *transfer) failIfCancelled(wallet string) {
	if t.Outcome == "" && !t.inFlight() && t.Cancels[wallet] {
		t.Outcome = transaction.Failed
	}
}
