package console

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/staff"
	"github.com/onramp/onramp/internal/webui"
	"github.com/onramp/onramp/retail/settlement"
)

func breakBadge(status settlement.BreakStatus) webui.Value {
	if status == settlement.BreakOpen {
		return webui.Badge("Open", webui.Warning)
	}
	return webui.Badge(webui.Words(status), webui.Good)
}

func breakSummary(b settlement.Break) summary {
	return summary{
		kind: onramp.ResourceBreak, id: b.ID, detail: webui.Words(b.Kind), status: breakBadge(b.Status),
		amount: optional(cmp.Or(b.FileAmount, b.BooksAmount), dollars), createdAt: b.CreatedAt,
	}
}

func (v *visit) breaks() (screen, error) {
	return listing[settlement.Break]{
		page: "breaks", title: "Breaks", lead: "Differences between a retail network's settlement file and the deposits.",
		empty:   "There are no breaks. Any appear when a settlement file is imported.",
		filters: []webui.Field{statusField(breakBadge, settlement.BreakOpen, settlement.BreakResolved), {Name: "settlement", Label: "Settlement id"}},
		columns: columns("Break", "Status", "Network", "Reference", ">In the file", ">In the books", ">Found"),
		fetch: func(paging onramp.Paging) (onramp.Page[settlement.Break], error) {
			return v.Settlements.ListBreaks(v.ctx, settlement.BreakListParams{
				SettlementID: v.param("settlement"), Status: settlement.BreakStatus(v.param("status")), Paging: paging,
			})
		},
		row: func(b settlement.Break) []webui.Value {
			return []webui.Value{
				webui.Text(webui.Words(b.Kind)).To(v.hrefOf(onramp.ResourceBreak, b.ID)), breakBadge(b.Status), webui.Text(b.Network), webui.ID(b.Reference),
				optional(b.FileAmount, dollars), optional(b.BooksAmount, dollars), webui.Time(b.CreatedAt),
			}
		},
	}.screen(v)
}

// breakTable lists the breaks of one file. Those of a preview are not stored, and have no page.
func (v *visit) breakTable(breaks []settlement.Break, stored bool) *webui.Table {
	table := &webui.Table{Columns: columns("Break", "Reference", ">In the file", ">In the books")}
	for _, b := range breaks {
		kind := webui.Text(webui.Words(b.Kind))
		if stored {
			kind = kind.To(v.hrefOf(onramp.ResourceBreak, b.ID))
		}
		table.Add(kind, webui.ID(b.Reference), optional(b.FileAmount, dollars), optional(b.BooksAmount, dollars))
	}
	return table
}

func (v *visit) oneBreak() (screen, error) {
	b, s, err := open(v, v.Settlements.GetBreak, breakSummary)
	if err != nil {
		return s, err
	}
	inFile, inBooks := optional(b.FileAmount, dollars), optional(b.BooksAmount, dollars)
	s.Title, s.Lead = "Break: "+strings.ToLower(webui.Words(b.Kind)), breakStory(b, inFile, inBooks)
	details := []webui.Fact{
		fact("Network", webui.Text(b.Network)), fact("Reference", webui.Code(b.Reference)), fact("Found", webui.Time(b.CreatedAt)),
		fact("Resolved", webui.Time(b.ResolvedAt).With(webui.Words(b.Resolution))),
	}
	if b.Line > 0 {
		details = append(details, fact("Line of the file", webui.Count(b.Line)))
	}
	table := &webui.Table{Columns: columns("Source", ">Amount")}
	table.Add(webui.Text("In the file"), cmp.Or(inFile, webui.Text("Nothing")))
	table.Add(webui.Text("In the books"), cmp.Or(inBooks, webui.Text("Nothing")))
	v.compose(&s, webui.Panel{Title: "The difference", Table: table}, details, nil,
		reference{onramp.ResourceSettlement, b.SettlementID}, reference{onramp.ResourceDeposit, b.DepositID})
	s.actions = []action{{
		Action: staff.ResolveBreak(), tone: webui.Primary, allowed: b.Status == settlement.BreakOpen,
		consequence: fmt.Sprintf("Closes this break of %s. No money moves, and the books do not change.", breakSummary(b).amount),
		advice:      "Say in the note what explains the difference. If the books need correcting, add an entry under Balances.",
		done:        "The break is resolved.", run: with(v, v.Settlements.ResolveBreak, b.ID),
	}}
	return s, nil
}

func breakStory(b settlement.Break, inFile, inBooks webui.Value) string {
	var found, next string
	switch b.Kind {
	case settlement.BreakNotInBooks:
		found = fmt.Sprintf("The file lists %s that no till reported.", inFile)
		next = "A customer may have paid and got nothing. Ask the network to send its message again."
	case settlement.BreakNotInFile:
		found = fmt.Sprintf("A till reported %s that the file leaves out.", inBooks)
		next = "If a neighbouring day's file has it, this break closes itself. Otherwise ask the network."
	case settlement.BreakAmountDiffers:
		found, next = fmt.Sprintf("The file lists %s, and the till reported %s.", inFile, inBooks), "Ask the network which is right."
	case settlement.BreakDuplicate:
		found, next = fmt.Sprintf("The file lists this payment of %s more than once.", inFile), "Ask the network whether the cash was taken twice."
	default:
		found, next = fmt.Sprintf("The file reverses a payment, with a line of %s.", inFile), "Check whether the customer has had the crypto."
	}
	if b.Status != settlement.BreakOpen {
		next = "The break has been resolved."
	}
	return found + " " + next
}
