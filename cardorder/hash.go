package cardorder

import (
	"cmp"
	"context"
	"slices"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/eth"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/write"
)

// hashGuard is the one record of a chain transaction. A commit that attaches the
// hash, adds a payment or spends one rewrites it, so two such commits conflict.
type hashGuard struct {
	Hash string `json:"hash"`
	// OrderID is the order that the hash was last attached to, unless it was taken off.
	OrderID  string       `json:"orderId,omitempty"`
	Payments []paymentRef `json:"payments,omitempty"`
	// SpentBy is the payment that has paid an order, even if that was refunded since.
	SpentBy string `json:"spentBy,omitempty"`
}

// paymentRef names a payment, and what tells it from the transaction's others.
type paymentRef struct {
	ID        string `json:"id"`
	Sender    string `json:"sender,omitempty"`
	Recipient string `json:"recipient"`
	Asset     string `json:"asset"`
}

func (g *hashGuard) Place() kernel.Place { return kernel.Place{Kind: kernel.KindHash, ID: g.Hash} }

// guardOf returns the guard of a hash, which is empty if none is stored.
func guardOf(u *write.Unit, hash string) (*hashGuard, error) {
	g, err := write.Find[hashGuard](u, hash)
	return cmp.Or(g, &hashGuard{Hash: hash}), err
}

// ref returns the reference to a sender's payment under the terms, or nil.
func (g *hashGuard) ref(sender string, terms paymentTerms) *paymentRef {
	for i, ref := range g.Payments {
		if ref.Sender == sender && ref.Asset == terms.Asset && eth.SameAddress(ref.Recipient, terms.Recipient) {
			return &g.Payments[i]
		}
	}
	return nil
}

// payment returns a sender's payment under the terms, or nil.
func (g *hashGuard) payment(u *write.Unit, sender string, terms paymentTerms) (*paymentRecord, error) {
	if ref := g.ref(sender, terms); ref != nil {
		return write.Follow[paymentRecord](u, ref.ID)
	}
	return nil, nil
}

// holderOf returns the order that a hash is on, or nil.
func holderOf(u *write.Unit, hash string) (*orderRecord, error) {
	g, err := guardOf(u, hash)
	if g.OrderID == "" {
		return nil, err
	}
	holder, err := write.Follow[orderRecord](u, g.OrderID)
	if err != nil || holder.Hash != hash {
		return nil, err
	}
	return holder, nil
}

// paymentOf returns the payment that paid an order, or nil if the order is free or unpaid.
func paymentOf(u *write.Unit, r *orderRecord) (*paymentRecord, error) {
	if !r.paidOnChain() {
		return nil, nil
	}
	g, err := write.Follow[hashGuard](u, r.Hash)
	if err != nil {
		return nil, err
	}
	return write.Follow[paymentRecord](u, g.SpentBy)
}

// AttachTransactionParams names the transaction that pays an order.
type AttachTransactionParams struct {
	// Hash may be in any case.
	Hash string
}

// AttachTransaction puts a hash on an unpaid order, in place of any other, as
// when a wallet speeds a transaction up. If nobody calls [Service.ConfirmPayment],
// the worker confirms the order 15 minutes later.
//
// A hash that has paid an order, whose payment was returned, or that is on another
// open order, is [onramp.ErrTransactionHashUsed]. But hashes are public, so another
// customer's unconfirmed attachment gives way to the customer whose wallet sent
// the payment.
func (s *Service) AttachTransaction(ctx context.Context, id string, params AttachTransactionParams) (Order, error) {
	hash, err := parseHash(paramHash, params.Hash)
	if err != nil {
		return Order{}, err
	}
	return s.orders.Do(ctx, "cardorder.AttachTransaction", id, ActionAttachTransaction, func(u *write.Unit, r *orderRecord) error {
		if err := checkNotReturned(u, hash); err != nil || r.Hash == hash {
			return err
		}
		if err := s.makeWay(u, r, hash); err != nil {
			return err
		}
		replaced, err := watchOf(u, r)
		if err != nil {
			return err
		}
		if err := bind(u, r, hash); err != nil {
			return err
		}
		if err := watchAttached(u, r, replaced); err != nil {
			return err
		}
		return s.move(u, r, ActionAttachTransaction, onramp.EventCardOrderUpdated, onramp.Audit{})
	})
}

// checkNotReturned refuses a transaction that has payments, all of them returned.
func checkNotReturned(u *write.Unit, hash string) error {
	g, err := guardOf(u, hash)
	if len(g.Payments) == 0 {
		return err
	}
	for _, ref := range g.Payments {
		if p, err := write.Follow[paymentRecord](u, ref.ID); err != nil || p.Status != PaymentReturned {
			return err
		}
	}
	return errReturned()
}

// makeWay frees a hash for an order, or says that it is used.
func (s *Service) makeWay(u *write.Unit, r *orderRecord, hash string) error {
	holder, err := holderOf(u, hash)
	switch {
	case holder == nil:
		return err
	case holder.paidOnChain():
		return errUsed()
	case holder.Status != StatusPendingTransaction:
		return nil // cancelled or failed, and so never to be paid
	case holder.CustomerID == r.CustomerID:
		return errUsed()
	}
	if sent, err := s.sentByCustomer(u, r, hash); err != nil {
		return err
	} else if !sent {
		return errUsed()
	}
	return s.evict(u, holder)
}

// evict takes the hash off an open order, for another order that has the better right.
func (s *Service) evict(u *write.Unit, holder *orderRecord) error {
	if err := unbind(u, holder); err != nil {
		return err
	}
	return s.move(u, holder, ActionUpdate, onramp.EventCardOrderUpdated, onramp.Audit{})
}

func (s *Service) sentByCustomer(u *write.Unit, r *orderRecord, hash string) (bool, error) {
	customer, err := customerOf(u, r)
	if len(customer.Wallets) == 0 {
		return false, err
	}
	receipt, err := s.receiptOf(u, r, hash)
	if receipt == nil {
		return false, err
	}
	return slices.ContainsFunc(r.Terms.credits(receipt.Transfers), func(c credit) bool {
		return c.sentFrom(customer.Wallets) && c.total.IsPositive() // anyone can log a transfer of nothing from any wallet
	}), nil
}

// bind puts a hash on an order, in place of any other.
func bind(u *write.Unit, r *orderRecord, hash string) error {
	if err := unbind(u, r); err != nil {
		return err
	}
	g, err := guardOf(u, hash)
	g.OrderID, r.Hash = r.ID, hash
	u.Put(g)
	return err
}

// unbind takes an unspent hash off an order. The hash stays watched.
func unbind(u *write.Unit, r *orderRecord) error {
	if r.Hash == "" {
		return nil
	}
	g, err := guardOf(u, r.Hash)
	if r.Hash = ""; g.OrderID != r.ID {
		return err
	}
	if g.OrderID = ""; len(g.Payments) == 0 {
		u.Delete(g)
	} else {
		u.Put(g)
	}
	return nil
}

func parseHash(param, text string) (string, error) {
	hash, err := eth.Hash(visible(text))
	if err != nil {
		return "", check.Invalid(param, "%v", err)
	}
	return hash, nil
}

func optionalHash(param, text string) (string, error) {
	if text == "" {
		return "", nil
	}
	return parseHash(param, text)
}

func errUsed() error {
	return check.Refuse(onramp.ErrTransactionHashUsed, paramHash, "is already used by another order")
}

func errReturned() error {
	return check.Refuse(onramp.ErrTransactionHashUsed, paramHash, "is of a payment that was returned")
}
