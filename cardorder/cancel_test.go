package cardorder_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/sandbox"
)

func TestWhatWasPaidIsOwed(t *testing.T) {
	each(t, func(s shop) {
		s.offer("FREE", share("1"))
		overpaid := s.do(s.attach(s.open(), s.mine(sandbox.ChainTransaction{Transfers: euros(wallet, "31.005")})))
		for name, c := range map[string]struct {
			end  call
			owed string
		}{
			"unpaid":     {s.cancel(s.open()), "<nil>"},
			"failed":     {s.cancel(s.revert(s.open())), "<nil>"},
			"unverified": {s.cancel(s.paid(noPhone)), "30.23"},
			"overpaid":   {s.refund(s.do(s.confirm(overpaid))), "31.005"},
			"free":       {s.refund(s.do(s.confirm(s.open(referred("FREE"))))), "0.00"},
		} {
			flowtest.Equal(s.T, "owed for "+name, fmt.Sprint(s.get(s.do(c.end)).RefundDue), c.owed)
		}
	}, wideCancel)
}

func TestEventsCarryTheOperator(t *testing.T) {
	each(t, func(s shop) {
		for _, o := range []order{
			s.do(s.refund(s.paid())),
			s.must(s.CardOrders.Cancel(s.ctx(), s.open().ID, flowtest.Operator())),
			s.must(s.CardOrders.ActivateCard(s.ctx(), s.do(s.card(s.paid(), pin())).ID, flowtest.Operator())),
		} {
			events := s.History(o.ID)
			last := events[len(events)-1]
			flowtest.Equal(s.T, "audit", onramp.Audit{Actor: last.Actor, Note: last.Note}, flowtest.Operator())
			flowtest.Equal(s.T, "version", last.Version, int64(len(events)))
		}
	})
}

func TestAnOperatorClosesAnOrderThatItsHashWillNeverPay(t *testing.T) {
	inMemory(t, func(s shop) {
		erase := func(o order) call {
			return func() (order, error) {
				_, err := s.Core.Erase(s.ctx(), o.CustomerID, onramp.EraseParams{Audit: flowtest.Operator()})
				return order{}, err
			}
		}
		short, unmined := s.do(s.attach(s.open(), s.send(wallet, "10"))), s.do(s.attach(s.open(), unknownHash))
		s.answers(onramp.ErrPaymentInsufficient, s.confirm(short))
		s.answers(onramp.ErrPaymentPending, s.confirm(unmined))
		for _, o := range []order{short, unmined} {
			s.must(s.CardOrders.Cancel(s.ctx(), o.ID, flowtest.Operator()))
		}
		s.do(erase(unmined), s.giveBack(s.payment(short.TransactionHash), false), erase(short))

		s.Wait(time.Hour)
		s.Wait(25 * time.Hour) // the watch ends, with an event
		for _, event := range s.History(unmined.ID) {
			flowtest.Equal(s.T, string(event.Name)+" has the name", strings.Contains(string(event.Data), unmined.EmbossedName), false)
		}
	})
}
