package cardorder_test

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"testing"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/sandbox"
)

type moves = map[cardorder.Action]cardorder.Status

// state is somewhere that an order can rest, and where each action leads from
// there. TRANSACTIONCOMPLETE is not one: it lasts only within a commit.
type state struct {
	name       string
	reach      func(shop) order
	status     cardorder.Status
	moves      moves
	wideCancel bool // whether that setting adds cancel
	busy       bool
}

func states() []state {
	return []state{
		{name: "unpaid", status: pending,
			reach: func(s shop) order { o := s.open(); return s.do(s.attach(o, s.pay(o))) },
			moves: moves{"update": pending, "attach_coupon": pending, "attach_transaction": pending, "confirm_payment": ready, "cancel": cancelled}},
		{name: "unverified", status: unconfirmed, wideCancel: true,
			reach: func(s shop) order {
				o := s.paid(noPhone)
				s.Edit(o.CustomerID, func(c *person) { c.PhoneVerified = true })
				return o
			},
			moves: moves{"update": unconfirmed, "confirm_requirements": ready, "refund": cancelled}},
		{name: "ready", status: ready,
			reach: func(s shop) order { return s.paid() },
			moves: moves{"update": ready, "create_card": created, "refund": cancelled}},
		{name: "card in doubt", status: ready, busy: true, reach: func(s shop) order { return s.inDoubt(sandbox.StayPending) }},
		{name: "card inactive", status: created,
			reach: func(s shop) order { return s.do(s.card(s.paid(), pin())) },
			moves: moves{"activate_card": created}},
		{name: "card active", status: created, reach: func(s shop) order { o := s.paid(); return s.do(s.card(o, pin()), s.activate(o)) }},
		{name: "cancelled", status: cancelled, reach: func(s shop) order { return s.do(s.cancel(s.open())) }},
		{name: "failed", status: failed, wideCancel: true, reach: func(s shop) order { return s.revert(s.open()) }},
	}
}

func (s shop) revert(o order) order {
	s.T.Helper()
	s.do(s.attach(o, s.mine(sandbox.ChainTransaction{Reverted: true})))
	s.answers(onramp.ErrPaymentFailed, s.confirm(o))
	return s.get(o)
}

func (s shop) actions(o order) map[cardorder.Action]call {
	return map[cardorder.Action]call{
		cardorder.ActionUpdate:              s.update(o, cardorder.UpdateParams{EmbossedName: "NEW NAME"}),
		cardorder.ActionAttachCoupon:        s.coupon(o, "FIVE"),
		cardorder.ActionAttachTransaction:   s.attach(o, fmt.Sprintf("0x%064x", o.ID)),
		cardorder.ActionConfirmPayment:      s.confirm(o),
		cardorder.ActionConfirmRequirements: s.verify(o),
		cardorder.ActionCreateCard:          s.card(o, pin()),
		cardorder.ActionActivateCard:        s.activate(o),
		cardorder.ActionCancel:              s.cancel(o),
		cardorder.ActionRefund:              s.refund(o),
	}
}

func TestEveryStatusAgainstEveryAction(t *testing.T) {
	each(t, func(s shop) {
		s.offer("FIVE", cardorder.Coupon{Amount: flowtest.Dec("5")})
		for _, from := range states() {
			s.run(from.name, func(s shop) { s.tryEveryAction(from) })
			if from.wideCancel {
				widened := moves{"cancel": cancelled}
				maps.Copy(widened, from.moves)
				from.moves = widened
			}
			s.with(wideCancel).run(from.name+" with WideCancel", func(s shop) { s.tryEveryAction(from) })
		}
	})
}

func (s shop) tryEveryAction(from state) {
	o := from.reach(s)
	s.is(o, from.status)
	allowed := flowtest.Must(s.CardOrders.Allowed(s.ctx(), o.ID))(s.T)
	flowtest.Equal(s.T, "allowed", slices.Sorted(slices.Values(allowed)), slices.Sorted(maps.Keys(from.moves)))

	for action, try := range s.actions(o) {
		switch to, legal := from.moves[action]; {
		case legal:
			fresh := from.reach(s)
			got := s.do(s.actions(fresh)[action])
			flowtest.Equal(s.T, "status after "+string(action), got.Status, to)
			flowtest.Equal(s.T, "stored after "+string(action), s.get(fresh), got)
			events := s.History(fresh.ID)
			flowtest.Equal(s.T, "event of "+string(action), s.must(onramp.EventData[order](events[len(events)-1])), got)
		case from.busy:
			flowtest.Equal(s.T, "retryable", s.refuses(onramp.ErrInProgress, "", try).err.Retryable(), true)
		default:
			var got *onramp.TransitionError
			errors.As(s.refuses(onramp.ErrInvalidTransition, "", try).err, &got)
			flowtest.Equal(s.T, "cause", got, &onramp.TransitionError{
				Resource: onramp.ResourceCardOrder, ID: o.ID, Status: string(from.status), Action: string(action),
			})
		}
	}
}
