package cardorder

import (
	"cmp"
	"context"
	"iter"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/eth"
	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/write"
)

// Get returns an order.
func (s *Service) Get(ctx context.Context, id string) (Order, error) {
	return write.Show(ctx, s.core, id, (*orderRecord).show)
}

// FindByHash returns the order that shows a hash, which may lack its 0x. If several
// do, it is the one to which the hash was attached last.
func (s *Service) FindByHash(ctx context.Context, hash string) (Order, error) {
	hash, err := parseSoughtHash(hash)
	if err != nil {
		return Order{}, err
	}
	return write.Read(ctx, s.core, func(u *write.Unit) (Order, error) {
		r, err := holderOf(u, hash)
		if err != nil {
			return Order{}, err
		}
		if r == nil {
			return Order{}, check.Refuse(onramp.ErrNotFound, paramHash, "is on no order")
		}
		return r.view(), nil
	})
}

// Allowed returns the actions that an order allows now. While its card is being
// created there are none.
func (s *Service) Allowed(ctx context.Context, id string) ([]Action, error) {
	return s.orders.Allowed(ctx, id, ActionUpdate, ActionAttachCoupon, ActionAttachTransaction, ActionConfirmPayment,
		ActionConfirmRequirements, ActionCreateCard, ActionActivateCard, ActionCancel, ActionRefund)
}

// Owed returns the sum that is still owed of an order's payments: its short
// payments, any excess, and its refund. [Service.ListPayments] lists them.
func (s *Service) Owed(ctx context.Context, id string) (onramp.Amount, error) {
	order, err := s.Get(ctx, id)
	if err != nil {
		return onramp.Amount{}, err
	}
	sum := decimal.Zero
	for p, err := range s.AllPayments(ctx, PaymentListParams{OrderID: id}) {
		if err != nil {
			return onramp.Amount{}, err
		}
		sum = sum.Add(p.Owed.Decimal)
	}
	return order.Currency.Amount(sum), nil
}

// ListParams selects orders. Each filter is optional.
type ListParams struct {
	CustomerID string
	Status     Status
	Paging     onramp.Paging
}

// List returns a page of orders, newest first.
func (s *Service) List(ctx context.Context, params ListParams) (onramp.Page[Order], error) {
	statuses, err := write.StatusFilter(params.Status, s.orderStates.Statuses())
	if err != nil {
		return onramp.Page[Order]{}, err
	}
	listing := write.Listing{Prefix: ids.CardOrder, CustomerID: params.CustomerID, Statuses: statuses, Paging: params.Paging}
	return write.List(ctx, s.core, listing, (*orderRecord).show)
}

// All walks every page that List would return.
func (s *Service) All(ctx context.Context, params ListParams) iter.Seq2[Order, error] {
	return write.All(ctx, s.List, params, func(p *ListParams) *onramp.Paging { return &p.Paging })
}

// GetPayment returns a card payment.
func (s *Service) GetPayment(ctx context.Context, id string) (CardPayment, error) {
	return write.Show(ctx, s.core, id, (*paymentRecord).show)
}

// AllowedForPayment returns the actions that a payment allows now.
func (s *Service) AllowedForPayment(ctx context.Context, id string) ([]PaymentAction, error) {
	return s.payments.Allowed(ctx, id, PaymentActionReturn, PaymentActionRecordRefund, PaymentActionApply, PaymentActionFreeze, PaymentActionUnfreeze)
}

// PaymentListParams selects payments. Each filter is optional.
type PaymentListParams struct {
	CustomerID string
	OrderID    string
	// TransactionHash may be in any case, and may lack its 0x.
	TransactionHash string
	Status          PaymentStatus
	Paging          onramp.Paging
}

// ListPayments returns a page of payments, newest first.
func (s *Service) ListPayments(ctx context.Context, params PaymentListParams) (onramp.Page[CardPayment], error) {
	statuses, statusErr := write.StatusFilter(params.Status, s.paymentStates.Statuses())
	hash, hashErr := "", error(nil)
	if params.TransactionHash != "" {
		hash, hashErr = parseSoughtHash(params.TransactionHash)
	}
	if err := cmp.Or(statusErr, hashErr, check.Text(paramOrder, params.OrderID)); err != nil {
		return onramp.Page[CardPayment]{}, err
	}
	listing := write.Listing{
		Prefix: ids.CardPayment, CustomerID: params.CustomerID, Statuses: statuses, Paging: params.Paging,
		Term: cmp.Or(hash, orderTerm(params.OrderID)),
	}
	return write.ListWhere(ctx, s.core, listing, func(p *paymentRecord, _ time.Time) (CardPayment, bool) {
		return p.view(), (hash == "" || hash == p.Hash) && (params.OrderID == "" || params.OrderID == p.OrderID)
	})
}

// AllPayments walks every page that ListPayments would return.
func (s *Service) AllPayments(ctx context.Context, params PaymentListParams) iter.Seq2[CardPayment, error] {
	return write.All(ctx, s.ListPayments, params, func(p *PaymentListParams) *onramp.Paging { return &p.Paging })
}

// search adds the order that a hash is on to [onramp.Core.Search]. Payments are
// found by their terms.
func search(u *write.Unit, query string) ([]string, error) {
	hash, err := parseSoughtHash(query)
	if err != nil {
		return nil, nil //nolint:nilerr // some other kind of query
	}
	holder, err := holderOf(u, hash)
	if holder == nil {
		return nil, err
	}
	return []string{holder.ID}, nil
}

// parseSoughtHash also accepts a hash without its 0x, as some explorers copy it.
func parseSoughtHash(text string) (string, error) {
	if hash, err := eth.Hash("0x" + visible(text)); err == nil {
		return hash, nil
	}
	return parseHash(paramHash, text)
}
