package playground

import (
	"fmt"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
)

// planTrade plans the business that goes well. It grows through the month, and
// is busiest on Fridays and Saturdays.
func (m *month) planTrade() {
	const regulars = 60
	m.at(demoDays*day, func() {
		for range regulars {
			m.regulars = append(m.regulars, m.customer(nil))
		}
	})
	turn := 0 // customers take turns, which keeps each within their limits
	next := func() string {
		turn++
		return m.regulars[turn%regulars]
	}
	for daysAgo := range demoDays {
		midnight := m.end.Truncate(day).AddDate(0, 0, -daysAgo)
		sometime := func() time.Duration {
			return m.end.Sub(midnight.Add(time.Duration(30+m.random.IntN(23*60)) * time.Minute))
		}
		purchases := 4 + (demoDays-daysAgo)/6 + m.random.IntN(3)
		if weekday := midnight.Weekday(); weekday == time.Friday || weekday == time.Saturday {
			purchases += 3
		}
		for range purchases {
			m.at(sometime(), func() { m.pay(m.slip(m.anyWish(next()))) })
		}
		if daysAgo%2 == 0 {
			m.at(sometime(), func() { m.slip(m.anyWish(next())) }) // never paid
			m.at(sometime(), func() { m.buyCard(next(), daysAgo%4 == 0) })
		}
	}
	for daysAgo := 1; daysAgo < demoDays; daysAgo += 3 {
		m.at(time.Duration(daysAgo)*day+5*time.Hour, func() { m.pay(m.slip(abroad(next(), sandbox.Tienda, 500*(1+m.random.Int64N(8))))) })
		m.at(time.Duration(daysAgo)*day-7*time.Hour, func() { m.pay(m.slip(abroad(next(), sandbox.Konbini, 5000*(1+m.random.Int64N(6))))) })
	}
	m.at(4*time.Minute, func() { m.slip(usual(next(), 150)) })
}

func (m *month) customer(edit func(*sandbox.Customer)) string {
	customer, err := m.World.AddCustomer(m.ctx, edit)
	m.check(err)
	return customer.ID
}

// usual is a wish for USDC, at a shop of the larger network.
func usual(customerID string, dollars int64) wish {
	return wish{customerID: customerID, network: sandbox.GreenDot, asset: "usdc", amount: decimal.NewFromInt(dollars)}
}

// abroad is a wish for USDC, in the currency of another network.
func abroad(customerID, network string, amount int64) wish {
	w := usual(customerID, amount)
	w.network = network
	return w
}

func (m *month) anyWish(customerID string) wish {
	notes := []int64{40, 60, 80, 100, 100, 120, 150, 200, 200, 240, 300, 400, 500}
	w := usual(customerID, notes[m.random.IntN(len(notes))])
	if m.random.IntN(4) == 0 {
		w.network = sandbox.CornerShop
	}
	if m.random.IntN(6) == 0 {
		w.asset = "eth"
	}
	w.template = m.random.IntN(5) == 0
	return w
}

func (m *month) slip(w wish) slip {
	s, err := issueSlip(m.ctx, m.System, w)
	m.check(err)
	return s
}

// pay is a till that asks first, and takes the amount on the slip.
func (m *month) pay(s slip) retail.Deposit {
	message := m.message(s.network, s.code, s.cash.AmountGross.Decimal)
	m.did(m.Till.Authorize(m.ctx, retail.AuthorizeParams(message)))
	return m.report(message)
}

func (m *month) message(network, code string, amount decimal.Decimal) retail.DepositParams {
	m.messages++
	return retail.DepositParams{
		Network: network, Code: code, Amount: amount, TakenAt: m.Clock.Now(), LocationID: sandbox.Locations(network)[0].ID,
		Reference: fmt.Sprintf("%.1s%s%04d", strings.ToUpper(network), m.Clock.Now().Format("060102"), m.messages),
	}
}

// report is a till that has taken cash.
func (m *month) report(message retail.DepositParams) retail.Deposit {
	deposit, err := m.Till.Deposit(m.ctx, message)
	if m.check(err); err == nil {
		m.cash = append(m.cash, deposit)
	}
	return deposit
}

func (m *month) order(customerID string, virtual bool) cardorder.Order {
	order, err := m.CardOrders.Create(m.ctx, cardorder.CreateParams{CustomerID: customerID, Virtual: virtual})
	m.check(err)
	return order
}

func (m *month) buyCard(customerID string, virtual bool) {
	order := m.order(customerID, virtual)
	m.check(payOnChain(m.ctx, m.System, order, order.Payment.AmountDue.Decimal))
	m.check(createCard(m.ctx, m.System, order))
}
