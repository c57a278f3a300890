package cardorder

import (
	"context"
	"slices"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/write"
)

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
	return s.command(ctx, "cardorder.AttachTransaction", id, ActionAttachTransaction, func(u *write.Unit, r *record) error {
		if returned, err := allReturned(u, hash); err != nil {
			return err
		} else if returned {
			return errReturned()
		}
		if r.Hash == hash {
			return nil
		}
		if err := s.makeWay(u, r, hash); err != nil {
			return err
		}
		promised := !r.Watch.At.IsZero() // the customer was told that they need not come back
		if err := bind(u, r, hash); err != nil {
			return err
		}
		w, err := watchOf(u, r)
		if err != nil {
			return err
		}
		if w.start(u, u.Now.Add(confirmGrace)); promised {
			w.hurry(u, r)
		}
		return s.move(u, r, ActionAttachTransaction, onramp.EventCardOrderUpdated, onramp.Audit{})
	})
}

// makeWay frees a hash for an order, or says that it is used.
func (s *Service) makeWay(u *write.Unit, r *record, hash string) error {
	holder, err := holderOf(u, hash)
	switch {
	case holder == nil:
		return err
	case holder.paidOnChain():
		return errUsed()
	case holder.Status != StatusPendingTransaction:
		return keepWatching(u, holder) // cancelled or failed, and so never to be paid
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
func (s *Service) evict(u *write.Unit, holder *record) error {
	if err := unbind(u, holder); err != nil {
		return err
	}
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
	return slices.ContainsFunc(r.Terms.shares(receipt.Transfers), func(sh share) bool {
		return sh.sentFrom(customer.Wallets) && sh.total.IsPositive() // anyone can log a transfer of nothing from any wallet
	}), nil
}
