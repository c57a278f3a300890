package cardorder

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/write"
)

// ConfirmPayment checks that an order is free, or that its transaction pays it by
// the rules of [CheckPayment]. The order is then READY, or CONFIRMATIONREQUIRED
// if the customer has more to verify.
//
// A transaction that reverted fails the order: [onramp.ErrPaymentFailed]. Every
// other error leaves the order as it was, and any money that arrived is recorded
// as a [CardPayment]. After [onramp.ErrPaymentPending], or if a provider does not
// answer, the worker goes on asking. If the worker settles the order, this returns
// the result, so a client may poll.
func (s *Service) ConfirmPayment(ctx context.Context, id string) (Order, error) {
	const operation = "cardorder.ConfirmPayment"
	order, err := s.change(ctx, operation, id, func(u *write.Unit, r *orderRecord) error {
		if r.SettledByWorker {
			return nil
		}
		return s.confirm(u, r)
	})
	if write.Unanswered(err) || errors.Is(err, onramp.ErrUnavailable) && ctx.Err() != nil {
		ctx, cancel := write.Detach(ctx) // a caller that gave up waiting needs the watch most
		defer cancel()
		if _, failure := s.change(ctx, operation, id, hurryWatch); failure != nil {
			s.core.Log().WarnContext(ctx, "a card payment's watch was not brought forward", "id", id, "error", failure)
		}
	}
	switch {
	case err != nil:
		return Order{}, err
	case order.AmountPaid == nil:
		return Order{}, errReverted()
	}
	return order, nil
}

func (s *Service) confirm(u *write.Unit, r *orderRecord) error {
	switch err := s.permit(u, r, ActionConfirmPayment); {
	case err != nil:
		return err
	case r.amountDue().IsZero():
		return s.acceptFree(u, r)
	case r.Hash == "":
		return check.Refuse(onramp.ErrPaymentMissing, paramHash, "must be attached first")
	}
	w, err := watchOf(u, r)
	if err != nil {
		return err
	}
	found, err := s.lookUp(u, r, w)
	switch {
	case err != nil:
		return err
	case found.notFinal, found.frozen: // a customer is not told of a freeze
		if err := w.hurry(u, r); err != nil {
			return err
		}
		if w.AnsweredAt.IsZero() {
			w.AnsweredAt = u.Now
			u.Put(w)
		}
		return write.RefuseAfterCommit(errPending())
	}
	w.finish(u, r, found.moreSenders)
	return write.RefuseAfterCommit(found.refusal)
}

// lookUpResult is what came of asking the chain about a hash.
type lookUpResult struct {
	// notFinal means that the transaction is unknown, or not final yet.
	notFinal bool
	// frozen means that the payment would pay the order, if it were not frozen.
	frozen bool
	// moreSenders means that some senders are left for another commit.
	moreSenders bool
	// refusal says why a final transaction does not pay the order.
	refusal error
}

// lookUp asks the chain about a hash that was attached to an order. It records
// every payment in a final transaction, and settles the order if that still
// awaits the hash. If a provider does not answer, the unit is fit to commit.
func (s *Service) lookUp(u *write.Unit, r *orderRecord, w *watch) (found lookUpResult, err error) {
	receipt, err := s.receiptOf(u, r, w.Hash)
	switch refusal := receipt.checkSucceeded(); {
	case errors.Is(refusal, onramp.ErrPaymentPending):
		return lookUpResult{notFinal: true}, err
	case refusal != nil && r.awaits(w.Hash):
		return found, s.fail(u, r)
	case refusal != nil:
		return found, nil //nolint:nilerr // no money moved, and no order waits
	}
	g, err := guardOf(u, w.Hash)
	if err != nil {
		return found, err
	}
	if err := s.identifySender(u, g, receipt.Transfers); err != nil {
		return found, err
	}
	credits := s.withTodaysTokens(r.Terms).credits(receipt.Transfers)
	if r.Hash != w.Hash || !r.paidOnChain() {
		customer, err := customerOf(u, r)
		if err == nil && r.awaits(w.Hash) {
			found, err = s.pay(u, g, r, *receipt, credits, customer)
		}
		if err == nil && (r.Hash != w.Hash || !r.paidOnChain()) {
			err = s.recordUnused(u, g, r, w, s.match(r, credits, receipt.MinedAt, customer.Wallets))
		}
		if err != nil {
			return found, err
		}
	}
	found.moreSenders, err = s.recordUnclaimed(u, g, r.Terms, credits, false)
	return found, err
}

