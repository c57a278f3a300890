package cardorder

import (
	"cmp"
	"context"
	"iter"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/lifecycle"
	"github.com/onramp/onramp/internal/write"
)

// GetPayment returns a card payment.
func (s *Service) GetPayment(ctx context.Context, id string) (CardPayment, error) {
	return write.Show(ctx, s.core, id, func(p *paymentRecord, _ time.Time) CardPayment { return p.view() })
}

// AllowedForPayment returns the actions that a payment allows now.
func (s *Service) AllowedForPayment(ctx context.Context, id string) ([]PaymentAction, error) {
	return write.Read(ctx, s.core, func(u *write.Unit) ([]PaymentAction, error) {
		p, tx, err := s.currentPayment(u, id)
		if err != nil {
			return nil, err
		}
		return lifecycle.Allowed(func(a PaymentAction) error { return s.permitPayment(p, tx, a) },
			PaymentActionReturn, PaymentActionApply, PaymentActionFreeze, PaymentActionUnfreeze), nil
	})
}

// PaymentListParams selects payments. Each filter is optional.
type PaymentListParams struct {
	CustomerID string
	OrderID    string
	// TransactionHash may be in any case.
	TransactionHash string
	Status          PaymentStatus
	Paging          onramp.Paging
}

// ListPayments returns a page of payments, newest first.
func (s *Service) ListPayments(ctx context.Context, params PaymentListParams) (onramp.Page[CardPayment], error) {
	statuses, statusErr := write.StatusFilter(params.Status, s.payments.Statuses())
	hash, hashErr := optionalHash(paramHash, params.TransactionHash)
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
