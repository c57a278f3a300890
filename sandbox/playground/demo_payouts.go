package playground

import (
	"fmt"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/payout"
)

// planPayouts plans transfers to the treasury: one that went out, one that compliance
// stopped, one under review and one that waits for a second person. Fees go out by themselves.
func (m *month) planPayouts() {
	if m.Payouts == nil || len(m.Payouts.Treasuries()) == 0 {
		return
	}
	to := m.Payouts.Treasuries()[0]
	send := func(amount int64, actor string) (payout.Payout, error) {
		return m.Payouts.SendToTreasury(m.ctx, payout.TreasuryParams{
			IdempotencyKey: fmt.Sprint("demo-", amount), Payee: to.Address, Asset: to.Asset.Code, Network: to.Asset.Network,
			Amount: decimal.NewFromInt(amount), Audit: onramp.Audit{Actor: actor},
		})
	}
	request := func(amount int64) {
		_, err := send(amount, "operator-2")
		m.expect(err, onramp.ErrApprovalRequired)
	}
	agree := func(amount int64) string {
		request(amount)
		made, err := send(amount, "operator-3")
		m.check(err)
		return made.ID
	}
	hold := func(id string) string {
		m.did(m.Payouts.Hold(m.ctx, id, by(compliance, "The request has no ticket.")))
		return id
	}
	m.at(14*day, func() { agree(2000) })
	m.at(day+9*time.Hour, func() { m.did(m.Payouts.Reject(m.ctx, hold(agree(900)), by(compliance, ""))) })
	m.at(4*time.Hour, func() { hold(agree(1200)) })
	m.at(70*time.Minute, func() { request(2500) })
}
