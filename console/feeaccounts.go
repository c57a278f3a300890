package console

import (
	"fmt"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/httpapi"
	"github.com/onramp/onramp/internal/staff"
	"github.com/onramp/onramp/internal/webui"
	"github.com/onramp/onramp/payout"
)

func feeAccountSummary(a payout.FeeAccount) summary {
	s := summary{kind: onramp.ResourceFeeAccount, id: a.ID, detail: "Fees of " + webui.Shorten(a.Payee), amount: in(a.Currency)(a.Owed)}
	switch {
	case a.Opening.IsPositive():
		s.status, s.shares = webui.Badge("Opening balance", webui.Warning), map[onramp.Queue]webui.Value{onramp.QueueOpeningFees: in(a.Currency)(a.Opening)}
	case a.LastError != "":
		s.status = webui.Badge("No rate", webui.Warning)
	default:
		s.status = webui.Badge("Paid out by itself", webui.Neutral)
	}
	return s
}

func (v *visit) feeAccounts() (screen, error) {
	return listing[payout.FeeAccount]{
		page: "fee-accounts", title: "Fee accounts", lead: "What each fee wallet has earned on completed purchases, and has not yet been paid.",
		empty: "There are no fee accounts yet. Each appears when a purchase completes with a fee that names a wallet.", undated: true,
		columns: columns("Account", "Status", "Wallet", ">Owed", ">Opening balance", ">Next payout"),
		fetch: func(paging onramp.Paging) (onramp.Page[payout.FeeAccount], error) {
			return v.Payouts.FeeAccounts(v.ctx, paging)
		},
		row: func(a payout.FeeAccount) []webui.Value {
			s := feeAccountSummary(a)
			return []webui.Value{v.link(s.kind, s.id), s.status, webui.ID(a.Payee), s.amount, in(a.Currency)(a.Opening), webui.Time(a.NextPayoutAt)}
		},
	}.screen(v)
}

func (v *visit) feeAccount() (screen, error) {
	a, s, err := open(v, v.Payouts.FeeAccount, feeAccountSummary)
	if err != nil {
		return s, err
	}
	money, wallet := in(a.Currency), webui.Shorten(a.Payee)
	s.Title, s.subject = "Fee account in "+webui.Ticker(a.Currency.String()), []webui.Fact{fact("Wallet", webui.Code(a.Payee))}
	s.Lead = fmt.Sprintf("%s is owed %s, which is paid out once it reaches the minimum.", wallet, money(a.Owed))
	if a.Owed.IsNegative() {
		s.Lead = fmt.Sprintf("%s has been paid %s more than the records show that it earned.", wallet, money(onramp.Amount{Decimal: a.Owed.Neg()}))
	}
	if a.Opening.IsPositive() {
		s.Lead += fmt.Sprintf(" Another %s is not sent by itself, since it may have been paid by hand. An operator pays it, or clears it.", money(a.Opening))
	}
	table := &webui.Table{Columns: columns("Item", ">Amount")}
	table.Add(webui.Text("Owed"), money(a.Owed))
	table.Add(webui.Text("Opening balance"), money(a.Opening))
	table.Add(webui.Text("Cleared by an operator"), money(a.Cleared))
	payee, inFlight := webui.Code(a.Payee), ""
	if v.may(httpapi.PermissionReadReviews) {
		payee, inFlight = payee.To(payeeLink(a.Payee).Href), a.PayoutID
	}
	v.compose(&s, webui.Panel{Title: "Fees", Table: table}, []webui.Fact{
		fact("Wallet", payee), fact("Next payout", webui.Time(a.NextPayoutAt)), fact("Last error", webui.Text(webui.Plain(a.LastError))),
	}, nil, reference{onramp.ResourcePayout, inFlight})

	pay := action{
		Action: staff.PayOpeningFees(), tone: webui.Primary, allowed: a.Opening.IsPositive() || a.Cleared.IsPositive(), queue: onramp.QueueOpeningFees,
		consequence: fmt.Sprintf("Adds %s to what %s is owed. All of that is then sent, if it reaches the minimum.", money(a.Opening), wallet),
		advice:      "First check that these fees were not paid by hand.", done: "The opening balance is now owed.", run: with(v, v.Payouts.PayOpening, a.ID),
	}
	if !a.Opening.IsPositive() {
		pay.tone, pay.override = webui.Neutral, "An operator cleared this balance, so it may have been paid by hand."
		pay.consequence = fmt.Sprintf("Adds the %s that was cleared to what %s is owed.", money(a.Cleared), wallet)
	}
	s.actions = []action{pay, {
		Action: staff.ClearOpeningFees(), allowed: a.Opening.IsPositive(), queue: onramp.QueueOpeningFees,
		consequence: fmt.Sprintf("Drops the opening balance of %s. It is not sent.", money(a.Opening)),
		advice:      "The books do not change. Record a payment that was made by hand as an entry.",
		done:        "The opening balance is cleared.", run: with(v, v.Payouts.ClearOpening, a.ID),
	}}
	return s, nil
}
