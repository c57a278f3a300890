package cardorder

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/eth"
)

const (
	paramHash  = "transactionHash"
	paramOrder = "order"
	// maxTransferAge is how much older than its order a transfer from an
	// unknown sender may be. It allows for clocks, not for old payments.
	maxTransferAge = 5 * time.Minute
	maxAmountBits  = 256
)

// share is what one sender paid to the recipient in one transaction.
type share struct {
	sender string
	// token is the contract that logged the largest transfer.
	token          string
	total, largest decimal.Decimal
}

// shares sums the transfers of accepted tokens to the recipient by sender. The
// sender of the largest single transfer comes first.
//
// A token with two contracts, as EURe has, logs one transfer on both. So equal
// transfers from one sender count as often as any one contract logs them.
func (t frozenTerms) shares(transfers []Transfer) []share {
	type sameTransfer struct{ sender, amount string }
	type sameLog struct {
		sameTransfer
		token int
	}
	logged, counted, bySender := map[sameLog]int{}, map[sameTransfer]int{}, map[string]share{}
	for _, transfer := range transfers {
		token := t.token(transfer.Token)
		if token < 0 || !eth.SameAddress(t.Recipient, transfer.To) || !transfer.wellFormed() {
			continue
		}
		amount := decimal.NewFromBigInt(transfer.Amount, -t.Tokens[token].Decimals)
		key := sameLog{sameTransfer{lowerAddress(transfer.From), amount.String()}, token}
		if logged[key]++; logged[key] <= counted[key.sameTransfer] {
			continue
		}
		counted[key.sameTransfer]++
		sum := bySender[key.sender]
		if sum.sender, sum.total = key.sender, sum.total.Add(amount); amount.GreaterThan(sum.largest) {
			sum.token, sum.largest = lowerAddress(transfer.Token), amount
		}
		bySender[key.sender] = sum
	}
	return slices.SortedFunc(maps.Values(bySender), func(a, b share) int {
		return cmp.Or(b.largest.Cmp(a.largest), strings.Compare(a.sender, b.sender))
	})
}

// token returns a contract's place among the accepted tokens, or -1.
func (t frozenTerms) token(address string) int {
	return slices.IndexFunc(t.Tokens, func(token frozenToken) bool { return eth.SameAddress(token.Address, address) })
}

func lowerAddress(address string) string { return strings.ToLower(check.Tidy(visible(address))) }

func (s share) sentFrom(wallets []string) bool {
	return slices.ContainsFunc(wallets, func(wallet string) bool { return eth.SameAddress(visible(wallet), s.sender) })
}

// offer is the share of a transaction that comes closest to paying an order.
type offer struct {
	share
	// own reports that the share counts as the customer's money.
	own bool
	// refusal says why the share does not pay the order, and is nil if it does.
	refusal error
}

// judge applies the payment rules to the shares of a final transaction.
func (r *record) judge(shares []share, minedAt time.Time, wallets []string) offer {
	mismatch := func(s share, why string) offer {
		return offer{share: s, refusal: check.Refuse(onramp.ErrPaymentMismatch, paramHash, why)}
	}
	if len(shares) == 0 {
		return mismatch(share{}, "transfers no accepted token to the recipient")
	}
	best := slices.IndexFunc(shares, func(s share) bool { return len(wallets) == 0 || s.sentFrom(wallets) })
	switch {
	case best < 0:
		return mismatch(shares[0], "was not sent from one of the customer's wallets")
	case len(wallets) == 0 && !r.Terms.AllowUnknownSender:
		return mismatch(shares[0], "cannot be matched to the customer, who has no wallet on file")
	case len(wallets) == 0 && r.CreatedAt.Sub(minedAt) > maxTransferAge:
		return mismatch(shares[0], "is older than the order")
	}
	return offer{share: shares[best], own: true, refusal: r.coveredBy(shares[best].largest, paramHash)}
}

// coveredBy refuses a transfer that is less than the order has due.
func (r *record) coveredBy(largest decimal.Decimal, param string) error {
	if largest.GreaterThanOrEqual(r.amountDue().Decimal) {
		return nil
	}
	return check.Refuse(onramp.ErrPaymentInsufficient, param,
		"pays "+onramp.Amount{Decimal: largest}.String()+" of the "+r.amountDue().String()+" due, which must come in one transfer")
}

func (t Transfer) wellFormed() bool {
	return t.Amount != nil && t.Amount.Sign() >= 0 && t.Amount.BitLen() <= maxAmountBits
}
