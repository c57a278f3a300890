package console

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/onramp/onramp"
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
		amount: optional(atStake(b), in(b.Currency)), createdAt: b.CreatedAt,
	}
}

// atStake is a break's one amount, or the difference between its two.
func atStake(b settlement.Break) *onramp.Amount {
	if b.Kind == settlement.BreakAmountDiffers || b.Kind == settlement.BreakPaymentDiffers {
		return &onramp.Amount{Decimal: b.FileAmount.Sub(b.BooksAmount.Decimal).Abs()}
	}
	return cmp.Or(b.FileAmount, b.BooksAmount)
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
				optional(b.FileAmount, in(b.Currency)), optional(b.BooksAmount, in(b.Currency)), webui.Time(b.CreatedAt),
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
		table.Add(kind, webui.ID(b.Reference), optional(b.FileAmount, in(b.Currency)), optional(b.BooksAmount, in(b.Currency)))
	}
	return table
}

func (v *visit) oneBreak() (screen, error) {
	b, s, err := open(v, v.Settlements.GetBreak, breakSummary)
	if err != nil {
		return s, err
	}
	inFile, inBooks := optional(b.FileAmount, in(b.Currency)), optional(b.BooksAmount, in(b.Currency))
	s.Title, s.Lead = "Break: "+strings.ToLower(webui.Words(b.Kind)), breakStory(b, inFile, inBooks)
	details := []webui.Fact{
		fact("Network", webui.Text(b.Network)), fact("Reference", webui.Code(b.Reference)), fact("Found", webui.Time(b.CreatedAt)),
		fact("Resolved", webui.Time(b.ResolvedAt).With(webui.Words(b.Resolution))),
	}
	if b.Line > 0 {
		details = append(details, fact("Line of the file", webui.Count(b.Line)))
	}
	if b.DuplicateOfLine > 0 {
		details = append(details, fact("Also listed in", v.link(onramp.ResourceSettlement, b.DuplicateOf).With(fmt.Sprint("Line ", b.DuplicateOfLine))))
	}
	table := &webui.Table{Columns: columns("Source", ">Amount")}
	table.Add(webui.Text("In the file"), cmp.Or(inFile, webui.Text("Nothing")))
	table.Add(webui.Text("In the books"), cmp.Or(inBooks, webui.Text("Nothing")))
	v.compose(&s, webui.Panel{Title: "The difference", Table: table}, details, nil,
		reference{onramp.ResourceSettlement, b.SettlementID}, reference{onramp.ResourceDeposit, b.DepositID})
	s.actions = []action{v.resolveAction(b)}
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
		found, next = fmt.Sprintf("The file lists %s, and the till reported %s.", inFile, inBooks), "Ask the network which is right. A later line with the till's amount closes this break."
	case settlement.BreakDuplicate:
		found, next = fmt.Sprintf("This line of %s repeats another, and the network counts both.", inFile), "If a whole file came twice or was replaced, withdraw one. Otherwise ask the network."
	case settlement.BreakPaymentDiffers:
		found = fmt.Sprintf("By its file the network owes %s, and it paid %s.", inFile, inBooks)
		next = "If the amount was mistyped or more has arrived, correct the payment on the settlement. Otherwise ask the network."
	default:
		found, next = fmt.Sprintf("The file reverses a payment, with a line of %s.", inFile), "Its deposit counts as voided. If the cash bought nothing, return it in the books. If crypto was sent, the cash is lost."
	}
	if b.Status != settlement.BreakOpen {
		next = resolution(b)
	}
	return found + " " + next
}

func resolution(b settlement.Break) string {
	switch {
	case b.Entry != nil:
		return fmt.Sprintf("It was resolved with an entry of %s.", describeEntry(b.Entry))
	case b.Resolution == settlement.ResolvedByTiming:
		return "The missing line or report has since arrived."
	case b.Resolution == settlement.ResolvedByCorrection:
		return "Another amount has since taken its place."
	case b.Resolution == settlement.ResolvedByReplacement:
		return "A later file for the same period has a break for this cash."
	case b.Resolution == settlement.ResolvedByWithdrawal:
		return "The file that caused it has been withdrawn."
	}
	return "The break has been resolved."
}
