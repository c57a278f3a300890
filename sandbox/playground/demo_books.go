package playground

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp/ledger"
	"github.com/onramp/onramp/retail/settlement"
	"github.com/onramp/onramp/sandbox"
)

// planBooks plans the funding of custody, and each network's daily files. A file
// comes the morning after its day, and its money two days later.
func (m *month) planBooks() {
	if m.Ledger != nil {
		m.at(demoDays*day, func() {
			m.fund("usdc", "polygon", 60_000)
			m.fund("eth", "ethereum", 8)
		})
	}
	if m.Settlements == nil {
		return
	}
	m.at(8*day, m.withdrawAWrongFile)
	for daysAgo := 1; daysAgo < demoDays; daysAgo++ {
		from := m.end.Truncate(day).AddDate(0, 0, -daysAgo)
		morning := m.end.Sub(from.Add(day + 6*time.Hour))
		for _, network := range []string{sandbox.GreenDot, sandbox.CornerShop, sandbox.Tienda, sandbox.Konbini} {
			var file settlement.Settlement
			m.at(morning, func() { file = m.importFile(network, from, daysAgo) })
			m.at(morning-2*day, func() {
				if file.Expected.IsPositive() {
					m.did(m.Settlements.RecordPayment(m.ctx, file.ID, settlement.RecordPaymentParams{Amount: file.Expected.Decimal, Audit: by(operator, "")}))
				}
			})
		}
	}
}

// withdrawAWrongFile imports another merchant's file for a day before the month, and takes it back.
func (m *month) withdrawAWrongFile() {
	from := m.end.Truncate(day).AddDate(0, 0, -demoDays-2)
	result, err := m.Settlements.Import(m.ctx, settlement.ImportParams{
		Network: sandbox.GreenDot, From: from, To: from.Add(day), Audit: by(operator, ""),
		File: strings.NewReader("reference,amount,commission\nX7001,250.00,0.50\nX7002,80.00,0.50\n"),
	})
	if m.check(err); err == nil {
		m.did(m.Settlements.Withdraw(m.ctx, result.ID, by(operator, "The network sent another merchant's file.")))
	}
}

func (m *month) fund(asset, chain string, amount int64) {
	m.did(m.Ledger.AddEntry(m.ctx, ledger.EntryParams{
		Debit: ledger.Account{Type: ledger.AccountCustody, ID: chain}, Credit: ledger.Account{Type: ledger.AccountEquity},
		Asset: asset, Amount: decimal.NewFromInt(amount), Audit: by(operator, "The month's float."),
	}))
}

// importFile imports a network's file for one day, if its tills took anything.
// Two of the larger network's recent files have a fault.
func (m *month) importFile(network string, from time.Time, daysAgo int) settlement.Settlement {
	var lines []string
	commission := cmp.Or(map[string]string{sandbox.Tienda: "10.00", sandbox.Konbini: "75"}[network], "0.50")
	add := func(reference string, amount decimal.Decimal, at time.Time) {
		lines = append(lines, fmt.Sprintf("%s,%s,%s,%s", reference, amount, commission, at.Format(time.RFC3339)))
	}
	for _, deposit := range m.cash {
		if deposit.Network != network || !deposit.TakenAt.Truncate(day).Equal(from) {
			continue
		}
		amount := deposit.Amount.Decimal
		if network == sandbox.GreenDot && daysAgo == 3 && len(lines) == 0 {
			amount = amount.Add(decimal.NewFromInt(20))
		}
		add(deposit.Reference, amount, deposit.TakenAt)
	}
	if network == sandbox.GreenDot && daysAgo == 2 {
		add("G"+from.Format("060102")+"9001", decimal.NewFromInt(90), from.Add(15*time.Hour))
	}
	if len(lines) == 0 {
		return settlement.Settlement{}
	}
	result, err := m.Settlements.Import(m.ctx, settlement.ImportParams{
		Network: network, From: from, To: from.Add(day), Audit: by(operator, ""),
		File: strings.NewReader("reference,amount,commission,date\n" + strings.Join(lines, "\n") + "\n"),
	})
	m.check(err)
	return result.Settlement
}
