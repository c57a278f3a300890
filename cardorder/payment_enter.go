package cardorder

import (
	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/eth"
	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/write"
)

// maxNewPayments bounds the payments that one commit adds, since one transaction
// can have thousands of senders.
const maxNewPayments = 20

// enter returns the payment for a share, and reports whether it is new or has
// grown. The caller must then emit an event for it.
func (s *Service) enter(u *write.Unit, tx *chainTx, terms frozenTerms, sh share) (p *paymentRecord, changed bool, err error) {
	if p, err = tx.payment(u, sh.sender, terms.Recipient); err != nil {
		return nil, false, err
	}
	if p == nil {
		p = &paymentRecord{
			ID: u.NewID(ids.CardPayment), Reason: PaymentReasonUnclaimed, Hash: tx.Hash, ChainID: terms.ChainID,
			Sender: sh.sender, Recipient: lowerAddress(terms.Recipient), CreatedAt: u.Now, fresh: true,
		}
		tx.Payments = append(tx.Payments, listing{ID: p.ID, Sender: p.Sender, Recipient: p.Recipient})
		u.Put(tx)
		u.Put(p)
	}
	// A payment grows if it was first read with fewer accepted tokens.
	more := sh.total.Sub(p.Amount.Decimal)
	if !more.IsPositive() {
		return p, false, nil
	}
	p.Token, p.Largest.Decimal = sh.token, decimal.Max(p.Largest.Decimal, sh.largest)
	p.shift(u.Now, potChain, p.owedPot(), more)
	if p.Status == "" || p.Status == PaymentReturned {
		err = s.payments.Apply(p.ID, &p.Status, paymentActionReceive)
	}
	return p, true, err
}

// enterUnclaimed records the shares that have no payment yet, but for dust. It
// reports whether some are left for another commit.
func (s *Service) enterUnclaimed(u *write.Unit, tx *chainTx, terms frozenTerms, shares []share) (more bool, err error) {
	added := 0
	for _, sh := range shares {
		if sh.total.LessThan(dust()) || eth.SameAddress(sh.sender, terms.Recipient) || tx.find(sh.sender, terms.Recipient) != nil {
			continue
		}
		if added++; added > maxNewPayments {
			return true, nil
		}
		p, _, err := s.enter(u, tx, terms, sh)
		if err != nil {
			return false, err
		}
		p.emit(u, onramp.EventCardPaymentUnapplied, onramp.Audit{})
	}
	return false, nil
}

// enterUnused records a share that was offered for the watch's order and does not pay it.
func (s *Service) enterUnused(u *write.Unit, tx *chainTx, r *record, w *watch, o offer) error {
	if !o.total.IsPositive() { // anyone can log a transfer of nothing from any wallet
		return nil
	}
	p, changed, err := s.enter(u, tx, r.Terms, o.share)
	if err != nil {
		return err
	}
	// Hashes are public, so a stranger's offer does not take a payment from its order.
	nearest := p.OrderID == "" || p.OrderID == r.ID || o.own && (p.CustomerID == "" || r.awaits(tx.Hash))
	if nearest && p.Status == PaymentUnapplied && tx.SpentBy != p.ID && !p.Contradicted {
		reason, customerID := o.reason(r), p.CustomerID
		if o.own {
			customerID = r.CustomerID
		}
		changed = changed || p.Reason != reason || p.OrderID != r.ID || p.CustomerID != customerID
		p.Reason, p.OrderID, p.CustomerID = reason, r.ID, customerID
	}
	if !p.Inherited && (w.Inherited || cancelledEarlier(u, r)) {
		p.Inherited, changed = true, true
	}
	if changed {
		u.Pin(tx) // the payment may have been spent, and refunded, since tx was read
		p.announce(u)
	}
	return nil
}

func (o offer) reason(r *record) PaymentReason {
	switch {
	case !o.own:
		return PaymentReasonSenderMismatch
	case r.Status != StatusPendingTransaction:
		return PaymentReasonOrderClosed
	case o.refusal != nil:
		return PaymentReasonInsufficient
	}
	return PaymentReasonUnclaimed
}

// announce emits the event of a payment that is new, or of which more is now known.
func (p *paymentRecord) announce(u *write.Unit) {
	event := onramp.EventCardPaymentUpdated
	if p.fresh {
		event = onramp.EventCardPaymentUnapplied
	}
	p.emit(u, event, onramp.Audit{})
}
