package audit

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/internal/suites/simulation/world"
	"github.com/onramp/onramp/ledger"
	"github.com/onramp/onramp/payout"
	"github.com/onramp/onramp/transaction"
)

type payoutSnapshot struct {
	payouts     []payout.Payout
	feeAccounts []payout.FeeAccount
}

func (a *Auditor) readPayouts(ctx context.Context, s *Snapshot) (err error) {
	if a.host.Payouts == nil {
		return nil
	}
	s.payouts, err = collect(a.host.Payouts.All(ctx, payout.ListParams{}))
	accounts, accountsErr := a.host.Payouts.FeeAccounts(ctx, onramp.Paging{})
	s.feeAccounts = accounts.Data
	return errors.Join(err, accountsErr)
}

func (a *Auditor) checkPayoutNotHeld(ctx context.Context, id string) error {
	p, err := a.host.Payouts.Get(ctx, id)
	if err == nil && p.SubStatus != payout.SubStatusSending {
		return fmt.Errorf("[holds] a call to deliver %s started while it was %s %s", id, p.Status, p.SubStatus)
	}
	return err
}

func payoutInvariants() []invariant {
	return []invariant{{"payouts", payoutsMatchCustody}, {"payouts", payoutsAreChecked}, {"payouts", returnsMatchPayouts}, {"fees", feesAddUp}}
}

// payoutsMatchCustody: a completed payout shows what the custodian sent, and to whom.
// Nothing was sent for a failed one, and a payee has one payout in flight.
func payoutsMatchCustody(r *review) {
	keys, flying := map[string]bool{}, map[string]bool{}
	for _, p := range r.payouts {
		delivery := r.books.Deliveries[p.DeliveryKey]
		switch sent := delivery.Outcome == transaction.Delivered; {
		case keys[p.DeliveryKey]:
			r.breach("%s shares its key", p.ID)
		case p.Status == payout.StatusCompleted && (!sent || delivery.Address != p.Payee || !delivery.Amount.Equal(p.Amount.Decimal)),
			p.Status == payout.StatusFailed && (sent || r.rules.Cancels && delivery.Outcome != transaction.Failed):
			r.breach("%+v is not what the custodian did: %+v", p, delivery)
		case p.Status != payout.StatusProcessing, p.SubStatus == payout.SubStatusQueued:
		case flying[p.Payee]:
			r.breach("%s has two payouts in flight", p.Payee)
		case r.settled && p.SubStatus == payout.SubStatusSending && p.Reason != payout.ReasonFees: // a failed fee payout has a successor
			r.breach("%s is still being sent", p.ID)
		default:
			flying[p.Payee] = true
		}
		keys[p.DeliveryKey] = true
	}
	for _, p := range r.payouts {
		if p.SubStatus == payout.SubStatusQueued && !flying[p.Payee] {
			r.breach("%s is queued behind nothing", p.ID)
		}
	}
}

// payoutsAreChecked: the screener or a reviewer has passed each payout that the
// custodian is asked for, and two people have asked for each sweep.
func payoutsAreChecked(r *review) {
	for _, p := range r.payouts {
		if i := r.books.Marks.Index(world.DeliverCalled, p.ID); i >= 0 && r.rules.Screener {
			before := r.books.Marks[:i]
			if approved := before.Has(world.ScreenerHeld, p.ID) && before.Has(world.ApprovalSent, p.ID); !approved && !before.Has(world.ScreenerCleared, p.ID) {
				r.breach("%s went to the custodian before it was cleared", p.ID)
			}
		}
		if first := r.history[p.ID][0]; p.Reason == payout.ReasonTreasury && (first.RequestedBy == "" || first.RequestedBy == first.Actor) {
			r.breach("%s was sent by %s alone", p.ID, first.Actor)
		}
	}
}

// returnsMatchPayouts: a card payment lists each of its payouts, as it stands, and no other.
func returnsMatchPayouts(r *review) {
	statuses := map[payout.Status]cardorder.ReturnStatus{
		payout.StatusProcessing: cardorder.ReturnSending, payout.StatusCompleted: cardorder.ReturnSent, payout.StatusFailed: cardorder.ReturnFailed,
	}
	for _, p := range r.payouts {
		if p.Reason == payout.ReasonCardReturn && !slices.ContainsFunc(r.cardPayments, func(payment cardorder.CardPayment) bool {
			return payment.Sender == p.Payee && slices.ContainsFunc(payment.Returns, func(back cardorder.Return) bool {
				return back.PayoutID == p.ID && back.Status == statuses[p.Status] && back.Amount.Equal(p.Amount.Decimal)
			})
		}) {
			r.breach("no card payment of its payee lists %+v", p)
		}
	}
	for _, payment := range r.cardPayments {
		for _, back := range payment.Returns {
			listed := slices.ContainsFunc(r.payouts, func(p payout.Payout) bool { return p.ID == back.PayoutID })
			if !listed && (back.PayoutID != "" || back.Status == cardorder.ReturnSending) {
				r.breach("no payout sends the return %+v of %s", back, payment.ID)
			}
		}
	}
}

