package hotwallet

import (
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp/internal/jsonrpc"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/transaction"
)

// payout is what the wallet knows of one delivery key. It is kept for good.
type payout struct {
	ID            string `json:"id"`
	Wallet        string `json:"wallet"`
	Network       string `json:"network"`
	GasAsset      string `json:"gasAsset"`
	TransactionID string `json:"transactionId,omitempty"`

	// Amount is in whole tokens, and Gas is the gas limit of the transfer. Once the
	// payout is delivered, To and Amount are what was paid, whatever else was signed.
	To     jsonrpc.Address `json:"to,omitzero"`
	Amount decimal.Decimal `json:"amount,omitzero"`
	Gas    uint64          `json:"gas,omitempty"`
	// Queued is the payout's place in the line of those that wait for a nonce.
	Queued time.Time `json:"queued,omitzero"`

	// Attempts are the transactions that were signed for Nonce, oldest first. The
	// payout holds that nonce for as long as it has any.
	Nonce    uint64    `json:"nonce,omitempty"`
	Attempts []attempt `json:"attempts,omitempty"`
	// Cancel forbids any further transfer.
	Cancel bool `json:"cancel,omitempty"`
	// Reverts counts the final reverts since the payout last went to review.
	Reverts int     `json:"reverts,omitempty"`
	Spent   []spend `json:"spent,omitempty"`

	// Outcome is Delivered or Failed once it is known, and then never changes.
	Outcome transaction.Outcome `json:"outcome,omitempty"`
	TxHash  string              `json:"txHash,omitempty"`
	// Adopted says that a search of the chain found the transfer that paid.
	Adopted        bool                    `json:"adopted,omitempty"`
	FailureCode    transaction.FailureCode `json:"failureCode,omitempty"`
	FailureMessage string                  `json:"failureMessage,omitempty"`
}

// attempt is a signed transaction. Its bytes are stored before any node sees
// them, and are sent again as they are, since a KMS would sign differently.
type attempt struct {
	Raw    jsonrpc.Data `json:"raw"`
	Cancel bool         `json:"cancel,omitempty"`
	Fees   fees         `json:"fees"`
	// At and Height are the time and the latest block when it was signed.
	At     time.Time `json:"at"`
	Height uint64    `json:"height"`
}

// spend is the gas that one final transaction cost, in whole coins.
type spend struct {
	Nonce uint64          `json:"nonce"`
	Hash  string          `json:"hash"`
	Gas   decimal.Decimal `json:"gas"`
	At    time.Time       `json:"at"`
}

func (p *payout) Place() kernel.Place {
	return kernel.Place{Kind: kernel.KindPayout, ID: p.ID, Owner: p.Wallet, Status: string(p.Outcome), Due: p.Queued}
}

// payout returns the stored payout, or a new one. A payout that holds no nonce
// and has no outcome belongs to whichever wallet is asked about it.
func (w *Wallet) payout(u *write.Unit, id string) (*payout, error) {
	p, err := write.Find[payout](u, id)
	if err != nil {
		return nil, err
	}
	if p == nil {
		p = &payout{ID: id, Network: w.config.Asset.Network, GasAsset: w.config.GasAsset}
	}
	if !p.accepted() {
		p.Wallet = w.id
	}
	return p, nil
}

func (p *payout) signed() bool { return len(p.Attempts) > 0 }

func (p *payout) accepted() bool { return p.Outcome != "" || p.signed() }

func (p *payout) last() attempt { return p.Attempts[len(p.Attempts)-1] }

// result is the answer for a payout that is accepted.
func (p *payout) result() transaction.DeliveryResult {
	if p.Outcome == "" {
		return transaction.DeliveryResult{Outcome: transaction.Pending, Reference: keccak(p.last().Raw).String()}
	}
	return transaction.DeliveryResult{
		Outcome: p.Outcome, Reference: p.TxHash, TxHash: p.TxHash,
		Failure: transaction.Failure{Code: p.FailureCode, Message: p.FailureMessage},
	}
}

// The reasons for which a payout fails.
const (
	failureCancelled     transaction.FailureCode = "cancelled"
	failureUndeliverable transaction.FailureCode = "undeliverable"
	failureReverted      transaction.FailureCode = "reverted"
)

// fail is only for a payout that holds no nonce, of a wallet that is sure.
func (p *payout) fail(code transaction.FailureCode, message string) {
	p.Outcome, p.FailureCode, p.FailureMessage, p.Queued = transaction.Failed, code, message, time.Time{}
}

// failIfCancelled ends a cancelled payout once none of its transfers can be mined.
func (p *payout) failIfCancelled() {
	if p.Cancel && !p.accepted() {
		p.fail(failureCancelled, "The payout was cancelled")
	}
}

func (w *Wallet) intent(p *payout, cancel bool) intent {
	if cancel {
		return intent{Payout: p.ID, Cancel: true}
	}
	return intent{Payout: p.ID, To: p.To, Units: p.Amount.Shift(w.config.Asset.Decimals)}
}
