package console

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/httpapi"
	"github.com/onramp/onramp/internal/webui"
	"github.com/onramp/onramp/retail/settlement"
)

func settlementBadge(status settlement.Status) webui.Value {
	switch status {
	case settlement.StatusPaid:
		return webui.Badge("Paid", webui.Good)
	case settlement.StatusImported:
		return webui.Badge("Awaiting payment", webui.Busy)
	case settlement.StatusWithdrawn:
		return webui.Badge("Withdrawn", webui.Neutral)
	}
	return webui.Badge(webui.Words(status), webui.Warning)
}

func settlementSummary(f settlement.Settlement) summary {
	return summary{
		kind: onramp.ResourceSettlement, id: f.ID, detail: f.Network + ", " + periodOf(f), status: settlementBadge(f.Status),
		amount: in(f.Currency)(f.Total), createdAt: f.CreatedAt,
	}
}

// periodOf names a file's day, if it covers just one day in UTC.
func periodOf(f settlement.Settlement) string {
	if day := f.From.UTC().Truncate(24 * time.Hour); day.Equal(f.From) && f.To.Sub(day) == 24*time.Hour {
		return day.Format("2 Jan 2006")
	}
	return fmt.Sprintf("%s to %s", webui.Time(f.From), webui.Time(f.To))
}

func breaksIn(f settlement.Settlement) (total int) {
	for _, count := range f.Breaks {
		total += count
	}
	return total
}

func (v *visit) settlements() (screen, error) {
	s, err := listing[settlement.Settlement]{
		page: "settlements", title: "Settlements", lead: "Each retail network's files of the cash that its tills took, matched against the deposits.",
		empty: "No settlement file has been imported. An operator can upload a network's file here.",
		filters: []webui.Field{
			statusField(settlementBadge, settlement.StatusStoring, settlement.StatusMatching, settlement.StatusImported, settlement.StatusPaid, settlement.StatusWithdrawn),
			v.networkField(),
		},
		columns: columns("Settlement", "Status", ">Total", "Network", "Period", ">Lines", ">Breaks found"),
		fetch: func(paging onramp.Paging) (onramp.Page[settlement.Settlement], error) {
			return v.Settlements.List(v.ctx, settlement.ListParams{Network: v.param("network"), Status: settlement.Status(v.param("status")), Paging: paging})
		},
		row: func(f settlement.Settlement) []webui.Value {
			return []webui.Value{
				v.link(onramp.ResourceSettlement, f.ID), settlementBadge(f.Status), in(f.Currency)(f.Total), webui.Text(f.Network),
				webui.Text(periodOf(f)), webui.Count(f.Lines), webui.Count(breaksIn(f)),
			}
		},
	}.screen(v)
	if v.may(httpapi.PermissionKeepBooks) {
		s.Actions = []webui.Link{{Label: "Upload a file", Href: "upload", Tone: webui.Primary}}
	}
	return s, err
}

func (v *visit) settlement() (screen, error) {
	f, s, err := open(v, v.Settlements.Get, settlementSummary)
	if err != nil {
		return s, err
	}
	s.Lead = fmt.Sprintf("The file of %s for %s lists %s, of which the network keeps %s and owes %s. ",
		f.Network, periodOf(f), in(f.Currency)(f.Total), in(f.Currency)(f.Commission), in(f.Currency)(f.Expected))
	switch f.Status {
	case settlement.StatusPaid:
		s.Lead += fmt.Sprintf("It paid %s.", optional(f.Paid, in(f.Currency)))
	case settlement.StatusWithdrawn:
		s.Lead = fmt.Sprintf("This file of %s for %s was withdrawn. Its lines match nothing, and it counts for nothing in the books.", f.Network, periodOf(f))
	case settlement.StatusStoring, settlement.StatusMatching:
		s.Lead = "The import of this file has not finished. If it stays so, upload the same file again, or withdraw it."
	default:
		s.Lead += "Record its payment when the money is in the bank."
	}
	v.compose(&s, remittance(f), append(matching(f), fact("Imported", webui.Time(f.CreatedAt)), fact("Paid", webui.Time(f.PaidAt)), fact("Withdrawn", webui.Time(f.WithdrawnAt))), nil)

	panel := webui.Panel{Title: "Open breaks", More: webui.Link{Label: "All of its breaks", Href: webui.Href("breaks", "settlement", f.ID)}}
	breaks, err := v.Settlements.ListBreaks(v.ctx, settlement.BreakListParams{SettlementID: f.ID, Status: settlement.BreakOpen, Paging: onramp.Paging{Limit: 10}})
	if panel.Table = v.breakTable(breaks.Data, true); len(breaks.Data) == 0 && !breaks.HasMore {
		panel.Empty = "None are open."
	}
	s.Main = slices.Insert(s.Main, 1, v.settled(panel, err))

	s.actions = v.settlementActions(f, len(breaks.Data) > 0)
	return s, nil
}

func remittance(f settlement.Settlement) webui.Panel {
	table := &webui.Table{Columns: columns("Item", ">Amount")}
	table.Add(webui.Text("Cash in the file"), in(f.Currency)(f.Total))
	table.Add(webui.Text("The network's commission"), in(f.Currency)(onramp.Amount{Decimal: f.Commission.Neg()}))
	table.AddTotal(webui.Text("Expected"), in(f.Currency)(f.Expected))
	if f.Paid != nil {
		table.Add(webui.Text("Received"), in(f.Currency)(*f.Paid))
		if difference := f.Paid.Sub(f.Expected.Decimal); !difference.IsZero() {
			table.AddTotal(webui.Text("Difference"), in(f.Currency)(onramp.Amount{Decimal: difference}))
		}
	}
	return webui.Panel{Title: "Remittance", Table: table}
}

// matching counts how a file's lines compared with the deposits.
func matching(f settlement.Settlement) []webui.Fact {
	facts := []webui.Fact{
		fact("Network", webui.Text(f.Network)), fact("Period", webui.Text(periodOf(f))),
		fact("Lines", webui.Count(f.Lines)), fact("Matched", webui.Count(f.Matched)),
	}
	for _, kind := range slices.Sorted(maps.Keys(f.Breaks)) {
		if f.Breaks[kind] > 0 {
			facts = append(facts, fact(webui.Words(kind), webui.Count(f.Breaks[kind])))
		}
	}
	return facts
}
