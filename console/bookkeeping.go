package console

import (
	"cmp"
	"crypto/rand"
	"fmt"
	"strings"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/staff"
	"github.com/onramp/onramp/internal/webui"
	"github.com/onramp/onramp/ledger"
)

// bookkeeping is the actions that change the books by hand.
func (v *visit) bookkeeping() []action {
	accountHint := fmt.Sprintf("A type of account, with an id if it has one, as in retail_network:greendot. The types are %s.",
		strings.Trim(strings.ReplaceAll(fmt.Sprint(ledger.AccountTypes()), " ", ", "), "[]"))
	return []action{{
		Action: staff.AddLedgerEntry(), allowed: true,
		consequence: "Books the amount below, dated now. No money is sent.",
		advice:      "An entry can never be changed or removed. To correct one, add another.", done: "The entry is recorded, and will be in the balances in a moment.",
		fields: []webui.Field{
			{Name: "debit", Label: "Debit", Hint: accountHint, Required: true}, {Name: "credit", Label: "Credit", Required: true},
			{Name: "amount", Label: "Amount", Kind: webui.Decimal, Required: true}, {Name: "asset", Label: "Asset", Hint: "Such as usd or usdc.", Required: true},
		},
		// The form carries its own key, so sending it twice books one entry.
		hidden: map[string]string{"key": cmp.Or(v.param("key"), rand.Text())},
		run: func(audit onramp.Audit) error {
			debit, debitErr := ledger.ParseAccount(v.param("debit"))
			credit, creditErr := ledger.ParseAccount(v.param("credit"))
			amount, amountErr := webui.ParseMoney(v.param("amount"), v.param("asset"))
			switch {
			case debitErr != nil:
				return mistyped("The debit is not an account.")
			case creditErr != nil:
				return mistyped("The credit is not an account.")
			case amountErr != nil:
				return amountErr
			}
			_, err := v.Ledger.AddEntry(v.ctx, ledger.EntryParams{
				IdempotencyKey: v.param("key"), Debit: debit, Credit: credit, Asset: v.param("asset"), Amount: amount, Audit: audit,
			})
			return err
		},
	}, {
		Action: staff.CatchUp(), allowed: true, noteHint: loggedNote,
		consequence: "Takes into the books whatever an older version of the library wrote. That can reopen a day that was complete.",
		advice:      "Do this once after an upgrade, when no server runs the older version any more.", done: "The catch-up has started.",
		run: v.logged("ledger", func() error { return v.core.CatchUp(v.ctx) }),
	}}
}
