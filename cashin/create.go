package cashin

import (
	"cmp"
	"context"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/fees"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/port"
	"github.com/onramp/onramp/internal/purchase"
	"github.com/onramp/onramp/internal/write"
)

const paramAmount = "source.indicatedAmount"

// CreateParams describes a new cash-in. CustomerID, Destination and Location
// are required.
type CreateParams struct {
	// IdempotencyKey makes the call safe to repeat: the same key and input
	// return the first result.
	IdempotencyKey string
	CustomerID     string
	// SourceAsset is optional. If set, it must be the network's currency.
	SourceAsset string
	// IndicatedAmount is the cash that the estimate is for. The customer may
	// pay another amount. If nil, see [Config.DefaultAmount].
	IndicatedAmount *decimal.Decimal
	Destination     onramp.Destination
	// Location is where the customer will pay, and picks the retail network.
	Location      Location
	DeveloperFees []fees.Rule
	// SponsorGas has the developer pay for gas instead of the customer.
	SponsorGas bool
	// Metadata is the host's own, and is copied to the transaction.
	Metadata map[string]string
}

// draft is a checked request, in the form that idempotency compares.
type draft struct {
	Order     purchase.Order `json:"order"`
	Indicated onramp.Amount  `json:"indicated"`
	Location  storedLocation `json:"location"`
	// defaulted means that Indicated is the default for dollars, and not the caller's.
	defaulted bool
}

// Create returns a pending cash-in, with its code and an estimate. The customer
// must have passed KYC, and their own limits must leave at least the network's
// minimum. A pause is [onramp.ErrPaused], and a policy's refusal [onramp.ErrDeclined].
func (s *Service) Create(ctx context.Context, params CreateParams) (CashIn, error) {
	d, err := params.draft(s.defaultAmount)
	if err != nil {
		return CashIn{}, err
	}
	request := write.Request{Key: params.IdempotencyKey, CustomerID: params.CustomerID, Operation: "cashin.Create", Input: d}
	return write.Update(ctx, s.core, request.Operation, func(u *write.Unit) (CashIn, error) {
		return write.Once(u, request, func() (CashIn, error) { return s.create(u, d) })
	})
}

func (p CreateParams) draft(defaultAmount decimal.Decimal) (draft, error) {
	order, err := purchase.Request{
		CustomerID: p.CustomerID, SourceAsset: p.SourceAsset, Destination: p.Destination,
		DeveloperFees: p.DeveloperFees, SponsorGas: p.SponsorGas, Metadata: p.Metadata,
	}.Order()
	d := draft{
		Order:     order,
		Indicated: onramp.Amount{Decimal: *cmp.Or(p.IndicatedAmount, &defaultAmount)},
		Location:  storedLocation{ID: p.Location.ID, Reference: p.Location.Reference},
		defaulted: p.IndicatedAmount == nil,
	}
	return d, cmp.Or(err,
		check.Positive(paramAmount, d.Indicated.Decimal),
		check.Required("cash.cashLocationId", p.Location.ID),
		check.Required("cash.cashLocationReference", p.Location.Reference),
	)
}

func (s *Service) create(u *write.Unit, d draft) (CashIn, error) {
	location, err := s.till.Locate(u, d.Location.ID, d.Location.Reference)
	if err != nil {
		return CashIn{}, err
	}
	d.Order.Network, d.Location.Name, d.Location.Address = location.Network, location.Name, location.Address

	network, err := s.till.Network(location.Network)
	if err != nil {
		return CashIn{}, err
	}
	if d.Order, err = d.Order.In(network.Currency); err != nil {
		return CashIn{}, err
	}
	if d.defaulted {
		d.Indicated.Decimal = typicalAmount(network, s.defaultAmount)
	}
	if err := check.CashIn(paramAmount, d.Indicated.Decimal, d.Order.Currency); err != nil {
		return CashIn{}, err
	}

	r := &record{ID: u.NewID(ids.CashIn), Indicated: network.Currency.Amount(d.Indicated.Decimal), Location: d.Location, CreatedAt: u.Now}
	if r.Order, err = s.till.FixTerms(u, d.Order); err != nil {
		return CashIn{}, err
	}
	if r.Price, err = s.till.Estimate(u, r.Order, r.Indicated.Decimal, paramAmount); err != nil {
		return CashIn{}, err
	}
	if err := s.till.CheckRoom(u, r.Order); err != nil {
		return CashIn{}, err
	}
	if err := s.issueCode(u, r); err != nil {
		return CashIn{}, err
	}
	return s.move(u, r, ActionCreate, onramp.EventCashInCreated, onramp.Audit{})
}

// typicalAmount is the cash to estimate on when the caller indicates none.
func typicalAmount(network port.Network, dollars decimal.Decimal) decimal.Decimal {
	amount := dollars
	if !network.Currency.IsZero() {
		amount = network.Maximum.Mul(decimal.New(2, -1)).RoundCeil(network.Currency.Decimals())
	}
	return decimal.Min(decimal.Max(amount, network.Minimum), network.Maximum)
}

// RefreshParams holds the options of [Service.Refresh].
type RefreshParams struct {
	// IdempotencyKey makes the call safe to repeat. Without one, a repeat
	// revokes the code that the first call returned.
	IdempotencyKey string
}

// Refresh gives a pending cash-in a new code with a full lifetime, and revokes
// the old one. The estimate and the terms stay. While a till is taking payment it
// returns [onramp.ErrPaymentInProgress]. Pauses and policies apply as in Create.
func (s *Service) Refresh(ctx context.Context, id string, params RefreshParams) (CashIn, error) {
	const operation = "cashin.Refresh"
	return write.Update(ctx, s.core, operation, func(u *write.Unit) (CashIn, error) {
		r, err := write.Load[record](u, id)
		if err != nil {
			return CashIn{}, err
		}
		request := write.Request{Key: params.IdempotencyKey, CustomerID: r.Order.CustomerID, Operation: operation, Input: id}
		return write.Once(u, request, func() (CashIn, error) {
			if err := s.permit(u, r, ActionRefresh); err != nil {
				return CashIn{}, err
			}
			if err := s.issueCode(u, r); err != nil {
				return CashIn{}, err
			}
			return s.move(u, r, ActionRefresh, onramp.EventCashInRefreshed, onramp.Audit{})
		})
	})
}

func (s *Service) issueCode(u *write.Unit, r *record) error {
	network, err := s.till.Network(r.Order.Network)
	if err != nil {
		return err
	}
	screened := r.Ticket.NeedsScreener // a refresh by a process without the screener must not lose that
	r.Ticket, err = s.till.Issue(u, r.resource(), r.Order, r.Price, r.Location.ID)
	r.Ticket.NeedsScreener = r.Ticket.NeedsScreener || screened
	r.ClosesAt = r.Ticket.ExpiresAt.Add(network.RefreshWindow)
	return err
}
