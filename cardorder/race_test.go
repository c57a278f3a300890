package cardorder_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/store"
)

// duel is two sides that compete, each a series of calls that stops at its
// first refusal. Its outcome is their two answers and whatever else matters.
type duel struct {
	a, b  func(shop) []call
	after func(a, b order) string
}

// race forces every interleaving, and checks that exactly these outcomes occur.
func race(t *testing.T, arrange func(shop) duel, outcomes ...string) {
	t.Helper()
	t.Parallel()
	stores.Each(t, interleave(arrange, outcomes))
}

// raceInMemory is race for a duel that needs nothing new of a store.
func raceInMemory(t *testing.T, arrange func(shop) duel, outcomes ...string) {
	t.Helper()
	t.Parallel()
	interleave(arrange, outcomes)(t, flowtest.Memory)
}

func interleave(arrange func(shop) duel, outcomes []string) func(*testing.T, flowtest.Open) {
	return func(t *testing.T, open flowtest.Open) {
		var seen []string
		shared := open(t) // opening one costs more than a race, and each arranges its own orders
		flowtest.Interleave(t, func(*testing.T) store.Store { return shared }, func(env *flowtest.Env) flowtest.Race {
			d := arrange(shop{Env: env})
			var orders [2]order
			answers := [2]onramp.ErrorCode{"ok", "ok"}
			side := func(i int, calls func(shop) []call) func(*flowtest.Env) {
				return func(env *flowtest.Env) {
					for _, c := range calls(shop{Env: env}) {
						var err error
						if orders[i], err = c(); err != nil {
							answers[i] = codeOf(orders[i], err)
							return
						}
					}
				}
			}
			return flowtest.Race{A: side(0, d.a), B: side(1, d.b), Check: func(t *testing.T) {
				got := fmt.Sprintf("%s, %s: %s", answers[0], answers[1], d.after(orders[0], orders[1]))
				if seen = append(seen, got); !slices.Contains(outcomes, got) {
					t.Errorf("the outcome is %q", got)
				}
			}}
		})
		for _, outcome := range outcomes {
			if !slices.Contains(seen, outcome) {
				t.Errorf("no interleaving gave %q", outcome)
			}
		}
	}
}

// holding sums an order up by its status, and whether it has the hash.
func (s shop) holding(o order, hash string) string {
	if o = s.get(o); o.TransactionHash == hash {
		return string(o.Status) + "+hash"
	}
	return string(o.Status)
}

func claim(o order, hash string) func(shop) []call {
	return func(s shop) []call { return []call{s.attach(o, hash), s.confirm(o)} }
}

// only is a side that makes one call on an order.
func only(command func(shop, order) call, o order) func(shop) []call {
	return func(s shop) []call { return []call{command(s, o)} }
}

func (s shop) physicalCard(o order) call { return s.card(o, pin()) }

func (s shop) work(wait time.Duration) call {
	return func() (order, error) { return order{}, s.Advance(s.ctx(), wait) }
}

func TestRaceOneHashOnTwoOrders(t *testing.T) {
	race(t, func(s shop) duel {
		a, hash := s.open(), s.mine(payment())
		b := s.do(s.create(params{CustomerID: a.CustomerID}))
		return duel{claim(a, hash), claim(b, hash), func(_, _ order) string { return s.holding(a, hash) + " " + s.holding(b, hash) }}
	},
		"ok, transaction_hash_used: READY+hash PENDINGTRANSACTION",
		"transaction_hash_used, ok: PENDINGTRANSACTION READY+hash")
}

func TestRaceSenderAgainstSquatter(t *testing.T) {
	raceInMemory(t, func(s shop) duel {
		sender, squatter, hash := s.open(), s.open(func(c *person) { c.Wallets = []string{stranger} }), s.mine(payment())
		return duel{claim(sender, hash), claim(squatter, hash), func(_, _ order) string { return s.holding(sender, hash) + " " + s.holding(squatter, hash) }}
	},
		"ok, transaction_hash_used: READY+hash PENDINGTRANSACTION",
		"ok, payment_mismatch: READY+hash PENDINGTRANSACTION",
		"ok, payment_missing: READY+hash PENDINGTRANSACTION")
}

// A squatter who needs no wallet can win. The payment still buys one card.
func TestRaceSenderAgainstSquatterWithNoWallet(t *testing.T) {
	race(t, func(s shop) duel {
		sender, hash := s.open(), s.mine(payment())
		squatter := s.do(s.attach(shop{Env: s.Instance(anySender)}.open(noWallet), hash))
		confirm := func(s shop) []call { return []call{shop{Env: s.Instance(anySender)}.confirm(squatter)} }
		return duel{claim(sender, hash), confirm, func(_, _ order) string { return s.holding(sender, hash) + " " + s.holding(squatter, hash) }}
	},
		"ok, payment_missing: READY+hash PENDINGTRANSACTION",
		"transaction_hash_used, ok: PENDINGTRANSACTION READY+hash")
}

