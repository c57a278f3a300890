package books

import (
	"strconv"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/lifecycle"
)

// Freezes returns the entries that move a resource's cash to the frozen account
// and back, for each period. From gives the account that holds it in a status.
func Freezes(resourceID string, freeze lifecycle.Freeze, cash onramp.Amount, currency onramp.Currency, from func(status string) Account) []Entry {
	var entries []Entry
	for i, period := range freeze {
		id := resourceID + ".freeze" + strconv.Itoa(i+1)
		posting := Posting{ID: id, Type: Freeze, Asset: currency.String(), Amount: cash, Debit: from(period.Status), Credit: Frozen}
		entries = append(entries, Single(period.From, posting))
		if !period.Until.IsZero() {
			entries = append(entries, Single(period.Until, posting.Reversed(id+".lifted", Unfreeze)))
		}
	}
	return entries
}
