package cardorder_test

import (
	"strings"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/sandbox"
)

// call is a command that has yet to run.
type call = func() (order, error)

func (s shop) create(p params) call {
	return func() (order, error) { return s.CardOrders.Create(s.ctx(), p) }
}

func (s shop) update(o order, p cardorder.UpdateParams) call {
	return func() (order, error) { return s.CardOrders.Update(s.ctx(), o.ID, p) }
}

func (s shop) coupon(o order, code string) call {
	return func() (order, error) {
		return s.CardOrders.AttachCoupon(s.ctx(), o.ID, cardorder.AttachCouponParams{Code: code})
	}
}

func (s shop) attach(o order, hash string) call {
	return func() (order, error) {
		return s.CardOrders.AttachTransaction(s.ctx(), o.ID, cardorder.AttachTransactionParams{Hash: hash})
	}
}

func (s shop) confirm(o order) call {
	return func() (order, error) { return s.CardOrders.ConfirmPayment(s.ctx(), o.ID) }
}

func (s shop) verify(o order) call {
	return func() (order, error) { return s.CardOrders.ConfirmRequirements(s.ctx(), o.ID) }
}

func (s shop) card(o order, pin cardorder.EncryptedPIN) call {
	return func() (order, error) {
		return s.CardOrders.CreateCard(s.ctx(), o.ID, cardorder.CreateCardParams{PIN: pin})
	}
}

func (s shop) activate(o order) call {
	return func() (order, error) { return s.CardOrders.ActivateCard(s.ctx(), o.ID, onramp.Audit{}) }
}

func (s shop) cancel(o order) call {
	return func() (order, error) { return s.CardOrders.Cancel(s.ctx(), o.ID, onramp.Audit{}) }
}

func (s shop) refund(o order) call {
	return func() (order, error) { return s.CardOrders.Refund(s.ctx(), o.ID, flowtest.Operator()) }
}

// do makes each call, and returns the last one's order.
func (s shop) do(calls ...call) (o order) {
	s.T.Helper()
	for _, c := range calls {
		o = s.must(c())
	}
	return o
}

// answers checks the code of a call that may write. Success is "".
func (s shop) answers(want onramp.ErrorCode, c call) {
	s.T.Helper()
	flowtest.Equal(s.T, "answer", codeOf(c()), want)
}

func (s shop) get(o order) order {
	s.T.Helper()
	return s.must(s.CardOrders.Get(s.ctx(), o.ID))
}

func (s shop) is(o order, want cardorder.Status) {
	s.T.Helper()
	flowtest.Equal(s.T, "status", s.get(o).Status, want)
}

// history checks an order's events, each named without its prefix.
func (s shop) history(o order, want string) {
	s.T.Helper()
	var got []string
	for _, name := range s.EventNames(o.ID) {
		got = append(got, strings.TrimPrefix(string(name), "card_order."))
	}
	flowtest.Equal(s.T, "events", strings.Join(got, " "), want)
}

// open creates a physical order for a new customer, who pays from wallet.
func (s shop) open(edits ...func(*person)) order {
	s.T.Helper()
	return s.do(s.create(params{CustomerID: s.Customer(append([]func(*person){hasWallet}, edits...)...)}))
}

// pay mines an order's payment, and returns its hash.
func (s shop) pay(o order) string {
	s.T.Helper()
	return flowtest.Must(s.World.Pay(s.ctx(), o))(s.T)
}

// paid creates a physical order for a new customer, and confirms its payment.
func (s shop) paid(edits ...func(*person)) order {
	s.T.Helper()
	return s.ReadyOrder(params{CustomerID: s.Customer(edits...)})
}

func (s shop) mine(tx sandbox.ChainTransaction) string {
	s.T.Helper()
	return flowtest.Must(s.World.Mine(s.ctx(), tx))(s.T)
}

func (s shop) offer(code string, coupon cardorder.Coupon) {
	s.T.Helper()
	s.ok(s.World.SetCoupon(s.ctx(), code, coupon))
}

func (s shop) down(provider sandbox.Provider, down bool) {
	s.T.Helper()
	s.ok(s.World.SetDown(s.ctx(), provider, down))
}

// cards counts the cards that the issuer really made for an order's customer.
func (s shop) cards(o order) int {
	s.T.Helper()
	return flowtest.Must(s.World.Tally(s.ctx(), o.CustomerID))(s.T).Cards
}

// euros is a transfer of EURe to the recipient.
func euros(from, amount string) []sandbox.Transfer {
	return []sandbox.Transfer{{Token: eure, From: from, To: recipient, Amount: flowtest.Dec(amount)}}
}

func pin() cardorder.EncryptedPIN {
	return cardorder.EncryptedPIN{Key: "S2V5S2V5+0tleUtl/UtleQ==", PIN: "UGluUGlu/1BpblBp+lBpbg==", IV: "SXZJdkl2SXZJdkl2"}
}

func address(country string) *onramp.Address {
	return &onramp.Address{Address1: "2 Other Street", City: "Other Town", PostalCode: "10000", Country: country}
}

func hasWallet(c *person)   { c.Wallets = []string{wallet} }
func noWallet(c *person)    { c.Wallets = nil }
func otherWallet(c *person) { c.Wallets = []string{sandbox.Payer} }
func anySender(w *wiring)   { w.CardOrders.Terms.AllowUnknownSender = true }
func noPhone(c *person)     { c.PhoneVerified = false }
func wideCancel(w *wiring)  { w.CardOrders.WideCancel = true }

func issuing(b sandbox.Behavior) func(*person) { return func(c *person) { c.Issuing = b } }
