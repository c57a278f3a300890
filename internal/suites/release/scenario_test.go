package release

import (
	"context"
	"errors"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/cashin"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/ordertemplate"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/webhook"
)

const (
	greenDot   = sandbox.GreenDot
	cornerShop = sandbox.CornerShop
	lastCoupon = "LAST-ONE"
)

// handles name the parts of a stored scenario that a test goes on with.
type handles struct {
	// KeyedCashIn was created with keyedParams, and is pending.
	KeyedCustomer, KeyedCashIn string
	// HeldCashIn is held by an authorization of 900.00 under the reference "held".
	HeldCustomer, HeldCashIn string
	// ActiveTemplate is its customer's one template on Green Dot.
	ActiveCustomer, ActiveTemplate string
	// StalledCustomer's providers stay pending.
	StalledCustomer string
	// PendingHash is not final, and SpentHash has paid an order.
	PendingHash, SpentHash string
	// CouponOrder holds the only use of lastCoupon.
	CouponOrder string

	handles2
	handles3
}

// scenario writes every kind of record, in every status, with work pending.
type scenario struct {
	*flowtest.Env
	ctx context.Context
	handles
}

func keyedParams(customerID string) cashin.CreateParams {
	params := flowtest.CashInParams(customerID, greenDot)
	params.IdempotencyKey, params.SponsorGas, params.Metadata = "stored-key", true, map[string]string{"note": `Łąka "<&>" 💶`}
	params.Destination = onramp.Destination{Asset: "eth", Network: "ethereum", Wallet: onramp.Wallet{BlockchainAddress: sandbox.Payer}}
	return params
}

// subscribe adds a subscriber that, unless healthy, refuses two sorts of event.
func subscribe(env *flowtest.Env, healthy bool) *webhook.Service {
	return flowtest.Must(webhook.New(env.Core, webhook.Config{Subscribers: []webhook.Subscriber{{
		Name: "ledger", Events: []string{"deposit.*"},
		Handler: webhook.Func(func(_ context.Context, event onramp.Event) error {
			switch {
			case !healthy && event.Name == onramp.EventDepositVoided:
				return webhook.ErrPermanent
			case !healthy && event.Name == onramp.EventDepositUnapplied:
				return errors.New("the ledger is down")
			}
			return nil
		}),
	}}}))(env.T)
}

func (s *scenario) play() {
	subscribe(s.Env, false)
	s.CashIn(s.Customer(), greenDot)
	s.Template(s.Customer(), greenDot, "50")
	s.Authorize(s.payment(s.Customer()))
	s.ErasedCashIn = flowtest.Must(s.CashIns.Create(s.ctx, keyedParams(s.Customer())))(s.T).ID
	s.Wait(13 * time.Hour) // those expire and lapse

	s.settleFiles()
	s.StalledCustomer = s.Customer(func(c *sandbox.Customer) {
		c.Delivery, c.Initiation, c.Issuing = sandbox.StayPending, sandbox.StayPending, sandbox.StayPending
	})
	s.transactions()
	s.deposits()
	s.templates()
	s.applyBrakes()
	s.oweCardMoney()
	s.meetDamage()
	s.cardOrders()
	s.payOut()
	s.Wait(0)
	s.leaveEarning()

	s.KeyedCustomer = s.Customer()
	s.KeyedCashIn = flowtest.Must(s.CashIns.Create(s.ctx, keyedParams(s.KeyedCustomer)))(s.T).ID
	s.Deposit(s.payment(s.Customer())) // not yet screened, and its events not yet dispatched
	s.leaveWork()
}

func (s *scenario) ok(_ any, err error) {
	s.T.Helper()
	if err != nil {
		s.T.Fatal(err)
	}
}

func (s *scenario) payment(customerID string) retail.DepositParams {
	return s.Payment(greenDot, s.CashIn(customerID, greenDot).Instructions.Code, "100.50")
}

func (s *scenario) transactions() {
	reviewed := s.Customer(func(c *sandbox.Customer) { c.Review = true })
	rejected := s.Deposit(s.payment(reviewed)).TransactionID
	for _, customer := range []string{reviewed, s.StalledCustomer, s.Customer(), s.Customer(func(c *sandbox.Customer) { c.Delivery = sandbox.Refuse })} {
		s.Deposit(s.payment(customer))
	}
	s.Wait(0)
	s.ok(s.Transactions.Reject(s.ctx, rejected, flowtest.Operator()))
	s.ok(s.Transactions.CompleteRefund(s.ctx, rejected, flowtest.Operator()))
}

