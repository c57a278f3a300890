package cardorder

import (
	"slices"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp/internal/eth"
	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/write"
)

// maxNewPayments bounds the payments that one commit adds, since one transaction
// can have thousands of senders.
const maxNewPayments = 20

// recordPayment returns the payment for a credit, and reports whether it is new or
// has grown. The caller must then emit an event for it.
func (s *Service) recordPayment(u *write.Unit, g *hashGuard, terms paymentTerms, c credit) (p *paymentRecord, changed bool, err error) {
	if p, err = g.payment(u, c.sender, terms); err != nil {
		return nil, false, err
	}
	if p == nil {
		p = &paymentRecord{
			ID: u.NewID(ids.CardPayment), Reason: PaymentReasonUnclaimed, Hash: g.Hash, ChainID: terms.ChainID, Sender: c.sender,
			Recipient: lowerAddress(terms.Recipient), Currency: terms.Currency, Asset: terms.Asset, CreatedAt: u.Now, unannounced: true,
		}
		g.Payments = append(g.Payments, paymentRef{ID: p.ID, Sender: p.Sender, Recipient: p.Recipient, Asset: p.Asset})
		u.Put(g)
		u.Put(p)
	}
	// A payment grows if it was first read with fewer accepted tokens.
	more := c.total.Sub(p.Amount.Decimal)
	if !more.IsPositive() {
		return p, false, nil
	}
	p.Token, p.Largest.Decimal = c.token, decimal.Max(p.Largest.Decimal, c.largest)
	p.move(u.Now, bucketChain, p.owedBucket(), more)
	return p, true, s.followBalance(p)
}

// followBalance gives a payment that pays no order the status of what it owes.
func (s *Service) followBalance(p *paymentRecord) error {
	switch owes := p.owed().IsPositive(); {
	case owes && (p.Status == "" || p.Status == PaymentReturned):
		return s.paymentStates.Apply(p.ID, &p.Status, PaymentActionReceive)
	case !owes && p.Status == PaymentUnapplied:
		return s.paymentStates.Apply(p.ID, &p.Status, PaymentActionReturn)
	}
	return nil
}

// recordUnclaimed records the credits that have no payment yet, but for dust. It
// reports whether some are left for another commit.
func (s *Service) recordUnclaimed(u *write.Unit, g *hashGuard, terms paymentTerms, credits []credit, inherited bool) (more bool, err error) {
	added := 0
	for _, c := range credits {
		if c.total.LessThan(dust()) || eth.SameAddress(c.sender, terms.Recipient) || g.ref(c.sender, terms) != nil {
			continue
		}
		if added++; added > maxNewPayments {
			return true, nil
		}
		p, _, err := s.recordPayment(u, g, terms, c)
		if err != nil {
			return false, err
		}
		p.Inherited = inherited
		p.announce(u)
	}
	return false, nil
}

// recordUnused records a credit that was offered for the watch's order and does not pay it.
func (s *Service) recordUnused(u *write.Unit, g *hashGuard, r *orderRecord, w *watch, m match) error {
	if !m.total.IsPositive() { // anyone can log a transfer of nothing from any wallet
		return nil
	}
	p, changed, err := s.recordPayment(u, g, r.Terms, m.credit)
	if err != nil {
		return err
	}
	// Hashes are public, so a stranger's offer does not take a payment from its order.
	nearest := p.OrderID == "" || p.OrderID == r.ID || m.own && (p.CustomerID == "" || r.awaits(g.Hash))
	if nearest && p.Status == PaymentUnapplied && g.SpentBy != p.ID && !p.hasCardElsewhere() {
		reason, customerID := m.reason(r), p.CustomerID
		if m.own {
			customerID = r.CustomerID
		}
		changed = changed || p.Reason != reason || p.OrderID != r.ID || p.CustomerID != customerID
		p.Reason, p.OrderID, p.CustomerID = reason, r.ID, customerID
	}
	if w.Inherited && !p.Inherited {
		p.Inherited, changed = true, true
	}
	if changed {
		u.Pin(g) // the payment may have been spent, and refunded, since the guard was read
		p.announce(u)
	}
	return nil
}

func (m match) reason(r *orderRecord) PaymentReason {
	switch {
	case !m.own:
		return PaymentReasonSenderMismatch
	case r.Status != StatusPendingTransaction:
		return PaymentReasonOrderClosed
	case m.refusal != nil:
		return PaymentReasonInsufficient
	}
	return PaymentReasonUnclaimed
}

// identifySender adds the sender, and any smaller transfers, to a spent payment of
// which only the amount is known. Otherwise its money would be recorded twice.
func (s *Service) identifySender(u *write.Unit, g *hashGuard, transfers []Transfer) error {
	unnamed := slices.IndexFunc(g.Payments, func(ref paymentRef) bool { return ref.Sender == "" })
	if unnamed < 0 {
		return nil
	}
	r, err := holderOf(u, g.Hash)
	if r == nil || !r.paidOnChain() {
		return err
	}
	candidates := slices.DeleteFunc(s.withTodaysTokens(r.Terms).credits(transfers), func(c credit) bool {
		return c.largest.LessThan(r.Paid.Decimal) || g.ref(c.sender, r.Terms) != nil
	})
	if len(candidates) == 0 {
		return nil
	}
	payer := candidates[len(candidates)-1] // the closest to the amount
	if len(candidates) > 1 {
		customer, err := customerOf(u, r)
		if err != nil {
			return err
		}
		if own := slices.IndexFunc(candidates, func(c credit) bool { return c.sentFrom(customer.Wallets) }); own >= 0 {
			payer = candidates[own]
		}
	}
	g.Payments[unnamed].Sender = payer.sender
	u.Put(g)
	p, _, err := s.recordPayment(u, g, r.Terms, payer)
	if err != nil {
		return err
	}
	p.Sender, p.Token = payer.sender, payer.token
	p.announce(u)
	return nil
}
