package payout

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/fees"
	"github.com/onramp/onramp/internal/books"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/port"
	"github.com/onramp/onramp/internal/purchase"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/pricing"
	"github.com/onramp/onramp/store"
)

const (
	// quoteAgainAfter is the wait after the source of rates has failed.
	quoteAgainAfter = 5 * time.Minute
	// earningRoom is how many records one earning can write: an account and its marks
	// for each of its lines.
	earningRoom = 200
)

// Fees says how fee wallets are paid.
type Fees struct {
	// Pricer is required. It gives the rate for each currency, within its bounds.
	Pricer *pricing.Pricer
	// Asset and Network name the pricer's asset that fees are paid in.
	Asset, Network string
	// Minimum is required, and is the smallest payout in that asset. Less stays owed.
	Minimum decimal.Decimal
	// Every is how often a wallet is paid: 24 hours by default, and at least a minute.
	Every time.Duration
}

// feePlan is a checked [Fees].
type feePlan struct {
	Fees
	asset pricing.Asset
}

func (s *Service) planFees(config Fees) (*feePlan, error) {
	if config.Pricer == nil {
		return nil, check.Invalid("Fees.Pricer", "is required")
	}
	config.Every = cmp.Or(config.Every, 24*time.Hour)
	assets := config.Pricer.Assets()
	i := slices.IndexFunc(assets, func(a pricing.Asset) bool {
		return a.Code == check.Fold(config.Asset) && a.Network == check.Fold(config.Network)
	})
	if i < 0 {
		return nil, check.Invalid("Fees.Asset", "must be one of the pricer's assets, together with Fees.Network")
	}
	return &feePlan{config, assets[i]}, errors.Join(
		s.checkDeliverer("Fees.Asset", assets[i].Code, assets[i].Network),
		check.Positive("Fees.Minimum", config.Minimum),
		cmp.Or(check.Duration("Fees.Every", config.Every), check.That(config.Every >= time.Minute, "Fees.Every", "must be at least a minute")))
}

// destination returns where a fee wallet is paid, or why it cannot be.
func (p *feePlan) destination(payee string) (purchase.Destination, error) {
	to := purchase.Destination{Asset: p.asset.Code, Network: p.asset.Network, Decimals: p.asset.Decimals}
	if strings.HasPrefix(payee, "wlt_") {
		to.Wallet = payee
		return to, fees.Fixed(decimal.Zero).To(payee).Validate()
	}
	to.Address = payee
	return to, checkAddress("payee", p.asset, payee)
}

func (s *Service) workFees() {
	s.workOpening()
	write.Work[port.Earning](s.core, kernel.Lane{Sweep: true}, s.addUp)
	write.Work[feeAccount](s.core, kernel.Lane{Leased: true, Horizon: s.fees.Every, Paused: s.sender.Paused}, s.payFees)
	write.QueueByMark(s.core, onramp.QueueOpeningFees)
	write.Appraise(s.core, func(a *feeAccount) kernel.Stake {
		if len(a.Opening) > 0 {
			return kernel.Stake{Amount: a.Opening.total(), Asset: a.Currency.String()}
		}
		return kernel.Stake{Amount: a.Owed.total(), Asset: a.Currency.String()}
	})
}

// addUp moves a batch of earnings into their accounts.
func (s *Service) addUp(ctx context.Context, _ *write.Job[*port.Earning]) error {
	_, err := write.Update(ctx, s.core, "payout.addUp", func(u *write.Unit) (struct{}, error) {
		earnings, _, err := write.Scan[port.Earning](u, store.Query{ByDue: true, Limit: 200})
		for _, earning := range earnings {
			if err != nil || u.Room() < earningRoom {
				break
			}
			u.Delete(earning)
			err = s.credit(u, earning, false)
		}
		return struct{}{}, err
	})
	return err
}

