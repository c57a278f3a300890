package console

import (
	"cmp"
	"fmt"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/webui"
	"github.com/onramp/onramp/ledger"
)

// income is the income statement of some days, and of this month by default.
func (v *visit) income() (screen, error) {
	filter, _ := v.filter("income", dateField("from", "From"), dateField("to", "To"), zoneField())
	filter.Buttons[0].Label = "Show"
	table := &webui.Table{Columns: columns("Account", ">Amount")}
	s := screen{Page: webui.Page{Title: "Income", Section: "income", Main: []webui.Panel{{Filter: filter, Table: table}}}}
	days, err := v.days()
	var statement ledger.IncomeStatement
	if err == nil {
		if today := v.now.In(days.zone); days.from.IsZero() && days.to.IsZero() {
			days.from = time.Date(today.Year(), today.Month(), 1, 0, 0, 0, 0, days.zone)
			filter.Fields[0].Value = days.from.Format(time.DateOnly)
		}
		statement, err = v.Ledger.Income(v.ctx, ledger.IncomeParams{From: days.from, To: v.unlessToCome(days.to)})
	}
	if err != nil {
		v.report(&s, err)
		return s, nil
	}
	s.Badges, s.Lead = completeness(statement.Complete), "What you earned and spent. Developer fees are not here, because you owe them to their wallets."
	for _, income := range statement.Data {
		var rows webui.Table
		for _, row := range income.Rows {
			link := accountLink(ledger.Account{Type: row.Type}, "from", filter.Fields[0].Value, "to", v.param("to"), "zone", v.param("zone"))
			rows.Add(link, in(income.Asset)(row.Amount))
		}
		rows.AddTotal(webui.Text("Net income"), in(income.Asset)(income.Net))
		table.Groups = append(table.Groups, webui.RowGroup{Title: webui.Text(webui.Ticker(income.Asset)), Rows: rows.Rows})
		s.Stats = append(s.Stats, fact("Net income", in(income.Asset)(income.Net)))
	}
	if len(statement.Data) == 0 {
		s.Main[0].Empty = "Nothing was earned or spent in this period. Widen the dates."
	}
	return s, nil
}

// owed lists the liabilities, and the customers who wait for a refund.
func (v *visit) owed() (screen, error) {
	table := &webui.Table{Columns: columns("Owed to", "Account", ">Amount")}
	s := screen{Page: webui.Page{Title: "Owed", Section: "owed", Main: []webui.Panel{{Table: table}}}}
	debts, err := v.Ledger.Owed(v.ctx, ledger.OwedParams{})
	if err != nil {
		return s, err
	}
	s.Badges, s.Lead = completeness(debts.Complete), fmt.Sprintf("Money in the books that is not yours, on %s.", webui.Time(debts.At))
	refunds := false
	for _, debt := range debts.Data {
		table.Add(creditor(debt.Account), accountLink(debt.Account), in(debt.Asset)(debt.Amount))
		refunds = refunds || debt.Account.Type == ledger.AccountRefunds
	}
	if len(debts.Data) == 0 {
		s.Main[0].Empty = "Nothing is owed."
	}
	if refunds && v.Transactions != nil {
		s.Main = append(s.Main, v.settled(v.refundsOwed()))
	}
	return s, nil
}

// creditor says whose money an account holds, and links to the queue that itemizes it.
func creditor(account ledger.Account) webui.Value {
	waits := func(who string, queue onramp.Queue) webui.Value { return webui.Text(who).To(queueLink(queue).Href) }
	switch account.Type {
	case ledger.AccountUnapplied:
		return waits("People whose cash bought nothing yet", onramp.QueueUnappliedCash)
	case ledger.AccountRefunds:
		return waits("Customers whose purchases failed", onramp.QueueRefundsOwed)
	case ledger.AccountFrozen:
		return waits("Owners of frozen money", onramp.QueueFrozen)
	case ledger.AccountCustomer:
		return webui.Text("Customers whose purchases are under way")
	case ledger.AccountCardOwed:
		return waits("Senders of card payments", onramp.QueueCardMoneyOwed)
	case ledger.AccountInitiator:
		return webui.Text("Purchases in your own system")
	case ledger.AccountDeveloper:
		return webui.Text("Developer fees").With(cmp.Or(account.ID, "With no wallet"))
	}
	return webui.Text("The retail network " + account.ID)
}

func (v *visit) refundsOwed() (webui.Panel, error) {
	panel := webui.Panel{Title: "Refunds", Hint: "Oldest first", More: queueLink(onramp.QueueRefundsOwed), Table: &webui.Table{Columns: columns("Customer", "Transaction", ">Amount")}}
	page, err := v.itemsOf(onramp.QueueRefundsOwed, onramp.Paging{Limit: pageSize})
	for _, item := range page.Data {
		about := v.glance(reference{onramp.ResourceType(item.Kind), item.ID})
		panel.Table.Add(customerLink(about.customerID), v.link(about.kind, about.id), about.amount)
	}
	return panel, err
}
