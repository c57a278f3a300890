package audit

import (
	"maps"
	"slices"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/suites/simulation/world"
	"github.com/onramp/onramp/ledger"
	"github.com/onramp/onramp/retail/settlement"
)

// remittances: each file is one settlement, and its payment is recorded once.
func remittances(r *review) {
	if !r.settled {
		return
	}
	all, err := collect(r.host.Settlements.All(r.ctx, settlement.ListParams{}))
	if !r.failed(err) && len(all) != len(r.books.Files) {
		r.breach("%d files made %d settlements", len(r.books.Files), len(all))
	}
	for _, s := range all {
		var story []onramp.EventName
		for _, event := range r.history[s.ID] {
			story = append(story, event.Name)
		}
		if !slices.Equal(story, []onramp.EventName{onramp.EventSettlementImported, onramp.EventSettlementPaid}) {
			r.breach("%s went through %v", s.ID, story)
		}
	}
}

// tally is what the two sides say about one reference, in cents.
type tally struct {
	lines, cash []int64
	// explained is the files' side less the tills', as the open breaks have it.
	explained int64
	open      []settlement.BreakKind
}

// breaks: the open breaks of a reference add up to what the files say of it less
// what the tills took. Where one line agrees with one payment, none is open.
func breaks(r *review) {
	if !r.settled || len(r.books.Files) == 0 {
		return
	}
	tallies := map[string]*tally{}
	of := func(network, reference string) *tally {
		key := network + "/" + reference
		if tallies[key] == nil {
			tallies[key] = &tally{}
		}
		return tallies[key]
	}
	for slip := range r.books.Cash() {
		t := of(slip.Network, slip.Reference)
		t.cash = append(t.cash, slip.Cents)
	}
	for _, f := range r.books.Files {
		for _, line := range f.Lines {
			t := of(f.Network, line.Reference)
			t.lines = append(t.lines, line.Cents)
		}
	}
	open, err := collect(r.host.Settlements.AllBreaks(r.ctx, settlement.BreakListParams{Status: settlement.BreakOpen}))
	r.failed(err)
	for _, b := range open {
		of(b.Network, b.Reference).add(b)
	}
	for _, key := range slices.Sorted(maps.Keys(tallies)) {
		t := tallies[key]
		if agree := len(t.cash) == 1 && slices.Equal(t.lines, t.cash); t.explained != sum(t.lines)-sum(t.cash) || agree && len(t.open) > 0 {
			r.breach("%s has the lines %v and the cash %v, but its breaks %v explain %d", key, t.lines, t.cash, t.open, t.explained)
		}
	}
}

func (t *tally) add(b settlement.Break) {
	t.open = append(t.open, b.Kind)
	if b.Kind != settlement.BreakNotInFile {
		t.explained += world.MinorOn(b.Network, b.FileAmount.Decimal)
	}
	if b.Kind == settlement.BreakNotInFile || b.Kind == settlement.BreakAmountDiffers {
		t.explained -= world.MinorOn(b.Network, b.BooksAmount.Decimal)
	}
}

func sum(amounts []int64) (total int64) {
	for _, amount := range amounts {
		total += amount
	}
	return total
}

func expectRemittances(want balances, files []world.File) {
	for _, f := range files {
		want.cash(world.CurrencyOf(f.Network), ledger.AccountBank, "", f.RemittedCents)
		want.cash(world.CurrencyOf(f.Network), ledger.AccountCommission, f.Network, f.CommissionCents())
		want.cash(world.CurrencyOf(f.Network), ledger.AccountRetailNetwork, f.Network, -f.RemittedCents-f.CommissionCents())
	}
}
