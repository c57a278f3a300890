package playground

import (
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/sandbox"
)

// planOutages plans two faults that last until a visitor ends them in the
// playground. Neither stops a new purchase or card order.
func (m *month) planOutages() {
	m.at(3*time.Hour, func() { m.check(m.World.SetDown(m.ctx, sandbox.ProviderScanner, true)) })
	m.at(26*time.Minute, func() {
		customerID := m.customer(nil)
		s := m.slip(usual(customerID, 120))
		m.did(m.World.UpdateCustomer(m.ctx, customerID, func(c *sandbox.Customer) { c.KYC = sandbox.KYCUnanswered }))
		_, err := m.Till.Deposit(m.ctx, m.message(s.network, s.code, s.cash.AmountGross.Decimal))
		m.expect(err, onramp.ErrUnavailable)
	})
}