// earned returns the fee wallet's fees on completed purchases, in cents or yen.
func (s *Snapshot) earned() map[onramp.Currency]int64 {
	earned := map[onramp.Currency]int64{}
	for _, t := range s.transactions {
		if t.Status == transaction.StatusCompleted {
			earned[currencyOf(t)] += splitOf(t).developer + sponsored(t)
		}
	}
	return earned
}

func sponsored(t transaction.Transaction) int64 {
	if t.SponsorGas {
		return world.GasCents
	}
	return 0
}

// feesAddUp: what the fee wallet earned has been paid at a true rate, or is still on its account.
func feesAddUp(r *review) {
	if !r.rules.Payouts {
		return
	}
	rest := r.earned()
	for _, p := range r.payouts {
		if p.Reason != payout.ReasonFees {
			continue
		}
		currency := onramp.Currency(p.Fees.Asset)
		if !slices.ContainsFunc(world.Rates(currency), func(rate decimal.Decimal) bool { return p.Fees.Amount.Mul(rate).Truncate(6).Equal(p.Amount.Decimal) }) {
			r.breach("%s is not what %+v buys", p.Amount, p.Fees)
		}
		if p.Status == payout.StatusCompleted {
			rest[currency] -= world.Minor(currency, p.Fees.Amount.Decimal)
		}
	}
	for _, a := range r.feeAccounts {
		rest[a.Currency] -= world.Minor(a.Currency, decimal.Sum(a.Owed.Decimal, a.Opening.Decimal, a.Cleared.Decimal))
		if a.Owed.IsNegative() {
			r.breach("%+v was overpaid", a)
		}
	}
	for currency, minor := range rest {
		if minor < 0 || minor > 0 && r.settled { // until then some wait to be added up
			r.breach("%d of the fees in %s are unaccounted for", minor, currency)
		}
	}
}

func (r *review) expectPayouts(want balances) {
	for _, p := range r.payouts {
		amount := p.Amount.Decimal
		if p.Reason == payout.ReasonCardReturn && p.Status != payout.StatusFailed { // it counts as returned, but not from that address
			want.add(ledger.AccountCardTreasury, "", p.Asset, amount)
			want.add(ledger.AccountCardOwed, "", p.Asset, amount.Neg())
		}
		if p.Status != payout.StatusCompleted {
			continue
		}
		switch want.add(ledger.AccountCustody, p.Network, p.Asset, amount.Neg()); p.Reason {
		case payout.ReasonFees:
			want.add(ledger.AccountDeveloper, p.Payee, p.Fees.Asset, p.Fees.Amount.Decimal)
			want.add(ledger.AccountConversion, "", p.Fees.Asset, p.Fees.Amount.Neg())
			want.add(ledger.AccountConversion, "", p.Asset, amount)
		case payout.ReasonCardReturn:
			want.add(ledger.AccountCardOwed, "", p.Asset, amount)
		case payout.ReasonTreasury:
			want.add(ledger.AccountTreasury, p.Payee, p.Asset, amount)
		}
	}
}

// payoutsOnce: over both pasts of a restore, no payee got more than one of them owed.
func (r *review) payoutsOnce(lost, now *Snapshot) {
	var sweeps int
	sent := map[string]decimal.Decimal{} // by payee
	for key, delivery := range r.books.Deliveries {
		if strings.HasPrefix(key, "out_") && delivery.Outcome == transaction.Delivered {
			if sent[delivery.Address] = sent[delivery.Address].Add(delivery.Amount); delivery.Address == world.Treasury {
				sweeps++
			}
		}
	}
	for _, mark := range r.books.Marks {
		if mark.What == world.SweepAsked {
			sweeps--
		}
	}
	if delete(sent, world.Treasury); sweeps > 0 {
		r.breach("the treasury got %d sweeps more than were asked for", sweeps)
	}
	owed := map[string]decimal.Decimal{}
	for _, currency := range []onramp.Currency{onramp.USD, world.Yen} { // a yen is worth a cent, and rates differ by under 1 %
		most := max(lost.earned()[currency], now.earned()[currency])
		owed[world.FeeWallet] = owed[world.FeeWallet].Add(world.Cents(most + most/100 + 2))
	}
	for _, transfer := range r.books.Transfers {
		for sender, received := range transfer.Received() {
			owed[sender] = owed[sender].Add(world.Cents(received))
		}
	}
	for payee, amount := range sent {
		if amount.GreaterThan(owed[payee]) {
			r.breach("%s was sent %s, and was owed at most %s", payee, amount, owed[payee])
		}
	}
	for _, p := range now.payouts {
		if delivery := r.books.Deliveries[p.DeliveryKey]; p.Status == payout.StatusCompleted && !delivery.Amount.Equal(p.Amount.Decimal) {
			r.breach("%s shows %s, but %s was sent", p.ID, p.Amount, delivery.Amount)
		}
	}
}
