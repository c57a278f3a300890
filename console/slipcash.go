package console

import (
	"cmp"
	"fmt"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/staff"
	"github.com/onramp/onramp/internal/webui"
	"github.com/onramp/onramp/retail"
)

// slipCash is the cash that tills have reported for a cash-in or a template, or
// that operators have applied on its terms, besides the payment that closed it.
// Such cash changes nothing in the resource itself.
type slipCash struct {
	// story has a sentence for each of the latest deposits.
	story string
	// linked has every such deposit and its purchase, and the closing payment.
	linked []reference
}

// maxSlipStory bounds the sentences of a story.
const maxSlipStory = 3

func (v *visit) cashFor(id, transactionID string) (found slipCash, err error) {
	found.linked = []reference{{onramp.ResourceTransaction, transactionID}}
	if v.Till == nil {
		return found, nil
	}
	page, err := v.Till.List(v.ctx, retail.ListParams{ResourceID: id, Paging: onramp.Paging{Limit: 100}})
	told := 0
	for _, d := range page.Data {
		if d.ReceivedAt.IsZero() || len(found.linked) > pageSize { // a till only asked
			continue
		}
		found.linked = append(found.linked, reference{onramp.ResourceDeposit, d.ID})
		if d.Status == retail.StatusApplied && (d.TransactionID == transactionID || d.TransactionID == "") {
			continue
		}
		found.linked = append(found.linked, reference{onramp.ResourceTransaction, d.TransactionID})
		if told++; told <= maxSlipStory {
			found.story += " " + fateOf(d, id)
		}
	}
	if told > maxSlipStory {
		found.story += " Tills took more cash for it before that."
	}
	return found, err
}

func fateOf(d retail.Deposit, slipID string) string {
	took := fmt.Sprintf("On %s a till reported %s", webui.Time(d.ReceivedAt), cashOf(d))
	switch {
	case d.Status == retail.StatusApplied && d.ResourceID != slipID:
		return took + " under this code, and an operator applied that cash on other terms."
	case d.Status == retail.StatusApplied:
		return took + ", and an operator applied that cash on these terms. Its transaction shows whether the crypto has arrived."
	case d.Status == retail.StatusReturned:
		return took + " under this code, and its return is recorded."
	case d.Status == retail.StatusReceived:
		return took + " under this code, which is judged once a provider answers."
	}
	return took + " under this code. That cash is unapplied, because " + webui.WhyRefused(d.Reason) + "."
}

// or returns the story, or the sentence that is true if there is none.
func (c slipCash) or(none string) string { return cmp.Or(c.story, " "+none) }

// killCode is the action that ends an unpaid cash-in or template.
func killCode(declared staff.Action, allowed bool, run func(onramp.Audit) error) action {
	return action{
		Action: declared, tone: webui.Danger, allowed: allowed, run: run, done: "The code can no longer be paid.",
		consequence: "Ends this code for good. A till that asks is told not to take cash for it.",
		advice:      "If a till takes cash anyway, that cash buys nothing unless an operator overrides a safety check.",
	}
}
