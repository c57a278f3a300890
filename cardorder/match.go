package cardorder

import (
	"cmp"
	"errors"
	"fmt"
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
)

// CheckPayment reports whether a receipt pays an order, and returns the amount that
// it pays. The terms are those under which the order was created. Of the order,
// only Virtual, TotalDiscount and CreatedAt count, and of the customer only Wallets.
//
// The transaction must be final, and must hold one transfer of an accepted token
// from one of the customer's wallets to the recipient, of at least the amount due.
// Otherwise the error is [onramp.ErrPaymentPending], [onramp.ErrPaymentFailed],
// [onramp.ErrPaymentMismatch] or [onramp.ErrPaymentInsufficient]. A free order
// is paid whatever the receipt says.
//
// It cannot know whether the transaction has already paid another order.
func CheckPayment(terms Terms, order Order, customer onramp.Customer, receipt Receipt) (onramp.Amount, error) {
	if err := cmp.Or(errors.Join(terms.faults()...), check.NotNegative("totalDiscount", order.TotalDiscount.Decimal)); err != nil {
		return onramp.Amount{}, err
	}
	r := orderRecord{Terms: terms.forCard(order.Virtual), Discount: order.TotalDiscount, CreatedAt: order.CreatedAt}
	if !r.amountDue().IsPositive() {
		return r.Terms.Currency.Amount(decimal.Zero), nil
	}
	if err := receipt.checkSucceeded(); err != nil {
		return onramp.Amount{}, err
	}
	m := r.match(r.Terms.credits(receipt.Transfers), receipt.MinedAt, customer.Wallets)
	if m.refusal != nil {
		return onramp.Amount{}, m.refusal
	}
	return r.Terms.Currency.Amount(m.largest), nil
}

// checkSucceeded refuses a transaction that is not final, or that reverted. Nil
// stands for one that the chain does not know.
func (r *Receipt) checkSucceeded() error {
	switch {
	case r == nil || !r.Final:
		return errPending()
	case r.Reverted:
		return errReverted()
	}
	return nil
}

func errPending() error {
	return check.Refuse(onramp.ErrPaymentPending, paramHash, "is not final yet; the order will be confirmed once it is")
}

func errReverted() error {
	return check.Refuse(onramp.ErrPaymentFailed, paramHash, "reverted, so the order has failed: create a new one")
}

// credit is what one sender paid to the recipient in one transaction.
type credit struct {
	sender string
	// token is the contract that logged the largest transfer.
	token          string
	total, largest decimal.Decimal
}

// credits sums the transfers of accepted tokens to the recipient by sender. The
// sender of the largest single transfer comes first.
//
// A token with two contracts, as EURe has, logs one transfer on both. So equal
// transfers from one sender count as often as any one contract logs them.
func (t paymentTerms) credits(transfers []Transfer) []credit {
	type sameTransfer struct{ sender, amount string }
	type sameLog struct {
		sameTransfer
		token int
	}
	logged, counted, bySender := map[sameLog]int{}, map[sameTransfer]int{}, map[string]credit{}
	for _, transfer := range transfers {
		token := t.tokenIndex(transfer.Token)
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
	return slices.SortedFunc(maps.Values(bySender), func(a, b credit) int {
		return cmp.Or(b.largest.Cmp(a.largest), strings.Compare(a.sender, b.sender))
	})
}

func lowerAddress(address string) string { return strings.ToLower(check.Tidy(visible(address))) }

func (c credit) sentFrom(wallets []string) bool {
	return slices.ContainsFunc(wallets, func(wallet string) bool { return eth.SameAddress(visible(wallet), c.sender) })
}

func (t paymentTerms) trustsAnySender(wallets []string) bool {
	return t.AllowUnknownSender && len(wallets) == 0
}

// match is the credit of a transaction that comes closest to paying an order.
type match struct {
	credit
	// own reports that the credit counts as the customer's money.
	own bool
	// refusal says why the credit does not pay the order, and is nil if it does.
	refusal error
}

// match applies the payment rules to the credits of a final transaction.
func (r *orderRecord) match(credits []credit, minedAt time.Time, wallets []string) match {
	mismatch := func(c credit, why string) match {
		return match{credit: c, refusal: check.Refuse(onramp.ErrPaymentMismatch, paramHash, why)}
	}
	if len(credits) == 0 {
		return mismatch(credit{}, "transfers no accepted token to the recipient")
	}
	anySender := r.Terms.trustsAnySender(wallets)
	best := slices.IndexFunc(credits, func(c credit) bool { return anySender || c.sentFrom(wallets) })
	switch {
	case best < 0 && len(wallets) == 0:
		return mismatch(credits[0], "cannot be matched to the customer, who has no wallet on file")
	case best < 0:
		return mismatch(credits[0], "was not sent from one of the customer's wallets")
	case anySender && r.CreatedAt.Sub(minedAt) > maxTransferAge:
		return mismatch(credits[0], "is older than the order")
	}
	return match{credit: credits[best], own: true, refusal: r.coveredBy(credits[best].largest, paramHash)}
}

// coveredBy refuses a transfer that is less than the order has due.
func (r *orderRecord) coveredBy(transfer decimal.Decimal, param string) error {
	if transfer.GreaterThanOrEqual(r.amountDue().Decimal) {
		return nil
	}
	return check.Refuse(onramp.ErrPaymentInsufficient, param,
		fmt.Sprintf("pays %s of the %s due, which must come in one transfer", r.Terms.Currency.Amount(transfer), r.amountDue()))
}