func (s *scenario) deposits() {
	s.Authorize(s.Payment(greenDot, "unknown", "20"))
	s.ok(s.Till.Void(s.ctx, retail.VoidParams{Network: greenDot, Reference: "voided"}))
	stray := s.Payment(greenDot, "unknown", "20")
	stray.LocationID, stray.TakenAt = "loc_other", s.Clock.Now()
	s.ok(s.Till.Return(s.ctx, s.Deposit(stray).ID, flowtest.Operator()))
	stray.Amount = flowtest.Dec("21")
	s.Deposit(stray)

	s.HeldCustomer = s.Customer()
	held := s.CashIn(s.HeldCustomer, cornerShop)
	s.HeldCashIn = held.ID
	s.Authorize(retail.DepositParams{Network: cornerShop, Reference: "held", Code: held.Instructions.Code, Amount: flowtest.Dec("900")})
}

func (s *scenario) templates() {
	s.ActiveCustomer = s.Customer()
	evicted := s.Template(s.ActiveCustomer, greenDot, "50")
	s.ActiveTemplate = flowtest.Must(s.Templates.Refresh(s.ctx, evicted.ID, ordertemplate.RefreshParams{}))(s.T).ID
	s.ok(s.Templates.Update(s.ctx, s.Template(s.Customer(), cornerShop, "50").ID, ordertemplate.UpdateParams{Amount: new(flowtest.Dec("60"))}))
	for _, customer := range []string{s.StalledCustomer, s.Customer(), s.Customer(func(c *sandbox.Customer) { c.Initiation = sandbox.Refuse })} {
		s.Deposit(s.Payment(greenDot, s.Template(customer, greenDot, "50").Barcode, "50"))
	}
}

func (s *scenario) cardOrders() {
	virtual := func(customerID string) cardorder.CreateParams {
		return cardorder.CreateParams{CustomerID: customerID, Virtual: true}
	}
	s.ok(nil, s.World.SetCoupon(s.ctx, lastCoupon, cardorder.Coupon{Rate: flowtest.Dec("0.5"), MaxUses: 1}))
	s.CouponOrder = flowtest.Must(s.CardOrders.Create(s.ctx, cardorder.CreateParams{CustomerID: s.Customer(), CouponCode: lastCoupon}))(s.T).ID
	s.ReadyOrder(virtual(s.Customer(func(c *sandbox.Customer) { c.PhoneVerified = false })))
	s.ok(s.CardOrders.CreateCard(s.ctx, s.ReadyOrder(virtual(s.Customer())).ID, cardorder.CreateCardParams{}))
	s.SpentHash = flowtest.Must(s.CardOrders.Refund(s.ctx, s.ReadyOrder(virtual(s.Customer())).ID, flowtest.Operator()))(s.T).TransactionHash

	lostReply := s.ReadyOrder(virtual(s.Customer(func(c *sandbox.Customer) { c.Issuing = sandbox.TimeOut })))
	_, err := s.CardOrders.CreateCard(s.ctx, lostReply.ID, cardorder.CreateCardParams{})
	flowtest.Refused(s.T, err, onramp.ErrUnavailable)

	for _, code := range []onramp.ErrorCode{onramp.ErrPaymentFailed, onramp.ErrPaymentPending} {
		order := flowtest.Must(s.CardOrders.Create(s.ctx, virtual(s.Customer())))(s.T)
		s.PendingHash = flowtest.Must(s.World.Mine(s.ctx, sandbox.ChainTransaction{
			Transfers: []sandbox.Transfer{{Token: order.Payment.Token, From: flowtest.Must(s.World.Customer(s.ctx, order.CustomerID))(s.T).Wallets[0], To: order.Payment.Recipient, Amount: flowtest.Dec("30.23")}},
			Reverted:  code == onramp.ErrPaymentFailed, Pending: code == onramp.ErrPaymentPending,
		}))(s.T)
		s.ok(s.CardOrders.AttachTransaction(s.ctx, order.ID, cardorder.AttachTransactionParams{Hash: s.PendingHash}))
		_, err := s.CardOrders.ConfirmPayment(s.ctx, order.ID)
		flowtest.Refused(s.T, err, code)
	}
}
