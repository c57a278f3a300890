package console

import (
	"cmp"
	"crypto/rand"
	"fmt"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/staff"
	"github.com/onramp/onramp/internal/webui"
	"github.com/onramp/onramp/ledger"
)

// bookkeeping is the actions that change the books by hand.
func (v *visit) bookkeeping() []action {
	return []action{{
		Action: staff.AddLedgerEntry(), allowed: true, preview: "Show the entry", prepare: v.previewEntry,
		advice: "An entry can never be changed or removed. To correct one, add another.", done: "The entry is recorded, and will be in the balances in a moment.",
		choices: slices.Concat(accountFields("debit", "Debit"), accountFields("credit", "Credit"), []webui.Field{
			{Name: "amount", Label: "Amount", Kind: webui.Decimal, Required: true}, {Name: "asset", Label: "Asset", Hint: "Such as usd or usdc.", Required: true},
		}),
		// The form carries its own key, so sending it twice books one entry.
		hidden: map[string]string{"key": cmp.Or(v.param("key"), rand.Text())},
	}, {
		Action: staff.CatchUp(), allowed: true, noteHint: loggedNote,
		consequence: "Reads every stored record again, and adds any entry that the books lack. That can reopen a day that was complete.",
		advice:      "Do this after a check of the books has found a missing entry.", done: "The catch-up has started.",
		run: v.logged("ledger", func() error { return v.core.CatchUp(v.ctx) }),
	}}
}

func accountFields(name, label string) []webui.Field {
	return []webui.Field{
		{Name: name, Label: label, Options: append([]webui.Option{{Label: "Choose an account"}}, accountOptions()...), Required: true},
		{Name: name + "-id", Label: label + ": whose", Hint: "The network, chain, customer or wallet, if the account has one."},
	}
}

// previewEntry shows what the entry that was typed would do to its two accounts.
func (v *visit) previewEntry(a *action) error {
	if !v.posted() {
		return nil
	}
	debit, debitErr := ledger.ParseAccount(v.param("debit") + ":" + v.param("debit-id"))
	credit, creditErr := ledger.ParseAccount(v.param("credit") + ":" + v.param("credit-id"))
	amount, amountErr := webui.ParseMoney(v.param("amount"), v.param("asset"))
	switch {
	case debitErr != nil:
		return mistyped("The debit is not an account.")
	case creditErr != nil:
		return mistyped("The credit is not an account.")
	case amountErr != nil:
		return amountErr
	}
	params := ledger.EntryParams{Debit: debit, Credit: credit, Asset: v.param("asset"), Amount: amount, Audit: onramp.Audit{Actor: v.caller.ID}, DryRun: true}
	entry, err := v.Ledger.AddEntry(v.ctx, params)
	if err != nil {
		return err
	}
	table := &webui.Table{Columns: columns("Account", ">Balance now", ">Change", ">Afterwards")}
	for i, account := range []ledger.Account{entry.Debit, entry.Credit} {
		balances, err := v.Ledger.Balances(v.ctx, ledger.BalancesParams{Account: account})
		if err != nil {
			return err
		}
		now, change := decimal.Zero, []decimal.Decimal{amount, amount.Neg()}[i]
		for _, b := range balances.Data {
			if b.Account == account && b.Asset == entry.Asset {
				now = b.Balance.Decimal
			}
		}
		table.Add(webui.Text(accountName(account)), webui.Money(now, entry.Asset), webui.Money(change, entry.Asset), webui.Money(now.Add(change), entry.Asset))
	}
	a.consequence, a.table = fmt.Sprintf("Books %s, dated now. No money is sent.", in(entry.Asset)(entry.Amount)), table
	a.run = func(audit onramp.Audit) error {
		params.IdempotencyKey, params.Audit, params.DryRun = v.param("key"), audit, false
		_, err := v.Ledger.AddEntry(v.ctx, params)
		return err
	}
	return nil
}