func TestRaceLastUseOfACoupon(t *testing.T) {
	race(t, func(s shop) duel {
		o, id := s.open(), s.Customer()
		code := "for " + id
		s.offer(code, cardorder.Coupon{Amount: flowtest.Dec("5"), MaxUses: 2})
		s.open(referred(code))
		return duel{
			func(s shop) []call { return []call{s.coupon(o, code)} },
			func(s shop) []call { return []call{s.create(params{CustomerID: id, CouponCode: code})} },
			func(_, b order) string { return fmt.Sprint(s.get(o).TotalDiscount, " ", b.TotalDiscount) },
		}
	}, "ok, coupon_invalid: 5.00 0.00", "coupon_invalid, ok: 0.00 5.00")
}

func TestRaceOneKeyTwice(t *testing.T) {
	race(t, func(s shop) duel {
		id := s.Customer()
		request := params{IdempotencyKey: "key", CustomerID: id, CouponCode: "for " + id}
		s.offer(request.CouponCode, single()) // so that a request could be refused by its own twin
		create := func(s shop) []call { return []call{s.create(request)} }
		return duel{create, create, func(a, b order) string {
			page := flowtest.Must(s.CardOrders.List(s.ctx(), cardorder.ListParams{CustomerID: id}))(s.T)
			return fmt.Sprintf("same=%t orders=%d", a.ID == b.ID, len(page.Data))
		}}
	}, "ok, ok: same=true orders=1")
}

func (s shop) fate(o order) func(_, _ order) string {
	return func(_, _ order) string {
		o := s.get(o)
		return fmt.Sprintf("%s cards=%d owed=%v events=%d", o.Status, s.cards(o), o.RefundDue, len(s.History(o.ID)))
	}
}

func TestRaceTwoCards(t *testing.T) {
	const one = ": CARDCREATED cards=1 owed=<nil> events=4"
	race(t, func(s shop) duel {
		o := s.paid()
		return duel{only(shop.physicalCard, o), only(shop.physicalCard, o), s.fate(o)}
	}, "ok, in_progress"+one, "in_progress, ok"+one, "ok, invalid_transition"+one, "invalid_transition, ok"+one)
}

func TestRaceCardAgainstRefund(t *testing.T) {
	race(t, func(s shop) duel {
		o := s.paid()
		return duel{only(shop.physicalCard, o), only(shop.refund, o), s.fate(o)}
	},
		"ok, in_progress: CARDCREATED cards=1 owed=<nil> events=4",
		"ok, invalid_transition: CARDCREATED cards=1 owed=<nil> events=4",
		"invalid_transition, ok: CANCELLED cards=0 owed=30.23 events=4")
}

func TestRaceSecondAttemptAgainstRefund(t *testing.T) {
	race(t, func(s shop) duel {
		o := s.inDoubt(sandbox.StayPending)
		s.Wait(quiet)
		s.Edit(o.CustomerID, issuing(sandbox.TimeOut))
		return duel{only(shop.physicalCard, o), only(shop.refund, o), func(a, b order) string { s.Wait(quiet); return s.fate(o)(a, b) }}
	},
		"unavailable, in_progress: CARDCREATED cards=1 owed=<nil> events=4",
		"invalid_transition, ok: CANCELLED cards=0 owed=30.23 events=4")
}

func TestRaceConfirmAgainstCancel(t *testing.T) {
	race(t, func(s shop) duel {
		o := s.do(s.attach(s.open(), s.mine(payment())))
		return duel{only(shop.confirm, o), only(shop.cancel, o), func(_, _ order) string {
			return fmt.Sprintf("%s free=%t", s.get(o).Status, codeOf(s.attach(s.open(), o.TransactionHash)()) == "")
		}}
	}, "ok, invalid_transition: READY free=false", "invalid_transition, ok: CANCELLED free=true")
}

func TestRaceConfirmAgainstReplacingTheHash(t *testing.T) {
	race(t, func(s shop) duel {
		o, worthless := s.do(s.attach(s.open(), s.mine(payment()))), s.mine(sandbox.ChainTransaction{})
		replace := func(s shop) []call { return []call{s.attach(o, worthless)} }
		return duel{only(shop.confirm, o), replace, func(_, _ order) string { return s.holding(o, o.TransactionHash) }}
	}, "ok, invalid_transition: READY+hash", "payment_mismatch, ok: PENDINGTRANSACTION")
}

func TestRaceWorkerAgainstPoll(t *testing.T) {
	raceInMemory(t, func(s shop) duel {
		o := s.watched(payment())
		s.finalize(o)
		return duel{func(s shop) []call { return []call{s.work(firstReread)} }, only(shop.confirm, o), s.fate(o)}
	}, "ok, ok: READY cards=0 owed=<nil> events=3")
}

func TestRaceAbandonmentAgainstAttach(t *testing.T) {
	raceInMemory(t, func(s shop) duel {
		o, hash := s.open(), s.mine(sandbox.ChainTransaction{})
		attach := func(s shop) []call { return []call{s.attach(o, hash)} }
		return duel{func(s shop) []call { return []call{s.work(30 * day)} }, attach, func(_, _ order) string { return s.holding(o, hash) }}
	}, "ok, ok: PENDINGTRANSACTION+hash", "ok, invalid_transition: CANCELLED")
}
