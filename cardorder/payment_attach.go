package cardorder

import (
	"context"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/eth"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/write"
)

// hashClaim names the order that a hash was last attached to. Every attachment
// rewrites it. The hash is spent if that order was paid with it.
type hashClaim struct {
	Hash    string `json:"hash"`
	OrderID string `json:"orderId"`
}

func (c *hashClaim) Place() kernel.Place { return kernel.Place{Kind: kernel.KindHash, ID: c.Hash} }

// AttachTransactionParams names the transaction that pays an order.
type AttachTransactionParams struct {
	// Hash may be in any case.
	Hash string
}

// AttachTransaction puts a hash on an unpaid order, in place of any other, as
// when a wallet speeds a transaction up.
//
// A hash that is spent, or on another open order, is
// [onramp.ErrTransactionHashUsed]. But hashes are public, so another customer's
// unconfirmed attachment gives way to the customer whose wallet sent the payment.
func (s *Service) AttachTransaction(ctx context.Context, id string, params AttachTransactionParams) (Order, error) {
	hash, err := parseHash(params.Hash)
	if err != nil {
		return Order{}, err
	}
	return s.command(ctx, "cardorder.AttachTransaction", id, ActionAttachTransaction, func(u *write.Unit, r *record) error {
		if r.Hash == hash {
			return nil
		}
		if err := s.makeWay(u, r, hash); err != nil {
			return err
		}
		watched := !r.Watch.At.IsZero()
		if err := dropHash(u, r); err != nil {
			return err
		}
		r.Hash = hash
		u.Put(&hashClaim{Hash: hash, OrderID: r.ID})
		if watched { // the customer was told that they need not come back
			r.Watch.Again(u.Now, u.Now)
		}
		return s.move(u, r, ActionAttachTransaction, onramp.EventCardOrderUpdated, onramp.Audit{})
	})
}

func parseHash(text string) (string, error) {
	hash, err := eth.Hash(text)
	if err != nil {
		return "", check.Invalid(paramHash, "%v", err)
	}
	return hash, nil
}

// holderOf returns the order that a hash is on, or nil.
func holderOf(u *write.Unit, hash string) (*record, error) {
	claim, err := write.Find[hashClaim](u, hash)
	if claim == nil {
		return nil, err
	}
	return write.Follow[record](u, claim.OrderID)
}

// makeWay frees a hash for an order, or says that it is used.
func (s *Service) makeWay(u *write.Unit, r *record, hash string) error {
	holder, err := holderOf(u, hash)
	if holder == nil || holder.Hash != hash {
		return err
	}
	used := check.Refuse(onramp.ErrTransactionHashUsed, paramHash, "is already used by another order")
	switch {
	case holder.Paid != nil:
		return used
	case holder.Status != StatusPendingTransaction:
		return nil // cancelled or failed, and so never to be paid
	case holder.CustomerID == r.CustomerID:
		return used
	}
	if sent, err := s.sentByCustomer(u, r, hash); err != nil {
		return err
	} else if !sent {
		return used
	}
	holder.Hash, holder.Watch = "", write.Retry{}
	return s.move(u, holder, ActionUpdate, onramp.EventCardOrderUpdated, onramp.Audit{})
}

func (s *Service) sentByCustomer(u *write.Unit, r *record, hash string) (bool, error) {
	customer, err := customerOf(u, r)
	if len(customer.Wallets) == 0 {
		return false, err
	}
	receipt, err := s.receiptOf(u, r, hash)
	if receipt == nil {
		return false, err
	}
	amount, _ := r.Terms.largest(*receipt, customer.Wallets)
	return amount.IsPositive(), nil // anyone can log a transfer of nothing from any wallet
}

// dropHash takes an unspent hash off an order.
func dropHash(u *write.Unit, r *record) error {
	if r.Hash == "" {
		return nil
	}
	claim, err := write.Find[hashClaim](u, r.Hash)
	if claim != nil && claim.OrderID == r.ID {
		u.Delete(claim)
	}
	r.Hash, r.Watch = "", write.Retry{}
	return err
}
