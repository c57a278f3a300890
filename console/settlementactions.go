package console

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/staff"
	"github.com/onramp/onramp/internal/webui"
	"github.com/onramp/onramp/retail/settlement"
)

func (v *visit) settlementActions(f settlement.Settlement, hasOpenBreaks bool) []action {
	money := in(f.Currency)
	amountField := func(value onramp.Amount) []webui.Field {
		return []webui.Field{{Kind: webui.Decimal, Name: "amount", Label: "Amount received, in " + webui.Ticker(f.Currency.String()), Value: value.String(), Required: true}}
	}
	record := func(method func(context.Context, string, settlement.RecordPaymentParams) (settlement.Settlement, error)) func(onramp.Audit) error {
		return func(audit onramp.Audit) error {
			amount, err := webui.ParseMoney(v.param("amount"), f.Currency.String())
			if err == nil {
				_, err = method(v.ctx, f.ID, settlement.RecordPaymentParams{Amount: amount, Audit: audit})
			}
			return err
		}
	}
	correct := action{
		Action: staff.CorrectRemittance(), allowed: f.Status == settlement.StatusPaid,
		consequence: fmt.Sprintf("Reverses the payment of %s in the books, and books the amount below. By its file, the network owes %s.", optional(f.Paid, money), money(f.Expected)),
		advice:      "Enter all that has arrived for this file, with any top-up.", done: "The payment is corrected.", run: record(v.Settlements.CorrectPayment),
	}
	withdraw := action{
		Action: staff.WithdrawSettlement(), tone: webui.Danger, allowed: f.Status != settlement.StatusWithdrawn,
		consequence: fmt.Sprintf("Takes back this file of %s. Its matches are freed, its breaks are closed, and the breaks that it closed are opened again.", money(f.Total)),
		advice:      "Upload the right file afterwards.", done: "The file is withdrawn.", run: with(v, v.Settlements.Withdraw, f.ID),
	}
	if f.Paid != nil {
		correct.fields, withdraw.override = amountField(*f.Paid), "the file has been paid, so record that payment again on the right file"
		withdraw.consequence += fmt.Sprintf(" Its payment of %s and its commission are reversed in the books.", money(*f.Paid))
	}
	return []action{{
		Action: staff.RecordRemittance(), tone: webui.Primary, allowed: f.Status == settlement.StatusImported,
		consequence: fmt.Sprintf("Books the amount below as received from %s. By its file, the network owes %s.", f.Network, money(f.Expected)),
		advice:      "Enter what the bank statement shows. Any other amount than the file's opens a break.", done: "The network's payment is booked.",
		fields: amountField(f.Expected), run: record(v.Settlements.RecordPayment),
	}, correct, {
		Action: staff.ResolveBreaks(), allowed: hasOpenBreaks, preview: "Show the breaks", done: "The breaks are resolved.",
		advice: "Say in the note what explains the differences. If the file itself is wrong, withdraw it instead.",
		choices: []webui.Field{
			choiceField("kind", "Kind of break", webui.Words[settlement.BreakKind], settlement.BreakKinds()...),
			{Name: "book", Label: "Entries", Options: []webui.Option{{Label: "Book none"}, {Value: "yes", Label: "Book the entry that each break needs"}}},
		},
		prepare: func(a *action) error { return v.previewResolving(a, f) },
	}, withdraw}
}

// resolveAtOnce is the most breaks that one confirmation lists, and so resolves.
const resolveAtOnce = 100

// previewResolving lists the breaks to resolve. The form carries their ids, so
// that a break which opens meanwhile is not resolved unseen.
func (v *visit) previewResolving(a *action, f settlement.Settlement) error {
	kind, book := settlement.BreakKind(v.param("kind")), v.param("book") != ""
	var ids []string
	more := false
	a.table = &webui.Table{Columns: columns("Break", "Reference", ">Amount", "Entry")}
	params := settlement.BreakListParams{SettlementID: f.ID, Status: settlement.BreakOpen, Paging: onramp.Paging{Limit: resolveAtOnce}}
	for b, err := range v.Settlements.AllBreaks(v.ctx, params) {
		var entry *settlement.Entry
		if err == nil && kind != "" && b.Kind != kind {
			continue
		} else if more = len(ids) == resolveAtOnce; more {
			break
		} else if err == nil && book {
			entry, err = v.Settlements.EntryFor(v.ctx, b.ID)
		}
		if err != nil {
			return err
		}
		ids = append(ids, b.ID)
		a.table.Add(webui.Text(webui.Words(b.Kind)), webui.ID(b.Reference), breakSummary(b).amount, describeEntry(entry))
	}
	if len(ids) == 0 {
		a.table = nil
		return mistyped("No break of this kind is open.")
	}
	a.consequence = fmt.Sprintf("Resolves these breaks, %d in all. No money is sent.", len(ids))
	if more {
		a.consequence += " More are open: do this again for the next ones."
	}
	a.hidden = map[string]string{"ids": strings.Join(ids, " ")}
	a.run = func(audit onramp.Audit) error {
		if !slices.Equal(strings.Fields(v.param("ids")), ids) {
			return v.askAgain("The open breaks changed after you opened the page. Check them, and confirm again.")
		}
		_, err := v.Settlements.ResolveBreaks(v.ctx, settlement.ResolveBreaksParams{IDs: ids, BookEntries: book, Audit: audit})
		return err
	}
	return nil
}

func describeEntry(entry *settlement.Entry) webui.Value {
	if entry == nil {
		return webui.Text("None")
	}
	return webui.Text(fmt.Sprintf("%s: debit %s, credit %s", in(entry.Asset)(entry.Amount), accountName(entry.Debit), accountName(entry.Credit)))
}

func (v *visit) resolveAction(b settlement.Break) action {
	return action{
		Action: staff.ResolveBreak(), tone: webui.Primary, allowed: b.Status == settlement.BreakOpen, queue: onramp.QueueBreaks,
		consequence: fmt.Sprintf("Closes this break of %s. No money moves.", breakSummary(b).amount),
		advice:      "Say in the note what explains the difference.", done: "The break is resolved.", run: with(v, v.Settlements.ResolveBreak, b.ID),
		prepare: func(a *action) error {
			entry, err := v.Settlements.EntryFor(v.ctx, b.ID)
			if entry != nil {
				a.fields = []webui.Field{{
					Kind: webui.Checkbox, Name: "book", Label: "Book " + describeEntry(entry).Text,
					Hint: "Do this if the difference stands for good. Without the entry, it stays on the network's account.",
				}}
			}
			if v.param("book") != "" {
				a.run, a.done = with(v, v.Settlements.ResolveWithEntry, b.ID), "The break is resolved, and its entry is booked."
			}
			return err
		},
	}
}
