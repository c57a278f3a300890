package console

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/httpapi"
	"github.com/onramp/onramp/internal/webui"
	"github.com/onramp/onramp/ledger"
)

func accountName(account ledger.Account) string {
	name := webui.Words(account.Type)
	if account.Type == ledger.AccountOMS {
		name = "OMS"
	}
	return strings.TrimSpace(name + " " + webui.Shorten(account.ID))
}

func accountLink(account ledger.Account, query ...string) webui.Value {
	return webui.Text(accountName(account)).To(webui.Href("statement", append([]string{"account", account.String()}, query...)...))
}

// completeness says whether the books have taken in every change up to the time asked about.
func completeness(complete bool) []webui.Value {
	if complete {
		return []webui.Value{webui.Badge("Complete", webui.Good)}
	}
	return []webui.Value{webui.Badge("Provisional", webui.Warning).With("Some changes may still have to be taken in.")}
}

// balances is the trial balance at the end of a day.
func (v *visit) balances() (screen, error) {
	filter, _ := v.filter("balances", dateField("at", "At the end of"), zoneField())
	filter.Buttons[0].Label = "Show"
	s := screen{Page: webui.Page{Title: "Balances", Section: "balances"}, href: "balances", actions: v.bookkeeping()}
	table := &webui.Table{Columns: columns("Account", ">Debit", ">Credit")}
	s.Main = []webui.Panel{{Filter: filter, Table: table}}

	day, err := v.date("at")
	days, zoneErr := v.days()
	var trial ledger.TrialBalance
	if err = cmp.Or(err, zoneErr); err == nil {
		var at time.Time
		if !day.IsZero() {
			at = lastInstant(v.unlessToCome(midnightIn(days.zone, day.AddDate(0, 0, 1))))
		}
		trial, err = v.Ledger.TrialBalance(v.ctx, ledger.TrialBalanceParams{At: at})
	}
	if err != nil {
		v.report(&s, err)
		return s, nil
	}
	s.Badges, s.Lead = completeness(trial.Complete), fmt.Sprintf("The trial balance on %s. Open an account for its statement.", days.show(trial.At))
	for _, asset := range trial.Assets {
		side := func(amount onramp.Amount) webui.Value {
			if amount.IsZero() {
				return webui.Value{}
			}
			return webui.Money(amount.Decimal, asset.Asset)
		}
		var rows webui.Table
		for _, row := range asset.Rows {
			rows.Add(accountLink(row.Account, "to", v.param("at"), "zone", v.param("zone")), side(row.Debit), side(row.Credit))
		}
		rows.AddTotal(webui.Text("Total"), webui.Money(asset.Debit.Decimal, asset.Asset), webui.Money(asset.Credit.Decimal, asset.Asset))
		place := len(table.Groups)
		if onramp.Currency(asset.Asset).Valid() {
			place = 0
		}
		table.Groups = slices.Insert(table.Groups, place, webui.RowGroup{Title: webui.Text(webui.Ticker(asset.Asset)), Rows: rows.Rows})
	}
	if len(trial.Assets) == 0 {
		s.Main[0].Empty = "The books held nothing at that time. Choose a later day."
	}
	s.Side = []webui.Panel{v.exportPanel("", "", v.param("at"))}

	status, err := v.Ledger.Status(v.ctx)
	if status.CatchingUp {
		s.Notices = append(s.Notices, webui.Notice{Tone: webui.Busy, Title: "The books are catching up.", Text: "No balance is complete until they have read every stored record."})
	}
	if !status.ReopenedAt.IsZero() {
		s.Side = append(s.Side, webui.Panel{Title: "The books were reopened", Hint: "Make any earlier report of the changed days again.", Facts: []webui.Fact{
			fact("Reopened", webui.Time(status.ReopenedAt)), fact("Changed from", webui.Time(status.ReopenedFrom)),
		}})
	}
	return s, err
}

// postingsOf is the panel of a resource's entries in the books.
func (v *visit) postingsOf(id string) webui.Panel {
	if v.Ledger == nil || !v.may(httpapi.PermissionReadLedger) {
		return webui.Panel{}
	}
	postings, err := v.Ledger.PostingsOf(v.ctx, id)
	if err == nil && len(postings) == 0 {
		return webui.Panel{}
	}
	panel := webui.Panel{Title: "Postings", Table: &webui.Table{Columns: columns("Posting", "Debit", "Credit", ">Amount")}}
	for _, p := range postings {
		panel.Table.Add(webui.Text(webui.Words(p.Type)), accountLink(p.Debit), accountLink(p.Credit), webui.Money(p.Amount.Decimal, p.Asset))
	}
	return v.settled(panel, err)
}
