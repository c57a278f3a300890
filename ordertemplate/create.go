package ordertemplate

import (
	"cmp"
	"context"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/fees"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/purchase"
	"github.com/onramp/onramp/internal/write"
)

const paramAmount = "source.amount"

// CreateParams describes a new template. CustomerID, RetailNetwork, Amount and
// Destination are required.
type CreateParams struct {
	// IdempotencyKey makes the call safe to repeat: the same key and input
	// return the first result, and evict nothing.
	IdempotencyKey string
	CustomerID     string
	// RetailNetwork is where the customer will pay. Errors call it "provider".
	RetailNetwork string
	// SourceAsset is optional. If set, it must be the network's currency.
	SourceAsset string
	// Amount is the exact cash that the till will take.
	Amount        decimal.Decimal
	Destination   onramp.Destination
	DeveloperFees []fees.Rule
	// SponsorGas has the developer pay for gas instead of the customer.
	SponsorGas bool
	// Metadata is the host's own, and is copied to the transaction.
	Metadata map[string]string
}

// draft is a checked request, in the form that idempotency compares.
type draft struct {
	Order         purchase.Order `json:"order"`
	Amount        onramp.Amount  `json:"amount"`
	refreshedFrom string
}

// Create returns an active template, with its barcode and an estimate. The
// customer must have passed KYC, and have room under their own rolling limits and
// the network's. A pause is [onramp.ErrPaused], and a policy's refusal
// [onramp.ErrDeclined].
//
// At the network's limit of active templates, it deletes the customer's oldest.
// One that a till holds is passed over, and if that leaves no room the error is
// [onramp.ErrPaymentInProgress].
func (s *Service) Create(ctx context.Context, params CreateParams) (Template, error) {
	order, err := purchase.Request{
		CustomerID: params.CustomerID, SourceAsset: params.SourceAsset, Destination: params.Destination,
		DeveloperFees: params.DeveloperFees, SponsorGas: params.SponsorGas, Metadata: params.Metadata,
	}.Order()
	if err := cmp.Or(err, check.Required("provider", params.RetailNetwork), check.Positive(paramAmount, params.Amount)); err != nil {
		return Template{}, err
	}
	order.Network = check.Fold(params.RetailNetwork)
	d := draft{Order: order, Amount: onramp.Amount{Decimal: params.Amount}}
	request := write.Request{Key: params.IdempotencyKey, CustomerID: params.CustomerID, Operation: "ordertemplate.Create", Input: d}
	return write.Update(ctx, s.core, request.Operation, func(u *write.Unit) (Template, error) {
		return write.Once(u, request, func() (Template, error) { return s.create(u, d) })
	})
}

func (s *Service) create(u *write.Unit, d draft) (Template, error) {
	network, err := s.till.Network(d.Order.Network)
	if err != nil {
		return Template{}, err
	}
	if d.Order, err = d.Order.In(network.Currency); err != nil {
		return Template{}, err
	}
	r := &record{
		ID: u.NewID(ids.Template), Sealed: network.Sealed, RefreshedFrom: d.refreshedFrom,
		NeedsInitiator: s.config.Initiator != nil, CreatedAt: u.Now,
	}
	if r.Order, err = s.till.FixTerms(u, d.Order); err != nil {
		return Template{}, err
	}
	if err := s.estimate(u, r, d.Amount.Decimal); err != nil {
		return Template{}, err
	}
	if err := s.admit(u, r, network.ActiveTemplates); err != nil {
		return Template{}, err
	}
	if r.Ticket, err = s.till.Issue(u, r.resource(), r.Order, r.Price, ""); err != nil {
		return Template{}, err
	}
	err = s.move(u, r, ActionCreate, onramp.EventOrderTemplateCreated)
	return r.view(u.Now), err
}

// estimate prices the template for an amount that the customer could pay now.
func (s *Service) estimate(u *write.Unit, r *record, amount decimal.Decimal) (err error) {
	if err := check.CashIn(paramAmount, amount, r.Order.Currency); err != nil {
		return err
	}
	if r.Price, err = s.till.Estimate(u, r.Order, amount, paramAmount); err != nil {
		return err
	}
	return s.till.CheckLimits(u, r.Order, amount, paramAmount)
}

// RefreshParams holds the options of [Service.Refresh].
type RefreshParams struct {
	// IdempotencyKey makes the call safe to repeat.
	IdempotencyKey string
}

// Refresh creates a new template from the current inputs of one in any status,
// exactly as [Service.Create] would: checked afresh, and on today's OMS fees.
// The source changes only if the network's limit evicts it.
func (s *Service) Refresh(ctx context.Context, id string, params RefreshParams) (Template, error) {
	const operation = "ordertemplate.Refresh"
	return write.Update(ctx, s.core, operation, func(u *write.Unit) (Template, error) {
		source, err := write.Load[record](u, id)
		if err != nil {
			return Template{}, err
		}
		request := write.Request{Key: params.IdempotencyKey, CustomerID: source.Order.CustomerID, Operation: operation, Input: id}
		return write.Once(u, request, func() (Template, error) {
			order := source.Order
			order.Currency = onramp.Currency(order.Currency.String()) // named, so that the amount is never read in another
			if err := check.Fees("developerFees", order.DeveloperRules()); err != nil {
				return Template{}, err
			}
			return s.create(u, draft{Order: order, Amount: source.Price.Gross, refreshedFrom: source.ID})
		})
	})
}
