package ledger

import (
	"bufio"
	"cmp"
	"context"
	"encoding/csv"
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/write"
)

// Format is the form of an export.
type Format string

// The formats.
const (
	// FormatCSV has a row for each posting, and is safe to open in a spreadsheet.
	// With an account, each row also has its signed change and the running balance.
	FormatCSV Format = "csv"
	// FormatHledger is an hledger journal with declared accounts, opening
	// balances, and an assertion of each closing balance.
	FormatHledger Format = "hledger"
)

// ExportParams selects what to export. From, To, Account and Zone are as in [ListParams].
type ExportParams struct {
	Format   Format
	From, To time.Time
	Account  Account
	Zone     *time.Location
}

// Export streams postings to w, oldest first. Both formats say whether the
// period was complete. Bad params are refused before anything is written; after
// any other error, what was written is partial and should be thrown away.
func (s *Service) Export(ctx context.Context, w io.Writer, params ExportParams) error {
	if err := cmp.Or(
		check.That(w != nil, "w", "is required"),
		check.That(params.Format == FormatCSV || params.Format == FormatHledger, "format", "must be csv or hledger"),
	); err != nil {
		return err
	}
	period, err := s.window(ctx, ListParams{From: params.From, To: params.To, Account: params.Account, Zone: params.Zone})
	if err != nil {
		return err
	}
	export := s.exportCSV
	if params.Format == FormatHledger {
		export = s.exportJournal
	}
	// The buffer keeps the first error of w, so only its flush needs checking.
	out := bufio.NewWriter(w)
	if _, err := write.Read(ctx, s.core, func(u *write.Unit) (struct{}, error) { return struct{}{}, export(u, out, period) }); err != nil {
		return err
	}
	if err := out.Flush(); err != nil {
		return fmt.Errorf("write the export: %w", err)
	}
	return nil
}

// instant is RFC 3339, of a fixed width so that it sorts as text.
const instant = "2006-01-02T15:04:05.000Z07:00"

func (s *Service) exportCSV(u *write.Unit, out *bufio.Writer, w window) error {
	header := []string{"booked_at", "date", "id", "type", "resource", "asset", "amount", "debit_type", "debit_id", "credit_type", "credit_id", "memo"}
	isStatement, opening := w.account != (Account{}), sums{}
	if isStatement {
		var err error
		if opening, err = s.sumsAsOne(u, w.account, w.start); err != nil {
			return err
		}
		header = append(header, "change", "balance")
	}
	rows, balance := csv.NewWriter(out), startBalance(w.account, opening)
	rows.UseCRLF = true
	defer rows.Flush()
	_, _ = out.WriteString("\uFEFF") // without it, Excel does not read the file as UTF-8
	_ = rows.Write(append(header, "complete"))
	return s.walkWhile(u, w.account, w.start, w.end, func(_ position, p Posting) bool {
		if !touches(p, w.account) {
			return true
		}
		p = w.local(p)
		row := []string{
			p.BookedAt.Format(instant), p.Date.Format(instant), asText(p.ID), string(p.Type), asText(p.ResourceID), asText(p.Asset), p.Amount.String(),
			string(p.Debit.Type), asText(p.Debit.ID), string(p.Credit.Type), asText(p.Credit.ID), asText(p.Memo),
		}
		if isStatement {
			line := balance.line(p)
			row = append(row, line.Change.String(), line.Balance.String())
		}
		return rows.Write(append(row, strconv.FormatBool(w.complete))) == nil
	})
}

// asText keeps a spreadsheet from taking text for a formula, or from rounding an
// id that looks like a number, by putting an apostrophe before it. A spreadsheet
// in another locale starts a new cell at a semicolon, so what follows one is
// guarded too.
func asText(text string) string {
	text = strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
	cells := strings.Split(text, ";")
	for i, cell := range cells {
		trimmed := strings.TrimLeftFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || r == '"' })
		formula := strings.IndexAny(trimmed, "=+-@'＝＋－＠") == 0
		numeric := i == 0 && trimmed != "" && unicode.IsDigit(rune(trimmed[0])) && strings.Trim(trimmed, "0123456789.,eE+-/: ") == ""
		if formula || numeric {
			cells[i] = "'" + cell
		}
	}
	return strings.Join(cells, ";")
}
