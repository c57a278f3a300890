package console

import (
	"cmp"

	"github.com/onramp/onramp/internal/webui"
	"github.com/onramp/onramp/ledger"
)

const statementLength = 50

func (v *visit) statement() (screen, error) {
	filter, _ := v.filter("statement", v.accountField(), dateField("from", "From"), dateField("to", "To"), zoneField())
	filter.Buttons[0].Label = "Show"
	s := screen{Page: webui.Page{Title: "Statements", Section: "statement", Main: []webui.Panel{{Filter: filter}}}}
	panel := &s.Main[0]
	if v.param("account") == "" {
		panel.Empty = "Choose an account to see its postings, with its opening, running and closing balances."
		return s, nil
	}
	account, accountErr := ledger.ParseAccount(v.param("account"))
	days, err := v.days()
	var statement ledger.Statement
	if err = cmp.Or(accountErr, err); err == nil {
		statement, err = v.Ledger.Statement(v.ctx, ledger.ListParams{Account: account, From: days.from, To: v.unlessToCome(days.to), Limit: statementLength, Cursor: v.param("cursor")})
	}
	if err != nil {
		v.report(&s, err)
		return s, nil
	}
	s.Title, s.Badges = "Statement: "+accountName(account), completeness(statement.Complete)
	s.Lead = "Oldest first. Debits are positive, and credits negative."
	s.Stats = append(balanceStats("Opening balance", statement.Opening), balanceStats("Closing balance", statement.Closing)...)
	panel.Table = &webui.Table{Columns: columns("Booked", "Posting", "Resource", "Other account", ">Change", ">Balance")}
	for _, line := range statement.Lines {
		p, other := line.Posting, line.Posting.Credit
		if line.Change.IsNegative() {
			other = p.Debit
		}
		resource := webui.ID(p.ResourceID)
		if p.Type != ledger.PostingGasPaid { // the wallet's own record has no page
			resource = resource.To(webui.Href("search", "q", p.ResourceID))
		}
		panel.Table.Add(days.show(p.BookedAt), webui.Text(webui.Words(p.Type)).With(p.Memo), resource,
			accountLink(other, "from", v.param("from"), "to", v.param("to"), "zone", v.param("zone")),
			webui.Money(line.Change.Decimal, p.Asset), webui.Money(line.Balance.Decimal, p.Asset))
	}
	if len(statement.Lines) == 0 && !statement.HasMore {
		panel.Empty = "The account has no postings in this period. Widen the dates."
	}
	panel.Pager = v.pager("statement", statement.NextCursor, "Oldest", "Later")
	s.Main = append(s.Main, v.exportPanel(account.String(), v.param("from"), v.param("to")))
	return s, nil
}

// accountField offers each type of account, and the one account that a link named.
func (v *visit) accountField() webui.Field {
	field := webui.Field{Name: "account", Label: "Account", Options: []webui.Option{{Label: "Choose one"}}}
	if account, err := ledger.ParseAccount(v.param("account")); err == nil && account.ID != "" {
		field.Options = append(field.Options, webui.Option{Value: v.param("account"), Label: accountName(account)})
	}
	field.Options = append(field.Options, accountOptions()...)
	return field
}

func accountOptions() (options []webui.Option) {
	for _, kind := range ledger.AccountTypes() {
		options = append(options, webui.Option{Value: string(kind), Label: accountName(ledger.Account{Type: kind})})
	}
	return options
}

func balanceStats(label string, balances []ledger.Balance) (stats []webui.Fact) {
	for _, b := range balances {
		stats = append(stats, fact(label, webui.Money(b.Balance.Decimal, b.Asset)))
	}
	if len(stats) == 0 {
		return []webui.Fact{fact(label, webui.Text("0.00"))}
	}
	return stats
}
