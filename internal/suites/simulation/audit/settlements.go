package audit

import (
	"maps"
	"slices"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/suites/simulation/world"
	"github.com/onramp/onramp/ledger"
	"github.com/onramp/onramp/retail/settlement"
)

// remittances: each right file is one settlement, whose payment is recorded once,
// and has an open break exactly if it differs. Every other settlement is withdrawn.
func remittances(r *review) {
	if !r.settled {
		return
	}
	all, err := collect(r.host.Settlements.All(r.ctx, settlement.ListParams{}))
	standing := 0
	for _, s := range all {
		open, err := collect(r.host.Settlements.AllBreaks(r.ctx, settlement.BreakListParams{SettlementID: s.ID, Status: settlement.BreakOpen}))
		if r.failed(err); s.Status == settlement.StatusWithdrawn {
			if len(open) > 0 {
				r.breach("%s is withdrawn, and has %d open breaks", s.ID, len(open))
			}
			continue
		}
		standing++
		var story []onramp.EventName
		for _, event := range r.history[s.ID] {
			if event.Name != onramp.EventSettlementCorrected {
				story = append(story, event.Name)
			}
		}
		if !slices.Equal(story, []onramp.EventName{onramp.EventSettlementImported, onramp.EventSettlementPaid}) {
			r.breach("%s went through %v", s.ID, story)
			continue
		}
		open = slices.DeleteFunc(open, func(b settlement.Break) bool { return b.Kind != settlement.BreakPaymentDiffers })
		if len(open) > 1 || s.Paid.Equal(s.Expected.Decimal) != (len(open) == 0) {
			r.breach("%s was paid %s of %s, and has %d breaks for that", s.ID, s.Paid, s.Expected, len(open))
		}
	}
	if !r.failed(err) && standing != len(r.books.Standing()) {
		r.breach("%d files made %d settlements", len(r.books.Standing()), standing)
	}
}

// tally is what the two sides say about one reference, in cents.
type tally struct {
	lines, cash []int64
	// explained is the files' side less the tills', as the open breaks have it.
	explained int64
	open      []settlement.BreakKind
	// reversed is set if one of its deposits is marked as taken back.
	reversed bool
}

// breaks: the open breaks of a reference add up to what the files say of it less
// what the tills took. Where one line agrees with one payment, none is open.
// Its cash is marked as reversed exactly if a file takes it back. A withdrawn file counts for nothing.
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
	for _, f := range r.books.Standing() {
		for _, line := range f.Lines {
			t := of(f.Network, line.Reference)
			t.lines = append(t.lines, line.Cents)
		}
	}
	all, err := collect(r.host.Settlements.AllBreaks(r.ctx, settlement.BreakListParams{}))
	r.failed(err)
	for _, b := range all {
		if b.Kind != settlement.BreakPaymentDiffers {
			of(b.Network, b.Reference).add(b)
		}
	}
	for _, d := range r.deposits {
		if d.Reversed {
			of(d.Network, d.Reference).reversed = true
		}
	}
	for _, key := range slices.Sorted(maps.Keys(tallies)) {
		t := tallies[key]
		if agree := len(t.cash) == 1 && slices.Equal(t.lines, t.cash); sum(t.lines)-sum(t.cash) != t.explained || agree && len(t.open) > 0 {
			r.breach("%s has the lines %v and the cash %v, but its breaks %v explain %d", key, t.lines, t.cash, t.open, t.explained)
		}
		takenBack := len(t.cash) > 0 && slices.ContainsFunc(t.lines, func(line int64) bool { return line < 0 })
		ofTheCash := slices.ContainsFunc(t.lines, func(line int64) bool {
			return line < 0 && (slices.Contains(t.cash, -line) || !slices.Contains(t.lines, -line))
		})
		if t.reversed && !takenBack || !t.reversed && takenBack && ofTheCash { // any other takes back a wrong line
			r.breach("%s has the lines %v and the cash %v, and reversed is %t", key, t.lines, t.cash, t.reversed)
		}
	}
}

func (t *tally) add(b settlement.Break) {
	if b.Status != settlement.BreakOpen {
		return
	}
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
		if f.Wrong {
			continue
		}
		want.cash(world.CurrencyOf(f.Network), ledger.AccountBank, "", f.RemittedCents)
		want.cash(world.CurrencyOf(f.Network), ledger.AccountCommission, f.Network, f.CommissionCents())
		want.cash(world.CurrencyOf(f.Network), ledger.AccountRetailNetwork, f.Network, -f.RemittedCents-f.CommissionCents())
	}
}
