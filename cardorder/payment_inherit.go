package cardorder

import (
	"cmp"
	"slices"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/eth"
	"github.com/onramp/onramp/internal/write"
)

// An earlier release keeps only orders and the claims on their hashes. This file
// makes payments of what it stored, before this one was deployed or beside it.

// backfill has the worker read the transaction of every order that lacks a watch.
func (s *Service) backfill(u *write.Unit, r *record) error {
	if r.Hash == "" {
		return nil
	}
	w, err := watchOf(u, r)
	switch {
	case err != nil:
		return err
	case w.fresh:
		w.Inherited = true
		w.start(u, u.Now)
	case !w.open():
		_, err = s.paymentOf(u, r)
	}
	return err
}

// cancelledEarlier reports whether an earlier release cancelled an order, as it
// can during a deploy or a rollback even if this one attached the hash.
func cancelledEarlier(u *write.Unit, r *record) bool {
	return r != nil && r.Status == StatusCancelled && u.Inherited(r)
}

// inherit makes the payment of an order that an earlier release accepted. That
// release kept the amount but not the sender, whom [Service.identify] adds.
func (s *Service) inherit(u *write.Unit, tx *chainTx, r *record) error {
	var shares []share
	for _, l := range tx.Payments {
		p, err := write.Follow[paymentRecord](u, l.ID)
		if err != nil {
			return err
		}
		if eth.SameAddress(p.Recipient, r.Terms.Recipient) && p.Status == PaymentUnapplied {
			shares = append(shares, share{sender: p.Sender, largest: p.Largest.Decimal})
		}
	}
	payer, err := payerOf(u, r, shares)
	if err != nil {
		return err
	}
	p, _, err := s.enter(u, tx, r.Terms, cmp.Or(payer, share{total: r.Paid.Decimal, largest: r.Paid.Decimal}))
	if err != nil {
		return err
	}
	p.Inherited = true
	return s.spend(u, tx, p, r, onramp.Audit{})
}

// identify adds the sender, and any smaller transfers, to an inherited payment.
func (s *Service) identify(u *write.Unit, tx *chainTx, r *record, shares []share) error {
	unnamed := tx.find("", r.Terms.Recipient)
	if unnamed == nil {
		return nil
	}
	payer, err := payerOf(u, r, slices.DeleteFunc(slices.Clone(shares), func(sh share) bool {
		return tx.find(sh.sender, r.Terms.Recipient) != nil
	}))
	if payer.sender == "" {
		return err
	}
	unnamed.Sender = payer.sender
	u.Put(tx)
	p, _, err := s.enter(u, tx, r.Terms, payer)
	if err != nil {
		return err
	}
	p.Sender, p.Token = payer.sender, payer.token
	p.announce(u)
	return nil
}

// payerOf returns the share that paid an order, or the zero share if none can have.
func payerOf(u *write.Unit, r *record, shares []share) (share, error) {
	shares = slices.DeleteFunc(shares, func(sh share) bool { return sh.largest.LessThan(r.Paid.Decimal) })
	if len(shares) == 0 {
		return share{}, nil
	}
	if len(shares) > 1 {
		customer, err := customerOf(u, r)
		if err != nil {
			return share{}, err
		}
		if own := slices.IndexFunc(shares, func(sh share) bool { return sh.sentFrom(customer.Wallets) }); own >= 0 {
			return shares[own], nil
		}
	}
	return slices.MinFunc(shares, func(a, b share) int { return a.largest.Cmp(b.largest) }), nil
}

// restrict keeps an earlier release from paying or refunding an order with a
// payment that is returned, frozen or contradicted. Such a release decides from the
// claim and the order alone. So both are rewritten, which defeats a call that is
// under way, and in a format that the release cannot write, which defeats later ones.
func restrict(u *write.Unit, p *paymentRecord) error {
	claim, err := claimOf(u, p.Hash)
	if err != nil {
		return err
	}
	claim.Restricted = true
	u.Put(claim)
	holder, err := holderOf(u, p.Hash)
	if holder == nil {
		return err
	}
	switch holder.Status {
	case StatusPendingTransaction, StatusConfirmationRequired, StatusReady:
		holder.Restricted = true
		u.Put(holder)
	case StatusCancelled:
		// The release answers transaction_hash_used, not unavailable, if the order looks paid.
		returned, err := allReturned(u, p.Hash)
		if returned && holder.Paid == nil {
			holder.Paid = new(onramp.Amount)
			u.Put(holder)
		}
		return err
	default:
	}
	return nil
}
