package migrate

import (
	"cmp"
	"encoding/json"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/kernel"
)

// bookSteps upgrades the ledger and settlements. The ledger's totals stay as they
// are: they are its sealed series, which it adds to the totals that it writes now.
func bookSteps() []Step {
	return []Step{
		{Kind: "settlement", Upgrade: upgradeSettlement},
		{Kind: "settlement_match", Upgrade: func(_ *Tx, r *Record) { r.Unset("listed", "early", "missing") }},
		// A listing did not lead to all of its breaks, so they must be in it before a file is matched.
		{Kind: "break", Open: Selection{All: true, Where: breakMatters}, Upgrade: upgradeBreak},
		{Kind: "ledger_entry", Open: Selection{All: true}, Upgrade: func(tx *Tx, r *Record) {
			for _, side := range []string{"debit", "credit"} {
				if accountType, id, _ := strings.Cut(r.Text(side), ":"); id != "" && (accountType == "customer" || accountType == "refunds") {
					tx.AddTerms(r, kernel.About(id))
				}
			}
		}},
	}
}

// upgradeSettlement deals with chunks of lines, which were deleted once matched,
// and were in another order.
func upgradeSettlement(_ *Tx, r *Record) {
	if r.Status != "storing" {
		r.Set("linesGone", r.Status != "matching" || Field[int](r, "done") > 0)
		return
	}
	r.Set("chunks", 0) // importing the file again stores them all
}

func breakMatters(r *Record) bool {
	return r.Text("kind") != "not_in_file" || r.Text("resolution") != "timing"
}

// listedLine is a line or an absence in a listing.
type listedLine struct {
	Settlement string            `json:"settlement"`
	Deposit    string            `json:"deposit,omitempty"`
	Kind       string            `json:"kind,omitempty"`
	Breaks     map[string]string `json:"breaks"`
	Number     int               `json:"n,omitempty"`
	Cents      int64             `json:"cents,omitempty"`
	Date       json.RawMessage   `json:"date,omitempty"`
}

// upgradeBreak puts what a break says into its reference's listing.
func upgradeBreak(tx *Tx, b *Record) {
	kind, depositID := b.Text("kind"), b.Text("depositId")
	if depositID != "" && b.Text("resolution") == "operator" {
		tx.AddTerms(b, kernel.About(depositID))
	}
	if !breakMatters(b) {
		return
	}
	listing, _ := tx.Ensure("settlement_match", ids.Hash(b.Text("network"), b.Text("reference")))
	listing.Set("id", listing.ID)
	line := listedLine{Settlement: b.Text("settlementId"), Deposit: depositID, Kind: kind, Breaks: map[string]string{kind: b.ID}}
	if kind == "not_in_file" {
		listing.Set("absences", append(Field[[]listedLine](listing, "absences"), line))
		return
	}
	line.Number, line.Cents, line.Date = Field[int](b, "line"), Field[decimal.Decimal](b, "fileAmount").Shift(2).IntPart(), b.Raw("date")
	lines := Field[[]listedLine](listing, "lines")
	switch {
	case kind == "duplicate" && len(lines) >= 100:
		return // its break stays, and needs no line
	case kind == "duplicate":
		line.Deposit = ""
	case kind == "reversal":
		if deposit := tx.Read("deposit", cmp.Or(depositID, "none")); deposit != nil && deposit.Status == "unapplied" {
			tx.Edit("deposit", depositID).Set("reversed", true)
		} else if b.Status == "open" { // the worker finds its deposit afresh, and stops the purchase
			line.Deposit, b.Due = "", tx.Now
			b.Set("checkAt", tx.Now)
		}
	case depositID != "": // the line stands for its match from now on
		listing.Set("deposits", slices.DeleteFunc(Field[[]string](listing, "deposits"), func(id string) bool { return id == depositID }))
		if kind == "not_in_books" {
			line.Kind = ""
		}
	}
	at, found := slices.BinarySearchFunc(lines, line, func(a, b listedLine) int {
		return cmp.Or(cmp.Compare(a.Settlement, b.Settlement), cmp.Compare(a.Number, b.Number))
	})
	if found { // a not_in_books break, and the amount_differs that took its place
		lines[at].Kind, lines[at].Breaks[kind] = cmp.Or(lines[at].Kind, line.Kind), b.ID
	} else {
		lines = slices.Insert(lines, at, line)
	}
	listing.Set("lines", lines)
}
