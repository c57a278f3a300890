package playground

import (
	"errors"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/httpapi"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
)

const (
	operator   = httpapi.RoleOperator
	compliance = httpapi.RoleCompliance
)

// planExceptions plans the cash that needs a person. The older cases have been
// dealt with, and the newer ones wait.
func (m *month) planExceptions() {
	held := func(c *sandbox.Customer) { c.Review = true }
	refused := func(c *sandbox.Customer) { c.Delivery = sandbox.Refuse }
	stuck := func(c *sandbox.Customer) { c.Delivery = sandbox.StayPending }

	approved := m.purchase(22*day+3*time.Hour, 450, held)
	m.at(22*day, func() {
		m.did(m.Transactions.Approve(m.ctx, *approved, by(compliance, "A namesake: the date of birth differs.")))
	})
	frozen := m.purchase(3*day+7*time.Hour, 500, held)
	m.at(3*day+5*time.Hour, func() {
		m.did(m.Transactions.Freeze(m.ctx, *frozen, by(compliance, "The destination is on a sanctions list.")))
	})
	m.purchase(19*time.Hour+12*time.Minute, 480, held)
	m.purchase(2*time.Hour+35*time.Minute, 320, held)

	refunded := m.purchase(2*day+9*time.Hour, 140, refused)
	m.at(day+4*time.Hour, func() {
		m.did(m.Transactions.CompleteRefund(m.ctx, *refunded, by(operator, "The shop paid it out at the counter.")))
	})
	m.purchase(day+6*time.Hour, 260, refused)
	contradicted := m.purchase(11*time.Hour, 180, refused)
	m.at(7*time.Hour+20*time.Minute, func() { m.deliverAnyway(*contradicted) })
	m.purchase(time.Hour+48*time.Minute, 220, stuck)
	m.at(time.Hour+25*time.Minute, func() {
		w := usual(m.customer(func(c *sandbox.Customer) { c.Initiation = sandbox.StayPending }), 160)
		w.template = true
		m.pay(m.slip(w))
	})

	applied := m.stray(17*day+5*time.Hour, 550, true)
	m.at(17*day, func() {
		m.did(m.Till.Apply(m.ctx, applied.ID, by(operator, "The shop confirms that it kept the cash.")))
	})
	returned := m.stray(12*day+2*time.Hour, 60, false)
	m.at(11*day, func() {
		m.did(m.Till.Return(m.ctx, returned.ID, by(operator, "A mistyped code. The shop refunded the customer.")))
	})
	m.stray(4*day+6*time.Hour, 600, true)
	m.stray(day+2*time.Hour, 75, false)
	voided := m.stray(5*time.Hour+10*time.Minute, 640, true)
	m.at(5*time.Hour+8*time.Minute, func() {
		_, err := m.Till.Void(m.ctx, retail.VoidParams{Network: voided.Network, Reference: voided.Reference})
		m.expect(err, onramp.ErrInvalidTransition)
	})

	m.at(8*time.Hour, func() { m.report(m.message(sandbox.Konbini, "4832", decimal.NewFromInt(12_000))) })
	large := m.stray(3*time.Hour+40*time.Minute, 1400, true)
	m.at(3*time.Hour, func() {
		_, err := m.Till.Apply(m.ctx, large.ID, by(operator, "The shop has counted the cash."))
		m.expect(err, onramp.ErrApprovalRequired)
	})
	m.at(6*time.Hour+30*time.Minute, func() {
		deposit := m.pay(m.slip(usual(m.customer(nil), 90)))
		m.work()
		_, err := m.Till.Void(m.ctx, retail.VoidParams{Network: deposit.Network, Reference: deposit.Reference})
		m.expect(err, onramp.ErrInvalidTransition)
	})
	m.at(5*day, func() {
		m.did(m.CashIns.Cancel(m.ctx, m.slip(usual(m.customer(nil), 500)).id, by(operator, "The customer says that a caller told them to pay.")))
	})

	m.at(9*day+time.Minute, func() {
		m.did(m.Core.Pause(m.ctx, onramp.PauseDeliveries, by(operator, "The custodian has announced maintenance.")))
	})
	m.at(9*day-9*time.Minute, func() { m.did(m.Core.Resume(m.ctx, onramp.PauseDeliveries, by(operator, "The maintenance is over."))) })
}

// purchase plans a purchase by a new customer. It returns where the transaction's id will be.
func (m *month) purchase(ago time.Duration, dollars int64, script func(*sandbox.Customer)) *string {
	id := new(string)
	m.at(ago, func() { *id = m.pay(m.slip(usual(m.customer(script), dollars))).TransactionID })
	return id
}

// stray plans cash that a till takes without asking: more than a code allows, or
// for a code that does not exist. It returns where the deposit will be.
func (m *month) stray(ago time.Duration, dollars int64, codeExists bool) *retail.Deposit {
	deposit := new(retail.Deposit)
	m.at(ago, func() {
		code := "4832"
		if codeExists {
			code = m.slip(usual(m.customer(nil), 500)).code
		}
		*deposit = m.report(m.message(sandbox.GreenDot, code, decimal.NewFromInt(dollars)))
	})
	return deposit
}

// deliverAnyway has the deliverer send what it had refused. The operator's
// attempt at a refund is what brings that to light.
func (m *month) deliverAnyway(transactionID string) {
	t, err := m.Transactions.Get(m.ctx, transactionID)
	m.check(err)
	m.check(m.World.DeliverAnyway(m.ctx, t.CustomerID, t.DeliveryKey))
	_, err = m.Transactions.CompleteRefund(m.ctx, t.ID, by(operator, ""))
	m.expect(err, onramp.ErrAlreadyDelivered)
}

// expect keeps any error but the one that the story is about.
func (m *month) expect(err error, code onramp.ErrorCode) {
	if !errors.Is(err, code) {
		m.check(err)
	}
}

func (m *month) planCardExceptions() {
	pays := func(ago time.Duration, cents int64, script func(*sandbox.Customer)) {
		m.at(ago, func() {
			err := payOnChain(m.ctx, m.System, m.order(m.customer(script), false), decimal.New(cents, -2))
			m.expect(err, onramp.ErrPaymentInsufficient)
		})
	}
	pays(4*day, 2000, nil)
	m.at(4*day-time.Hour, func() {
		short, err := m.CardOrders.ListPayments(m.ctx, cardorder.PaymentListParams{Status: cardorder.PaymentUnapplied})
		m.check(err)
		for _, payment := range short.Data {
			m.did(m.CardOrders.ReturnPayment(m.ctx, payment.ID, cardorder.ReturnPaymentParams{Audit: by(operator, "")}))
		}
	})
	pays(2*day+14*time.Hour, 2500, nil)
	pays(15*time.Hour+40*time.Minute, 30230, nil) // a decimal point in the wrong place
	pays(6*day, 3023, func(c *sandbox.Customer) { c.PhoneVerified = false })
	m.at(50*time.Minute, func() { m.order(m.customer(nil), false) })
}
