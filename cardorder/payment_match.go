package cardorder

import (
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/eth"
)

const (
	paramHash = "transactionHash"
	// maxTransferAge is how much older than its order a transfer from an
	// unknown sender may be. It allows for clocks, not for old payments.
	maxTransferAge = 5 * time.Minute
	maxAmountBits  = 256
)

// paidBy returns what a final, successful transaction paid for the order, or
// says why it does not pay for it.
func (r *record) paidBy(receipt Receipt, wallets []string) (onramp.Amount, error) {
	mismatch := func(why string) (onramp.Amount, error) {
		return onramp.Amount{}, check.Refuse(onramp.ErrPaymentMismatch, paramHash, why)
	}
	if _, ok := r.Terms.largest(receipt, nil); !ok {
		return mismatch("transfers no accepted token to the recipient")
	}
	paid, ok := r.Terms.largest(receipt, wallets)
	switch {
	case !ok:
		return mismatch("was not sent from one of the customer's wallets")
	case len(wallets) == 0 && !r.Terms.AllowUnknownSender:
		return mismatch("cannot be matched to the customer, who has no wallet on file")
	case len(wallets) == 0 && r.CreatedAt.Sub(receipt.MinedAt) > maxTransferAge:
		return mismatch("is older than the order")
	case paid.LessThan(r.amountDue().Decimal):
		return onramp.Amount{}, check.Refuse(onramp.ErrPaymentInsufficient, paramHash,
			"pays "+paid.String()+" of the "+r.amountDue().String()+" due, which must come in one transfer")
	}
	return paid, nil
}

// largest returns the largest transfer of an accepted token to the recipient,
// from one of the senders or, if there are none, from anyone. Transfers are
// never added up: one payment can be logged by two accepted contracts.
func (t frozenTerms) largest(receipt Receipt, senders []string) (largest onramp.Amount, found bool) {
	for _, transfer := range receipt.Transfers {
		token := slices.IndexFunc(t.Tokens, func(token frozenToken) bool { return eth.SameAddress(token.Address, transfer.Token) })
		fromSender := len(senders) == 0 || slices.ContainsFunc(senders, func(s string) bool { return eth.SameAddress(s, transfer.From) })
		if token < 0 || !fromSender || !eth.SameAddress(t.Recipient, transfer.To) || !transfer.wellFormed() {
			continue
		}
		largest.Decimal = decimal.Max(largest.Decimal, decimal.NewFromBigInt(transfer.Amount, -t.Tokens[token].Decimals))
		found = true
	}
	return largest, found
}

func (t Transfer) wellFormed() bool {
	return t.Amount != nil && t.Amount.Sign() >= 0 && t.Amount.BitLen() <= maxAmountBits
}
