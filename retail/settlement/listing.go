package settlement

import (
	"slices"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/books"
	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/write"
)

// listing is what a network's files say about one reference. Its matches and
// breaks follow from these lines and the deposits alone, so importing a file,
// withdrawing one and a late report are all one step: change it, and judge again.
// It is a guard: two imports that meet at a reference cannot both match its deposit.
type listing struct {
	ID string `json:"id"`
	// Lines are in the order in which they were imported.
	Lines []*listed `json:"lines,omitempty"`
	// Absences has an element for each file that should have listed a deposit, and did not.
	Absences []*finding `json:"absences,omitempty"`
	// Deposits were matched by a settlement whose lines were not kept.
	Deposits []string `json:"deposits,omitempty"`
}

// finding is what was last made of a line, or of a deposit's absence from a file.
type finding struct {
	Settlement string `json:"settlement"`
	Deposit    string `json:"deposit,omitempty"`
	// Kind is empty if nothing is wrong.
	Kind BreakKind `json:"kind,omitempty"`
	// Breaks has the break of each kind that it has had, so that one can be reopened.
	Breaks map[BreakKind]string `json:"breaks,omitempty"`
}

// listed is a line in a listing.
type listed struct {
	finding
	line
}

func (l line) amount(currency onramp.Currency) onramp.Amount {
	return currency.Amount(decimal.New(l.Units, -currency.Decimals()))
}

func (l line) agreesWith(currency onramp.Currency) func(books.Cash) bool {
	return func(c books.Cash) bool { return c.Amount.Equal(l.amount(currency).Decimal) }
}

func (l *listing) Place() kernel.Place {
	return kernel.Place{Kind: kernel.KindSettlementMatch, ID: l.ID}
}

// loadListing finds a reference's listing, or begins one.
func loadListing(u *write.Unit, find func(*write.Unit, string) (*listing, error), network, reference string) (*listing, error) {
	id := ids.Hash(network, reference)
	l, err := find(u, id)
	if l == nil {
		l = &listing{ID: id}
	}
	return l, err
}

// accountsFor reports whether a line has been paired with the deposit.
func (l *listing) accountsFor(depositID string) bool {
	return slices.Contains(l.Deposits, depositID) || slices.ContainsFunc(l.Lines, func(each *listed) bool {
		return each.Deposit == depositID && each.Units >= 0
	})
}

// reversed returns the deposits that a line takes back.
func (l *listing) reversed() (depositIDs []string) {
	for _, each := range l.Lines {
		if each.Kind == BreakReversal && each.Deposit != "" && !slices.Contains(depositIDs, each.Deposit) {
			depositIDs = append(depositIDs, each.Deposit)
		}
	}
	return depositIDs
}

// verdict is what a line amounts to.
type verdict struct {
	kind BreakKind
	// deposit is the one that the line is paired with, or takes back.
	deposit *books.Cash
	// repeats is the line that a duplicate repeats, if it was kept.
	repeats *listed
	// corrected is set on a wrong amount whose deposit another line has. The network
	// pays both, so it is a duplicate until a reversal takes it back.
	corrected bool
}

// judge gives a verdict on each line. Lines that agree with a deposit go first,
// so that a wrong line cannot take the place of a right one.
func (l *listing) judge(cash []books.Cash, currency onramp.Currency) []verdict {
	verdicts := make([]verdict, len(l.Lines))
	free := slices.DeleteFunc(slices.Clone(cash), func(c books.Cash) bool { return slices.Contains(l.Deposits, c.DepositID) })
	take := func(i int) *books.Cash {
		taken := free[i]
		free = slices.Delete(free, i, i+1)
		return &taken
	}
	for i, each := range l.Lines {
		if at := slices.IndexFunc(free, each.agreesWith(currency)); at >= 0 {
			verdicts[i].deposit = take(at)
		}
	}
	for i, each := range l.Lines {
		switch v := &verdicts[i]; {
		case v.deposit != nil:
		case each.Units < 0:
			*v = judgeReversal(each, l.Lines[:i], verdicts, cash, currency)
		case len(free) > 0:
			v.kind, v.deposit = BreakAmountDiffers, take(0)
		case len(cash) == 0 && !slices.ContainsFunc(l.Lines[:i], func(earlier *listed) bool { return earlier.Units >= 0 }):
			v.kind = BreakNotInBooks
		default:
			v.kind, v.repeats = BreakDuplicate, l.original(each, verdicts)
			v.corrected = len(cash) > 0 && !slices.ContainsFunc(cash, each.agreesWith(currency))
		}
	}
	return verdicts
}

// original returns the payment that a duplicate repeats: one of its amount if there is one.
func (l *listing) original(duplicate *listed, verdicts []verdict) (found *listed) {
	for i, each := range slices.Backward(l.Lines) {
		counts := each.Units >= 0 && (verdicts[i].deposit != nil || verdicts[i].kind == BreakNotInBooks)
		if counts && (found == nil || each.Units == duplicate.Units || found.Units != duplicate.Units) {
			found = each
		}
	}
	return found
}

// judgeReversal lets each deposit of the line's amount be taken back once. A
// reversal of another amount cancels a corrected line of that amount, and clears its
// verdict. Failing that it concerns the first deposit, and also counts once.
func judgeReversal(each *listed, earlier []*listed, verdicts []verdict, cash []books.Cash, currency onramp.Currency) verdict {
	for i, e := range earlier {
		if verdicts[i].corrected && verdicts[i].kind == BreakDuplicate && e.Units == -each.Units {
			verdicts[i] = verdict{corrected: true}
			return verdicts[i]
		}
	}
	same := slices.DeleteFunc(slices.Clone(earlier), func(e *listed) bool { return e.Units != each.Units })
	deposits := slices.DeleteFunc(slices.Clone(cash), func(c books.Cash) bool { return !c.Amount.Equal(each.amount(currency).Neg()) })
	switch {
	case len(same) < len(deposits):
		return verdict{kind: BreakReversal, deposit: &deposits[len(same)]}
	case len(same) > 0:
		return verdict{kind: BreakDuplicate, repeats: same[0]}
	}
	if len(cash) > 0 {
		return verdict{kind: BreakReversal, deposit: &cash[0]}
	}
	return verdict{kind: BreakReversal}
}
