package cardorder_test

import (
	"context"
	"fmt"
	"math/big"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/ledger"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/transaction"
)

func payingOut(w *wiring) { w.Payouts, w.Ledger = sandbox.Payouts(), new(ledger.Config) }

func (s shop) sendBack(p cardPayment) call {
	return func() (order, error) {
		return onPayment(s.CardOrders.ReturnPayment(s.ctx(), p.ID, cardorder.ReturnPaymentParams{Send: true, Audit: flowtest.Operator()}))
	}
}

// custodian is a deliverer whose books outlast a restore. It fails every new key while refusing is set.
type custodian struct {
	mu       sync.Mutex
	results  map[string]transaction.DeliveryResult
	sent     []string
	refusing bool
}

func (c *custodian) Deliver(_ context.Context, d transaction.Delivery) (transaction.DeliveryResult, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if _, known := c.results[d.Key]; !known {
		c.results[d.Key] = transaction.DeliveryResult{Outcome: transaction.Failed, Failure: transaction.Failure{Code: "refused"}}
		if !c.refusing {
			c.sent = append(c.sent, fmt.Sprint(d.Amount, " ", d.Destination.Asset, " on ", d.Destination.Network, " to ", d.Destination.Wallet.BlockchainAddress))
			c.results[d.Key] = transaction.DeliveryResult{Outcome: transaction.Delivered, TxHash: refundHash(fmt.Sprint("f", len(c.sent))), Sent: transaction.Sent{Amount: d.Amount}}
		}
	}
	return c.results[d.Key], nil
}

func (c *custodian) wire(w *wiring) {
	payingOut(w)
	w.Transactions.Deliverer = c
}

func newCustodian() *custodian { return &custodian{results: map[string]transaction.DeliveryResult{}} }

func sentBack(amounts ...string) (sent []string) {
	for _, amount := range amounts {
		sent = append(sent, amount+" eure on gnosis to "+wallet)
	}
	return sent
}

func TestASecondReturnSendsOnlyTheNewPart(t *testing.T) {
	c := newCustodian()
	inMemory(t, func(s shop) {
		o, p := s.overpaid()
		s.ok(s.CardOrders.CanSend(s.ctx(), p.ID))
		s.do(s.sendBack(p), s.refund(o))
		s.refuses(onramp.ErrInProgress, "", s.sendBack(p))
		s.refuses(onramp.ErrInProgress, "", s.giveBack(p, false))
		flowtest.Equal(s.T, "a customer sees the payout", s.payment(p.TransactionHash).CustomerView().LastReturn().PayoutID, "")
		s.Wait(time.Minute)
		s.do(s.sendBack(p))
		s.Wait(time.Minute)

		flowtest.Equal(s.T, "sent", c.sent, sentBack("69.77", "30.23"))
		s.returns(p, "69.77 sent f1", "30.23 sent f2")
		s.allows(p, "")
		flowtest.Equal(s.T, "the queue", s.waiting(onramp.QueueCardReturnsUnsent), nil)
		flowtest.Equal(s.T, "the books", s.balances(), map[string]string{"card_treasury eure": "100", "custody eure": "-100"})
	}, c.wire)
}

func TestAFailedPayoutLeavesTheMoneyOwed(t *testing.T) {
	c := newCustodian()
	inMemory(t, func(s shop) {
		p := s.unused()
		c.refusing = true
		s.do(s.sendBack(p))
		s.Wait(time.Minute)
		s.books(p.TransactionHash, owed(cardorder.PaymentReasonOrderClosed, "30.23"))
		flowtest.Equal(s.T, "the queue", s.waiting(onramp.QueueCardMoneyOwed), []string{p.ID})
		flowtest.Equal(s.T, "the books", s.balances(), map[string]string{"card_treasury eure": "30.23", "card_owed eure": "-30.23"})

		c.refusing = false
		s.do(s.sendBack(p))
		s.Wait(time.Minute)
		s.returns(p, "30.23 failed", "30.23 sent f1")
		s.paymentHistory(p, "unapplied returned owed returned returnSent")
	}, c.wire)
}

func TestAReplayThatSentLessLeavesTheRestOwed(t *testing.T) {
	c := newCustodian()
	inMemory(t, func(s shop) {
		o, p := s.overpaid()
		s = s.restored(func() {
			s.do(s.sendBack(p))
			s.Wait(time.Minute)
		}, c.wire)
		s.do(s.refund(o), s.sendBack(p))
		s.Wait(time.Minute)
		s.books(p.TransactionHash, "unapplied order_closed: 0.00 applied, 30.23 owed, 69.77 returned")
		s.do(s.sendBack(p))
		s.Wait(time.Minute)
		flowtest.Equal(s.T, "sent", c.sent, sentBack("69.77", "30.23"))
	}, c.wire)
}

func TestAReplayThatSentThePriceTooStopsTheCard(t *testing.T) {
	c := newCustodian()
	inMemory(t, func(s shop) {
		o, p := s.overpaid()
		s = s.restored(func() {
			s.do(s.refund(o), s.sendBack(p))
			s.Wait(time.Minute)
		}, c.wire)
		s.do(s.sendBack(p))
		s.Wait(time.Minute)
		s.books(p.TransactionHash, "applied: 30.23 applied, -30.23 owed, 100.00 returned")
		flowtest.Equal(s.T, "the queue", s.waiting(onramp.QueueContradictions), []string{p.ID})
		s.refuses(onramp.ErrPaymentInsufficient, "transactionHash", s.card(o, pin()))

		flowtest.Equal(s.T, "refund due", s.do(s.refund(o)).RefundDue.String(), "0.00")
		s.books(p.TransactionHash, "returned order_closed: 0.00 applied, 0.00 owed, 100.00 returned")
		flowtest.Equal(s.T, "the queue", s.waiting(onramp.QueueContradictions), nil)
		flowtest.Equal(s.T, "sent", c.sent, sentBack("100"))
		s.Wait(time.Minute)
		flowtest.Equal(s.T, "the books", s.balances(), map[string]string{"card_treasury eure": "100", "custody eure": "-100"})
	}, c.wire)
}

func TestWhatCannotBeSent(t *testing.T) {
	inMemory(t, func(s shop) {
		p := s.unused()
		s.with().refuses(onramp.ErrInvalidArgument, "send", s.with().sendBack(p)) // with no payouts
		elsewhere := s.with(payingOut, func(w *wiring) { w.CardOrders.Terms.ChainID = 1 })
		elsewhere.refuses(onramp.ErrInvalidArgument, "send", elsewhere.sendBack(p))
		flowtest.Equal(s.T, "a hash too", flowtest.Fault(s.CardOrders.ReturnPayment(s.ctx(), p.ID,
			cardorder.ReturnPaymentParams{Send: true, RefundTransactionHash: unknownHash, Audit: flowtest.Operator()})), "invalid_argument refundTransactionHash")

		for _, sender := range []string{"0x" + strings.Repeat("0", 40), "0x" + strings.Repeat("0", 36) + "dead", eure} {
			o := s.do(s.attach(s.open(), unknownHash[:60]+strings.ToLower(sender[36:])))
			s.answers(onramp.ErrPaymentMismatch, s.onChain(func(uint64, string) (cardorder.Receipt, error) {
				return cardorder.Receipt{Final: true, Transfers: []cardorder.Transfer{{Token: eure, From: sender, To: recipient, Amount: big.NewInt(1e18)}}}, nil
			}).confirm(o))
			s.refuses(onramp.ErrInvalidArgument, "send", s.sendBack(s.payment(o.TransactionHash)))
		}
	}, payingOut)
}