// credit adds an earning to what its wallets are owed, or to their opening balances.
func (s *Service) credit(u *write.Unit, earning *port.Earning, opening bool) error {
	for _, line := range earning.Lines {
		id := ids.FeeAccount.Derive(earning.Currency.String(), canonical(line.Wallet))
		a, err := write.Find[feeAccount](u, id)
		if err != nil {
			return err
		}
		a = cmp.Or(a, &feeAccount{ID: id, Payee: line.Wallet, Currency: earning.Currency})
		account := books.NewAccount(books.Developer, line.Wallet)
		if line.Payee == fees.PayeeOMS { // the host's own income, which only changes hands
			account = books.NewAccount(books.Treasury, canonical(line.Wallet))
		}
		if _, unpayable := s.fees.destination(a.Payee); opening || unpayable != nil {
			a.Opening.add(account, line.Amount.Decimal)
		} else {
			a.Owed.add(account, line.Amount.Decimal)
			if next := u.Now.Add(s.fees.Every); a.Next.IsZero() || a.Next.After(next) {
				a.Next = next
			}
		}
		u.Put(a)
	}
	return nil
}

// payFees makes a payout of what an account is owed, if that is worth the minimum.
func (s *Service) payFees(ctx context.Context, job *write.Job[*feeAccount]) error {
	return job.Update(ctx, "payout.payFees", func(u *write.Unit, a *feeAccount) error {
		if a.Place().Due.IsZero() {
			return nil
		}
		u.Put(a)
		a.Next, a.LastError = time.Time{}, ""                              // it then rests until it earns again
		if _, unpayable := s.fees.destination(a.Payee); unpayable != nil { // the asset has changed
			a.Opening.take(&a.Owed)
			return nil //nolint:nilerr // it now waits for an operator
		}
		amount, err := s.priceFees(u, a)
		if err != nil {
			write.LogRetry(ctx, s.core, a.ID, err)
			a.Next, a.LastError = u.Now.Add(quoteAgainAfter), write.Describe(err)
			return nil
		}
		if amount.LessThan(s.fees.Minimum) {
			return nil
		}
		return s.addFeePayout(u, a, amount)
	})
}

// priceFees returns what an account is owed in the asset that fees are paid in.
func (s *Service) priceFees(u *write.Unit, a *feeAccount) (decimal.Decimal, error) {
	request := pricing.QuoteRequest{Asset: s.fees.asset, Currency: a.Currency, Gross: a.Owed.total(), Now: u.Now}
	quote, err := write.Ask(u, "RateSource.Quote", request.Gross.String(), func(ctx context.Context) (pricing.Quote, error) {
		return s.fees.Pricer.Quote(ctx, request)
	})
	return request.Gross.Mul(quote.Rate).Truncate(s.fees.asset.Decimals), err
}

func (s *Service) addFeePayout(u *write.Unit, a *feeAccount, amount decimal.Decimal) error {
	to, err := s.fees.destination(a.Payee)
	if err != nil {
		return err
	}
	r := &record{
		Reason: ReasonFees, Payee: a.Payee, Destination: to, Amount: onramp.Amount{Decimal: amount},
		SourceID: a.ID, Currency: a.Currency, Fees: a.Owed.paidBy(a.Owed.total()),
	}
	a.Payouts++
	err = s.add(u, r, deriveKey(ReasonFees, a.Currency.String(), canonical(a.Payee), strconv.Itoa(a.Payouts)), onramp.Audit{})
	a.PayoutID, a.Next = r.ID, u.Now.Add(s.fees.Every)
	return err
}

// settleFees takes what a payout has paid off its account. If the deliverer sent another
// amount, that is valued at the payout's own rate.
func (s *Service) settleFees(u *write.Unit, r *record) error {
	a, err := write.Follow[feeAccount](u, r.SourceID)
	if err != nil {
		return err
	}
	if u.Put(a); a.PayoutID == r.ID {
		a.PayoutID = ""
	}
	if r.Stage != completed {
		return nil
	}
	if sent := r.sent(); sent.Asset == r.Destination.Asset {
		r.Fees = r.Fees.paidBy(r.Fees.total().Mul(sent.Amount.Decimal).DivRound(r.Amount.Decimal, r.Currency.Decimals()))
	}
	for _, paid := range r.Fees {
		a.Owed.add(paid.Account, paid.Amount.Neg())
	}
	if !a.Owed.total().IsPositive() {
		a.Next = time.Time{}
	}
	return nil
}
