package onramp_test

import (
	"context"
	"testing"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/pricing"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/transaction"
)

// spy is several providers, and keeps what they were asked.
type spy struct {
	quoted     []string
	coupon     cardorder.CouponRequest
	activation cardorder.Activation
}

func (s *spy) wire(w *sandbox.Wiring) {
	w.Pricing.Rates, w.Transactions.Screener, w.CardOrders.Coupons, w.CardOrders.Activator = s, s, s, s
}

func (s *spy) Quote(_ context.Context, r pricing.QuoteRequest) (pricing.Quote, error) {
	s.quoted = append(s.quoted, r.Gross.String()+" for "+r.Asset.Code)
	return pricing.Quote{Rate: flowtest.Dec("1")}, nil
}

func (s *spy) Screen(context.Context, transaction.Transaction) (transaction.ScreeningResult, error) {
	return transaction.ScreeningResult{Verdict: transaction.Hold, Reason: "a listed address"}, nil
}

func (s *spy) Coupon(_ context.Context, r cardorder.CouponRequest) (cardorder.Coupon, error) {
	s.coupon = r
	return cardorder.Coupon{Amount: flowtest.Dec("1")}, nil
}

func (s *spy) ActivateCard(_ context.Context, a cardorder.Activation) error {
	s.activation = a
	return nil
}

func TestProvidersOfAPurchaseKnowEnough(t *testing.T) {
	var s spy
	env := flowtest.New(t, flowtest.Memory(t), s.wire)
	id := env.Deposit(env.Payment(sandbox.GreenDot, env.CashIn(env.Customer(), sandbox.GreenDot).Instructions.Code, "75")).TransactionID
	env.Wait(0)
	flowtest.Equal(t, "quotes", s.quoted, []string{"200 for usdc", "75 for usdc"})
	flowtest.Equal(t, "the hold's note", env.History(id)[1].Note, "a listed address")
}

func TestProvidersOfACardKnowEnough(t *testing.T) {
	var s spy
	env := flowtest.New(t, flowtest.Memory(t), s.wire)
	order := env.ReadyOrder(cardorder.CreateParams{CustomerID: env.Customer(), CouponCode: " welcome "})
	pin := cardorder.EncryptedPIN{Key: "a2V5", PIN: "cGlu", IV: "aXY="}
	card := flowtest.Must(env.CardOrders.CreateCard(t.Context(), order.ID, cardorder.CreateCardParams{PIN: pin}))(t).Card
	flowtest.Must(env.CardOrders.ActivateCard(t.Context(), order.ID, onramp.Audit{}))(t)
	flowtest.Equal(t, "coupon", s.coupon, cardorder.CouponRequest{Code: "WELCOME", CustomerID: order.CustomerID, Currency: "eur"})
	flowtest.Equal(t, "activation", s.activation, cardorder.Activation{CardID: card.ID, OrderID: order.ID, CustomerID: order.CustomerID})
}

func TestATillsLaterMessagesCostNoFailedCommit(t *testing.T) {
	env := flowtest.New(t, flowtest.Memory(t), func(w *sandbox.Wiring) {
		w.Core.Observer = func(_ context.Context, o onramp.Observation) {
			if o.Type == onramp.ObservedConflict {
				t.Errorf("%s conflicted", o.Name)
			}
		}
	})
	payment := env.Payment(sandbox.GreenDot, env.CashIn(env.Customer(), sandbox.GreenDot).Instructions.Code, "75")
	statuses := []string{string(env.Authorize(payment).Status), string(env.Deposit(payment).Status), string(env.Deposit(payment).Status)}
	flowtest.Equal(t, "statuses", statuses, []string{"authorized", "applied", "applied"})
}
