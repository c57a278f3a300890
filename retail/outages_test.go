package retail_test

import (
	"context"
	"errors"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cashin"
	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/pricing"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/transaction"
)

func expectRetry(t *testing.T, err error) {
	t.Helper()
	ft.Equal(t, "retryable", ft.Refused(t, err, onramp.ErrUnavailable).Retryable(), true)
}

func TestAMessageMustBeRepeatedWhileAProviderIsDown(t *testing.T) {
	inBothFlows(t, func(t *testing.T, e *ft.Env, open func(*ft.Env) ticket) {
		for _, provider := range []sandbox.Provider{sandbox.ProviderRateSource, sandbox.ProviderCustomers} {
			k := open(e)
			p, unapplied := k.payment(e), e.Deposit(e.Payment(shop, k.code, "5000"))
			setDown(e, true, provider)
			for _, action := range []retail.Action{"authorize", retail.ActionApply} {
				_, err := act(readOnly(e), action, p, unapplied.ID)
				expectRetry(t, err)
			}
			expect(t, e.Deposit(e.Payment(shop, "no such", "200")), "unapplied unknown_code")
			setDown(e, false, provider)
			expect(t, e.Deposit(p), "applied")
		}
	})
}

func TestACustomerWhoIsGoneIsNotEligible(t *testing.T) {
	e := ft.New(t, ft.Memory(t))
	forgetful := e.Instance(func(w *sandbox.Wiring) {
		w.Core.Customers = onramp.CustomersFunc(func(context.Context, string) (onramp.Customer, error) {
			return onramp.Customer{}, onramp.ErrNotFound
		})
	})
	expect(t, forgetful.Deposit(cashInTicket(e).payment(e)), "unapplied customer_not_eligible")
}

// faulty is a store whose call number at fails. If that is a commit, it lands first
// or not, as lands says.
type faulty struct {
	store.Store
	at, calls int
	lands     bool
}

func (s *faulty) fail() error {
	if s.calls++; s.calls == s.at {
		return errors.New("connection lost")
	}
	return nil
}

func (s *faulty) Get(ctx context.Context, key store.Key) (store.Record, error) {
	if err := s.fail(); err != nil {
		return store.Record{}, err
	}
	return s.Store.Get(ctx, key)
}

func (s *faulty) Commit(ctx context.Context, writes []store.Write) error {
	err := s.fail()
	if err == nil {
		return s.Store.Commit(ctx, writes)
	} else if s.lands {
		_ = s.Store.Commit(ctx, writes) // the reply is lost
	}
	return err
}

func TestCashIsTakenOnceWhicheverStoreCallFails(t *testing.T) {
	inBothFlows(t, func(t *testing.T, e *ft.Env, open func(*ft.Env) ticket) {
		for _, lands := range []bool{false, true} {
			for at, reached := 1, true; reached; at++ {
				st := &faulty{Store: e.Store, at: at, lands: lands}
				flaky, k := e.Instance(func(w *sandbox.Wiring) { w.Core.Store = st }), open(e)
				p := k.payment(e)
				var d retail.Deposit
				for _, message := range []retail.Action{"authorize", retail.ActionDeposit} {
					var err error
					if d, err = act(flaky, message, p, ""); err != nil {
						expectRetry(t, err)
						d = ft.Must(act(flaky, message, p, ""))(t)
					}
				}
				reached = st.calls >= at
				e.Wait(time.Minute)
				ft.Equal(t, "history", e.Happenings(d.ID), "authorized applied")
				bought := purchases(e, k.customer)
				ft.Equal(t, "transactions", len(bought), 1)
				ft.Equal(t, "link", reread(e, d).TransactionID, bought[0].ID)
				ft.Equal(t, "resource", k.status(), k.done)
			}
		}
	})
}

// wiring returns the sandbox's settings, for a test that builds services itself.
func wiring(e *ft.Env) (w sandbox.Wiring) {
	e.Instance(func(given *sandbox.Wiring) { w = *given })
	w.Retail.Pricer = ft.Must(pricing.New(w.Pricing))(e.T)
	return w
}

func TestAProcessThatLacksTheCodesFlow(t *testing.T) {
	stores.InSandbox(t, func(t *testing.T, e *ft.Env) {
		w := wiring(e)
		w.Core.Store = unwritable{e.Store, t}
		core := ft.Must(onramp.New(w.Core))(t)
		ft.Must(transaction.New(core, w.Transactions))(t)
		lacking := &ft.Env{T: t, System: &sandbox.System{Till: ft.Must(retail.New(core, w.Retail))(t)}}
		ft.Must(cashin.New(core, w.CashIns))(t)

		p := templateTicket(e).payment(e)
		for _, action := range []retail.Action{"authorize", retail.ActionDeposit} {
			_, err := act(lacking, action, p, "")
			expectRetry(t, err)
		}
		e.Authorize(p)
		for _, action := range []retail.Action{retail.ActionVoid, retail.ActionDeposit} {
			_, err := act(lacking, action, p, "")
			expectRetry(t, err)
		}
		d := expect(t, e.Deposit(p), "applied")
		ft.Equal(t, "a repeat, which needs no flow", lacking.Deposit(p), d)
	})
}
