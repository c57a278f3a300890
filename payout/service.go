package payout

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"slices"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/books"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/delivery"
	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/lifecycle"
	"github.com/onramp/onramp/internal/port"
	"github.com/onramp/onramp/internal/write"
)

// Config sets up a [Service]. The zero value sends only card money.
type Config struct {
	// Fees, if set, pays each fee to the wallet that its rule names.
	Fees *Fees
	// Treasury lists the only addresses that [Service.SendToTreasury] sends to.
	Treasury []Treasury
}

// Service sends payouts, and lets operators review them. It is safe for concurrent use.
type Service struct {
	core         *kernel.Core
	transactions port.Transactions
	fees         *feePlan
	treasury     []Treasury
	machine      lifecycle.Machine[stage, Action]
	commands     write.Commands[*record, Action, Payout]
	accounts     write.Commands[*feeAccount, string, FeeAccount]
	sender       *delivery.Sender[*record]
}

// New adds the service and its worker to a core, or returns an error that lists
// every bad setting. Call transaction.New first: payouts use its deliverers.
func New(core *onramp.Core, config Config) (*Service, error) {
	inside, err := write.Core(core)
	transactions, missing := port.NeedTransactions(inside)
	if err := cmp.Or(err, missing); err != nil {
		return nil, err
	}
	s := &Service{core: inside, transactions: transactions, machine: machine()}
	if err := s.configure(config); err != nil {
		return nil, err
	}
	if err := port.Register(inside, onramp.ResourcePayout, s); err != nil {
		return nil, err
	}
	s.commands = write.NewCommands(inside, s.permit, func(r *record, _ time.Time) Payout { return r.view() })
	s.accounts = write.NewCommands(inside, permitOpening, (*feeAccount).view)
	s.sender = delivery.NewSender(inside, transactions.Settings(), delivery.Flow[*record]{
		Status:    string(sending),
		NeedsSent: true,
		Lacks:     s.lacksCards,
		Screen: func(u *write.Unit, r *record, _ bool) (delivery.Review, error) {
			return transactions.ScreenPayout(u, r)
		},
		Hold: func(u *write.Unit, r *record, why delivery.Review) error {
			return s.hold(u, r, why, onramp.Audit{Note: why.Reason})
		},
		Conclude: s.conclude,
		Delayed:  func(u *write.Unit, r *record) { r.emit(u, onramp.EventPayoutDelayed, onramp.Audit{}) },
	})
	kernel.Provide[port.Payouts](inside, cardReturns{s})
	books.Keep[record](inside)
	write.Appraise(inside, func(r *record) kernel.Stake {
		return kernel.Stake{Amount: r.Amount.Decimal, Asset: r.Destination.Asset}
	})
	write.QueueByStatus[record](inside, onramp.QueuePayouts, 0, append(delivery.Statuses(string(sending)), string(queued))...)
	write.QueueByStatus[record](inside, onramp.QueuePayoutReviews, 0, string(underReview))
	write.QueueByMark(inside, onramp.QueueFailedPayouts)
	write.QueueByMark(inside, onramp.QueueContradictions)
	if s.fees != nil {
		s.workFees()
	}
	return s, nil
}

func (s *Service) configure(config Config) error {
	var faults []error
	if config.Fees != nil {
		plan, err := s.planFees(*config.Fees)
		s.fees, faults = plan, append(faults, err)
	}
	for i, t := range config.Treasury {
		t.Asset.Code, t.Asset.Network = check.Fold(t.Asset.Code), check.Fold(t.Asset.Network)
		s.treasury, faults = append(s.treasury, t), append(faults, check.Under(fmt.Sprintf("Treasury[%d]", i), s.checkTreasury(t)))
	}
	return errors.Join(faults...)
}

func (s *Service) checkDeliverer(param, asset, network string) error {
	return check.That(s.transactions.Delivers(asset, network), param, "is sent by no deliverer: add a route for it to transaction.Config")
}

// Get returns a payout.
func (s *Service) Get(ctx context.Context, id string) (Payout, error) {
	p, err := write.Show(ctx, s.core, id, func(r *record, _ time.Time) Payout { return r.view() })
	return s.withPause(ctx, p), err
}

// withPause adds what the record does not hold.
func (s *Service) withPause(ctx context.Context, p Payout) Payout {
	p.Paused = p.SubStatus == SubStatusSending && s.sender.Paused(ctx)
	return p
}

// ListParams selects payouts. Each filter is optional.
type ListParams struct {
	// Payee is a wallet id, or an address in any letter case.
	Payee  string
	Status Status
	Paging onramp.Paging
}

// List returns a page of payouts, newest first.
func (s *Service) List(ctx context.Context, params ListParams) (onramp.Page[Payout], error) {
	statuses, err := write.StatusFilter(params.Status, []Status{StatusProcessing, StatusCompleted, StatusFailed})
	if err := cmp.Or(err, check.Text("payee", params.Payee)); err != nil {
		return onramp.Page[Payout]{}, err
	}
	if params.Status == StatusProcessing {
		statuses = slices.Concat(delivery.Statuses(string(sending)), lifecycle.Strings(queued, underReview))
	}
	listing := write.Listing{Prefix: ids.Payout, CustomerID: canonical(params.Payee), Statuses: statuses, Paging: params.Paging}
	return write.List(ctx, s.core, listing, func(r *record, _ time.Time) Payout { return s.withPause(ctx, r.view()) })
}

// All walks every page that List would return.
func (s *Service) All(ctx context.Context, params ListParams) iter.Seq2[Payout, error] {
	return write.All(ctx, s.List, params, func(p *ListParams) *onramp.Paging { return &p.Paging })
}
