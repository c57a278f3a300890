package world

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/retail/settlement"
)

// LineCommissionCents is what a network keeps for each line of its file.
const LineCommissionCents = 7

// File is a network's own account of the cash that its tills took.
type File struct {
	Network  string
	From, To time.Time
	Lines    []Line
	// RemittedCents is what the network sent to the bank for the file.
	RemittedCents int64
	// Wrong is set on a file that an accountant imports by mistake, and withdraws.
	Wrong bool
}

// Line is a payment in a [File], or a reversal if it is negative.
type Line struct {
	Reference string
	Cents     int64
	// Payment is the [Payment.Serial] that the line stands for, rightly or not.
	Payment int
}

// CommissionCents is what the network keeps.
func (f File) CommissionCents() int64 { return int64(len(f.Lines)) * LineCommissionCents }

func (f File) csv() string {
	var text strings.Builder
	text.WriteString("reference,amount,commission\n")
	for _, line := range f.Lines {
		fmt.Fprintf(&text, "%s,%s,%s\n", line.Reference, CashOn(f.Network, line.Cents).StringFixed(places(CurrencyOf(f.Network))), CashOn(f.Network, LineCommissionCents))
	}
	return text.String()
}

// reconcile is an accountant's turn. Another may be at work on the same file, and
// a till may have yet to report the cash that the file lists.
func (w *World) reconcile(ctx context.Context) {
	if len(w.Books.Files) == 0 || w.chance(50) {
		w.writeFile(pick(w.rand, w.Rules.Networks...), w.stage.Now().Add(-w.Rules.Skew-pick(w.rand, time.Minute, 24*time.Hour)), w.chance(25))
	}
	_ = w.importFile(ctx, recent(w, w.Books.Files), w.chance(60)) // Settle does what is left
}

// reconcileAll ends with a file whose period takes in the whole run.
func (w *World) reconcileAll(ctx context.Context) error {
	for _, network := range w.Rules.Networks {
		w.writeFile(network, w.stage.Now().AddDate(-1, 0, 0), false)
	}
	var errs []error
	for _, f := range w.Books.Files {
		errs = append(errs, w.importFile(ctx, f, true))
	}
	return errors.Join(errs...)
}

// writeFile lists most of the cash that no file has yet, and makes some mistakes.
func (w *World) writeFile(network string, from time.Time, wrong bool) {
	// No two files have one period, since a repeated file is the same settlement.
	f := File{Network: network, From: from.Add(-time.Duration(len(w.Books.Files)) * time.Second), To: w.stage.Now().Add(-w.Rules.Skew), Wrong: wrong}
	for _, p := range w.Books.Payments {
		line := Line{p.Reference, p.Cents, p.Serial}
		switch listed := w.Books.listed(p); {
		case p.Ticket.Network != network:
		case p.Taken && !listed && w.chance(75):
			line.Cents += pick[int64](w.rand, 0, 0, 0, 0, 1)
			f.Lines = append(f.Lines, line)
		case w.chance(6): // listed again, or though no cash was taken
			line.Cents *= pick[int64](w.rand, 1, -1)
			f.Lines = append(f.Lines, line)
		}
	}
	if len(f.Lines) > 0 { // nor the same lines, which would be refused
		f.Lines = append(f.Lines, Line{Reference: fmt.Sprint("file-", len(w.Books.Files)), Payment: -1})
	}
	for _, line := range f.Lines {
		f.RemittedCents += line.Cents
	}
	f.RemittedCents = max(0, f.RemittedCents-f.CommissionCents()-pick[int64](w.rand, 0, 0, 6_00))
	w.Books.Enter(Entry{File: &f})
}

func (b *Books) listed(p *Payment) bool {
	return slices.ContainsFunc(b.Files, func(f File) bool {
		return !f.Wrong && slices.ContainsFunc(f.Lines, func(line Line) bool { return line.Payment == p.Serial })
	})
}

// importFile does not ask whether the file has been imported or paid before.
func (w *World) importFile(ctx context.Context, f File, pay bool) error {
	imported, err := call(ctx, w, "settlement.Import", f.Network, func(ctx context.Context, h *Host) (settlement.ImportResult, error) {
		return h.Settlements.Import(ctx, settlement.ImportParams{Network: f.Network, From: f.From, To: f.To, File: strings.NewReader(f.csv())})
	})
	if err != nil || !pay {
		return err
	}
	params := settlement.RecordPaymentParams{Amount: CashOn(f.Network, f.RemittedCents+pick[int64](w.rand, 0, 0, 90_00)), Audit: operator()}
	_, err = call(ctx, w, "settlement.RecordPayment", imported.ID, func(ctx context.Context, h *Host) (settlement.Settlement, error) {
		return h.Settlements.RecordPayment(ctx, imported.ID, params)
	})
	if err != nil && !errors.Is(err, onramp.ErrInvalidTransition) { // as when it is paid already
		return err
	}
	if f.Wrong {
		return w.withdraw(ctx, imported.ID)
	}
	params.Amount = CashOn(f.Network, f.RemittedCents)
	_, err = call(ctx, w, "settlement.CorrectPayment", imported.ID, func(ctx context.Context, h *Host) (settlement.Settlement, error) {
		return h.Settlements.CorrectPayment(ctx, imported.ID, params)
	})
	return err
}

// withdraw takes a wrong file back, after its breaks may have been written off.
func (w *World) withdraw(ctx context.Context, id string) error {
	if w.chance(50) {
		_, _ = call(ctx, w, "settlement.ResolveBreaks", id, func(ctx context.Context, h *Host) (int, error) {
			return h.Settlements.ResolveBreaks(ctx, settlement.ResolveBreaksParams{SettlementID: id, BookEntries: true, Audit: operator()})
		})
	}
	audit := operator()
	audit.Override = true
	_, err := call(ctx, w, "settlement.Withdraw", id, func(ctx context.Context, h *Host) (settlement.Settlement, error) {
		return h.Settlements.Withdraw(ctx, id, audit)
	})
	if errors.Is(err, onramp.ErrInvalidTransition) { // it is withdrawn already
		return nil
	}
	return err
}

// Standing returns the files that are not withdrawn in the end.
func (b *Books) Standing() []File {
	return slices.DeleteFunc(slices.Clone(b.Files), func(f File) bool { return f.Wrong })
}
