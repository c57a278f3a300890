package cardorder_test

import (
	"context"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/transaction"
)

// finder is a custodian that can also look a key up.
type finder struct{ *custodian }

func (f finder) FindDelivery(_ context.Context, key string) (transaction.DeliveryResult, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if result, known := f.results[key]; known {
		return result, nil
	}
	return transaction.DeliveryResult{}, onramp.ErrNotFound
}

func (f finder) wire(w *wiring) {
	payingOut(w)
	w.Transactions.Deliverer = f
}

// sendAndWait returns a payment by a payout that the custodian sends, or refuses.
func (s shop) sendAndWait(f finder, p cardPayment, refusing bool) {
	s.T.Helper()
	f.refusing = refusing
	s.do(s.sendBack(p))
	s.Wait(time.Minute)
}

func TestMoneyThatALostPayoutSentBackBuysNoCard(t *testing.T) {
	f := finder{newCustodian()}
	inMemory(t, func(s shop) {
		o, p := s.overpaid()
		s = s.restored(func() {
			s.sendAndWait(f, p, false)
			s.do(s.refund(o))
			s.sendAndWait(f, p, true)
			s.sendAndWait(f, p, false)
		}, f.wire)
		s.answers(onramp.ErrPaymentInsufficient, s.card(o, pin()))
		s.Wait(time.Minute)
		flowtest.Equal(s.T, "cards", s.cards(o), 0)
		flowtest.Equal(s.T, "the queue", s.waiting(onramp.QueueContradictions), []string{p.ID})
		s.returns(p, "69.77 sent f1", "30.23 sent f2")

		s.do(s.refund(o))
		s.Wait(time.Minute)
		flowtest.Equal(s.T, "sent", f.sent, sentBack("69.77", "30.23"))
		flowtest.Equal(s.T, "the books", s.balances(), map[string]string{"card_treasury eure": "100", "custody eure": "-100"})
	}, f.wire)
}

func TestALostPayoutOfTheExcessLeavesTheCardPaid(t *testing.T) {
	f := finder{newCustodian()}
	inMemory(t, func(s shop) {
		o, p := s.overpaid()
		s = s.restored(func() { s.sendAndWait(f, p, false) }, f.wire)
		s.do(s.card(o, pin()))
		s.Wait(time.Minute)
		s.books(p.TransactionHash, "applied: 30.23 applied, 0.00 owed, 69.77 returned")
		flowtest.Equal(s.T, "sent", f.sent, sentBack("69.77"))
	}, f.wire)
}

func TestTheHostIsNotToldToSendWhatALostPayoutSent(t *testing.T) {
	f := finder{newCustodian()}
	inMemory(t, func(s shop) {
		p := s.unused()
		s = s.restored(func() { s.sendAndWait(f, p, false) }, f.wire)
		for key, result := range f.results {
			f.results[key] = transaction.DeliveryResult{Outcome: transaction.Pending}
			s.refuses(onramp.ErrInProgress, "", s.giveBack(p, true))
			f.results[key] = result
		}
		s.answers(onramp.ErrAlreadyDelivered, s.giveBack(p, true))
		s.Wait(time.Minute)
		s.returns(p, "30.23 sent f1")
		s.books(p.TransactionHash, "returned order_closed: 0.00 applied, 0.00 owed, 30.23 returned")
	}, f.wire)
}

func TestAReturnByTheHostWaitsForTheDelivererOrTheOverride(t *testing.T) {
	inMemory(t, func(s shop) {
		p := s.unused()
		s.down(sandbox.ProviderDeliverer, true)
		s.refuses(onramp.ErrUnavailable, "", s.giveBack(p, false))
		s.do(s.giveBack(p, true))
	}, payingOut)
}
