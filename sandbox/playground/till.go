package playground

import (
	"cmp"
	"crypto/rand"
	"fmt"
	"strings"

	"github.com/onramp/onramp/internal/webui"
	"github.com/onramp/onramp/retail"
)

func (v *visit) tillPanel(s slip) webui.Panel {
	amount := ""
	if s.id != "" {
		amount = s.cash.AmountGross.String()
	}
	form := v.form("pay", []webui.Field{
		v.networkField(s.network), {Name: "code", Label: "Code", Value: s.code, Required: true},
		{Kind: webui.Decimal, Name: "amount", Label: "Cash", Value: amount, Required: true},
	},
		webui.Button{Label: "Take the cash", Tone: webui.Primary},
		webui.Button{Label: "Take it without asking", Name: "unasked", Value: "yes"},
	)
	// A till names each payment, so a message that is sent twice counts once.
	form.Hidden.Set("reference", cmp.Or(v.param("reference"), "play-"+strings.ToLower(rand.Text()[:10])))
	form.Inline = true
	return webui.Panel{
		Title: "2. The cashier takes the cash", Forms: []webui.Form{form},
		Hint: "A till asks the library first. Try a wrong code, or 600.00, with and without asking.",
	}
}

func (v *visit) payAtTill() (string, webui.Notice, error) {
	amount, err := v.cash()
	if err != nil {
		return "", webui.Notice{}, err
	}
	message := retail.DepositParams{
		Network: v.param("network"), Reference: v.param("reference"), Code: v.param("code"), Amount: amount, TakenAt: v.Clock.Now(),
	}
	if v.param("unasked") == "" {
		answer, err := v.Till.Authorize(v.ctx, retail.AuthorizeParams(message))
		if err != nil || answer.Status == retail.StatusDeclined {
			return v.here(), webui.Notice{
				Tone: webui.Warning, Title: "The till was told not to take the cash.", Text: webui.Capital(webui.WhyRefused(answer.Reason)) + ".",
			}, err
		}
	}
	deposit, err := v.Till.Deposit(v.ctx, message)
	outcome := webui.Notice{Title: fmt.Sprintf("The till took %s.", webui.Money(amount, deposit.Currency.String())), Text: "The cash paid for a purchase."}
	if deposit.Status != retail.StatusApplied {
		outcome.Tone = webui.Warning
		outcome.Text = fate(deposit)
	}
	if deposit.ResourceID == "" {
		return v.here(), outcome, err
	}
	return webui.Href(cashHref, "id", deposit.ResourceID), outcome, err
}

// fate says what became of cash that has not bought anything.
func fate(d retail.Deposit) string {
	switch d.Status {
	case retail.StatusReceived:
		return "A provider is down, so the cash is judged once that provider answers."
	case retail.StatusReturned:
		return "It bought nothing, because " + webui.WhyRefused(d.Reason) + ". An operator has recorded its return."
	}
	return "It bought nothing, because " + webui.WhyRefused(d.Reason) + ". It waits for an operator in the console, under Unapplied cash."
}
