package settlement

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/books"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/store"
)

// Entry is the posting that takes a break's difference off the network's account
// for good: to the loss account, or to suspense if the network pays too much.
type Entry struct {
	Debit  onramp.Account `json:"debit"`
	Credit onramp.Account `json:"credit"`
	Asset  string         `json:"asset"`
	Amount onramp.Amount  `json:"amount"`
}

// EntryFor returns the entry that an open break needs if the difference stands.
// It returns nil if the break needs none, as when the cash was handed back or can be.
func (s *Service) EntryFor(ctx context.Context, breakID string) (*Entry, error) {
	return write.Read(ctx, s.core, func(u *write.Unit) (*Entry, error) {
		b, err := write.Load[breakRecord](u, breakID)
		if err != nil || b.Status != BreakOpen {
			return nil, err
		}
		posting, err := s.postingFor(u, b)
		if posting == nil {
			return nil, err
		}
		return entryOf(*posting), nil
	})
}

func entryOf(p books.Posting) *Entry {
	return &Entry{p.Debit.Public(), p.Credit.Public(), p.Asset, p.Amount}
}

func (s *Service) postingFor(u *write.Unit, b *breakRecord) (*books.Posting, error) {
	surplus := b.surplus()
	if (b.Kind == BreakNotInFile || b.Kind == BreakReversal) && b.DepositID != "" {
		if spent, err := s.tills.Spent(u, b.DepositID); err != nil || !spent {
			return nil, err
		}
	}
	network, suspense := books.NewAccount(books.RetailNetwork, b.Network), books.NewAccount(books.Suspense, b.Network)
	p := &books.Posting{
		ID: b.ID + ".entry" + strconv.Itoa(len(b.Adjustments)+1), Type: books.Adjustment,
		Asset: b.Currency.String(), Amount: b.Currency.Amount(surplus.Abs()), Debit: books.Loss, Credit: network,
	}
	switch {
	case surplus.IsZero():
		return nil, nil
	case surplus.IsPositive():
		p.Debit, p.Credit = network, suspense
	case b.Kind == BreakReversal && b.DepositID == "": // it takes back a line that was not in the books either
		p.Debit = suspense
	}
	return p, nil
}

// ResolveBreak records that an operator has dealt with a break. It books nothing.
func (s *Service) ResolveBreak(ctx context.Context, id string, audit onramp.Audit) (Break, error) {
	return s.breaks.Operate(ctx, "settlement.ResolveBreak", id, actionResolve, audit, func(u *write.Unit, b *breakRecord) error {
		return s.resolve(u, b, false, audit)
	})
}

// ResolveWithEntry resolves a break, and books the entry that [Service.EntryFor]
// gives. If the break's cause goes later, as when its file is withdrawn or the
// missing line arrives, the entry is reversed.
func (s *Service) ResolveWithEntry(ctx context.Context, id string, audit onramp.Audit) (Break, error) {
	return s.breaks.Operate(ctx, "settlement.ResolveBreak", id, actionResolve, audit, func(u *write.Unit, b *breakRecord) error {
		err := s.resolve(u, b, true, audit)
		if err == nil && b.adjustment() == nil {
			return s.breakMachine.Refuse(b.ID, BreakOpen, actionResolve, "it needs no entry")
		}
		return err
	})
}

func (s *Service) resolve(u *write.Unit, b *breakRecord, withEntry bool, audit onramp.Audit) error {
	if withEntry {
		if posting, err := s.postingFor(u, b); err != nil {
			return err
		} else if posting != nil {
			b.Adjustments = append(b.Adjustments, adjustment{Posting: *posting, At: u.Now})
		}
	}
	err := s.close(u, b, ResolvedByOperator)
	u.Emit(b, write.Change{Name: onramp.EventBreakResolved, Audit: audit, Data: b.view()})
	return err
}

func (s *Service) close(u *write.Unit, b *breakRecord, how Resolution) error {
	b.Resolution, b.ResolvedAt, b.CheckAt = how, u.Now, time.Time{}
	return s.breakMachine.Apply(b.ID, &b.Status, actionResolve)
}

// resolveBatch is the most breaks that one commit resolves.
const resolveBatch = 100

// ResolveBreaksParams selects open breaks: by IDs, or by SettlementID.
type ResolveBreaksParams struct {
	// IDs names up to 100 breaks.
	IDs          []string
	SettlementID string
	// Kind is optional, and narrows either choice.
	Kind BreakKind
	// BookEntries books the entry of each break that needs one.
	BookEntries bool
	// Audit needs an actor.
	Audit onramp.Audit
}

// ResolveBreaks resolves many breaks, 100 to a commit, and returns how many. It
// passes over those that are resolved already, so after an error call it again.
func (s *Service) ResolveBreaks(ctx context.Context, params ResolveBreaksParams) (resolved int, err error) {
	if err := cmp.Or(
		check.That(len(params.IDs) > 0 != (params.SettlementID != ""), "ids", "or settlement is required, and not both"),
		check.That(len(params.IDs) <= resolveBatch, "ids", "must have at most 100 breaks"),
		check.Text("settlement", params.SettlementID),
		check.That(params.Kind == "" || slices.Contains(BreakKinds(), params.Kind), "kind", "is not a kind of break"),
		check.Operator(params.Audit),
	); err != nil {
		return 0, err
	}
	type batch struct {
		resolved int
		last     string
	}
	for done, more := (batch{}), true; more && err == nil; more = done.last != "" {
		cursor := done.last
		done, err = write.Update(ctx, s.core, "settlement.ResolveBreaks", func(u *write.Unit) (done batch, err error) {
			var breaks []*breakRecord
			breaks, done.last, err = params.choose(u, cursor)
			for _, b := range breaks {
				if err == nil && b.Status == BreakOpen && cmp.Or(params.Kind, b.Kind) == b.Kind {
					done.resolved, err = done.resolved+1, s.resolve(u, b, params.BookEntries, params.Audit)
				}
			}
			return done, err
		})
		resolved += done.resolved
	}
	return resolved, err
}

func (p ResolveBreaksParams) choose(u *write.Unit, cursor string) (breaks []*breakRecord, last string, err error) {
	if p.SettlementID != "" {
		if _, err := write.Load[record](u, p.SettlementID); err != nil {
			return nil, "", err
		}
		return write.ScanAll[breakRecord](u, store.Query{Owner: p.SettlementID, Statuses: []string{string(BreakOpen)}, Before: cursor, Limit: resolveBatch})
	}
	for _, id := range p.IDs {
		b, err := write.Load[breakRecord](u, id)
		if err != nil {
			return nil, "", err
		}
		breaks = append(breaks, b)
	}
	return breaks, "", nil
}
