package audit

import (
	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/suites/simulation/world"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/transaction"
)

// minorOf returns a deposit's cash in cents or yen.
func minorOf(d retail.Deposit) int64 { return world.MinorOn(d.Network, d.Amount.Decimal) }

func currencyOf(t transaction.Transaction) onramp.Currency { return onramp.Currency(t.Source.Asset) }

// currencies: cash keeps its network's currency from the till to the purchase, and
// buys nothing on terms in another. A customer whose limits leave a currency out
// pays nothing in it.
func currencies(r *review) {
	terms, taken := map[string]string{}, map[string]onramp.Currency{}
	for _, c := range r.cashIns {
		terms[c.ID] = c.Source.Asset
	}
	for _, t := range r.templates {
		terms[t.ID] = t.Source.Asset
	}
	for _, d := range r.deposits {
		currency := world.CurrencyOf(d.Network)
		switch taken[d.ID] = currency; {
		case !d.Currency.Equal(currency) && d.Amount != nil:
			r.breach("%s is in %s, but %s takes %s", d.ID, d.Currency, d.Network, currency)
		case d.Status != retail.StatusApplied:
		case terms[d.ResourceID] != string(currency):
			r.breach("%s is in %s, and was applied on terms in %s", d.ID, currency, terms[d.ResourceID])
		case currency == world.Yen && r.rules.CustomerLimitCents > 0 && r.rules.NoYenLimit && r.appliedAtTill(d.ID):
			r.breach("%s was applied, though its customer has no limit in yen", d.ID)
		}
	}
	for _, t := range r.transactions {
		if currencyOf(t) != taken[t.DepositID] {
			r.breach("%s is in %s, and its cash in %s", t.ID, t.Source.Asset, taken[t.DepositID])
		}
	}
}

// cancelledCodes: cash that arrived after its code was cancelled buys something on
// that code's terms only with the override.
func cancelledCodes(r *review) {
	deposits := r.cashDeposits()
	for _, p := range r.books.Payments {
		cancelled := r.books.Marks.Index(world.CodeCancelled, p.Ticket.Resource)
		if cancelled < 0 || !r.books.Marks[cancelled].At.Before(p.BeganAt) || r.rules.Restore {
			continue
		}
		for _, d := range deposits[p.Slip()] {
			for _, event := range r.history[d.ID] {
				if event.Name == onramp.EventDepositApplied && !event.Override && d.ResourceID == p.Ticket.Resource {
					r.breach("%s was applied with no override, after %s was cancelled", d.ID, d.ResourceID)
				}
			}
		}
	}
}