// withTodaysTokens adds to an order's terms the asset's tokens that were accepted
// since. Those do not pay the order, but are money that has arrived.
func (s *Service) withTodaysTokens(terms paymentTerms) paymentTerms {
	if today := s.config.Terms.forCard(false); terms.ChainID == today.ChainID && terms.Asset == today.Asset {
		terms.Tokens = slices.Concat(terms.Tokens, today.Tokens)
	}
	return terms
}

// match trusts an unknown sender only while today's terms do too, so that turning
// that off also protects the orders that are open.
func (s *Service) match(r *orderRecord, credits []credit, minedAt time.Time, wallets []string) match {
	order := *r
	order.Terms.AllowUnknownSender = r.Terms.AllowUnknownSender && s.config.Terms.AllowUnknownSender
	return order.match(credits, minedAt, wallets)
}

// pay confirms an order with the best credit that was not returned.
func (s *Service) pay(u *write.Unit, g *hashGuard, r *orderRecord, receipt Receipt, credits []credit, customer onramp.Customer) (lookUpResult, error) {
	candidates, returned := r.Terms.credits(receipt.Transfers), error(nil)
	for {
		m := s.match(r, candidates, receipt.MinedAt, customer.Wallets)
		sameSender := func(c credit) bool { return c.sender == m.sender }
		p, err := g.payment(u, m.sender, r.Terms)
		switch {
		case err != nil:
			return lookUpResult{}, err
		case m.own && p != nil && p.Returned.IsPositive():
			candidates, returned = slices.DeleteFunc(candidates, sameSender), errReturned()
			continue
		case m.refusal != nil:
			return lookUpResult{refusal: cmp.Or(returned, m.refusal)}, nil //nolint:nilerr // a refusal is committed
		case g.SpentBy != "", p != nil && p.hasCardElsewhere():
			return lookUpResult{refusal: errUsed()}, nil
		case p != nil && p.Frozen():
			return lookUpResult{frozen: true}, nil
		}
		if p, _, err = s.recordPayment(u, g, r.Terms, credits[slices.IndexFunc(credits, sameSender)]); err != nil {
			return lookUpResult{}, err
		}
		if err := s.spend(u, g, p, r, onramp.Audit{}); err != nil {
			return lookUpResult{}, err
		}
		return lookUpResult{}, s.accept(u, r, m.largest, customer, onramp.Audit{})
	}
}

func (s *Service) acceptFree(u *write.Unit, r *orderRecord) error {
	customer, err := customerOf(u, r)
	if err != nil {
		return err
	}
	if err := unbind(u, r); err != nil {
		return err
	}
	r.Issuance.Key = r.ID // it has no payment to take a key from
	return s.accept(u, r, decimal.Zero, customer, onramp.Audit{})
}

func (s *Service) accept(u *write.Unit, r *orderRecord, paid decimal.Decimal, customer onramp.Customer, audit onramp.Audit) error {
	r.Paid = new(r.Terms.Currency.Amount(paid))
	r.fillFrom(customer)
	if len(r.unverified(customer)) == 0 {
		return s.move(u, r, ActionConfirmPayment, onramp.EventCardOrderReady, audit)
	}
	if err := s.move(u, r, ActionAcceptPayment, onramp.EventCardOrderTransactionComplete, audit); err != nil {
		return err
	}
	return s.move(u, r, ActionRequestConfirmation, onramp.EventCardOrderConfirmationRequired, audit)
}

func (s *Service) fail(u *write.Unit, r *orderRecord) error {
	if err := giveBackCoupon(u, r); err != nil {
		return err
	}
	return s.move(u, r, ActionFail, onramp.EventCardOrderFailed, onramp.Audit{})
}
