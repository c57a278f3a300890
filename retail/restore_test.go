package retail_test

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/transaction"
)

// restored returns a process on a copy of the library's records as they are now.
// It shares the outside world, which remembers what is delivered from here on.
func restored(e *ft.Env) *ft.Env {
	e.T.Helper()
	backup := ft.Memory(e.T)
	for _, kind := range []string{"cash_in", "order_template", "deposit", "code", "reference", "usage"} {
		for _, record := range ft.Must(e.Store.List(e.T.Context(), store.Query{Kind: kind, Limit: 100}))(e.T) {
			ft.Must(0, backup.Commit(e.T.Context(), []store.Write{{Record: record}}))(e.T)
		}
	}
	return e.Instance(func(w *sandbox.Wiring) { w.Core.Store = backup })
}

func TestARestoredBackupPaysNothingTwice(t *testing.T) {
	for name, arrange := range map[string]func(*ft.Env) (k ticket, do func(*ft.Env)){
		"a repeated message, spelled another way": func(e *ft.Env) (ticket, func(*ft.Env)) {
			k := cashInTicket(e)
			p := k.payment(e)
			return k, func(e *ft.Env) {
				e.Deposit(p)
				p.Code = "]C0" + strings.ReplaceAll(p.Code, " ", "")
			}
		},
		"a template that waited for its initiator": func(e *ft.Env) (ticket, func(*ft.Env)) {
			k := templateTicket(e)
			setDown(e, true, sandbox.ProviderInitiator)
			e.Deposit(k.payment(e))
			setDown(e, false, sandbox.ProviderInitiator)
			return k, func(*ft.Env) {}
		},
		"an Apply that names another resource the second time": func(e *ft.Env) (ticket, func(*ft.Env)) {
			k, d := cashInTicket(e), e.Deposit(e.Payment(shop, "no such", "200"))
			return k, func(e *ft.Env) {
				params := retail.ApplyToParams{ResourceID: e.CashIn(k.customer, shop).ID, Audit: ft.Operator()}
				ft.Must(e.Till.ApplyTo(e.T.Context(), d.ID, params))(e.T)
			}
		},
	} {
		t.Run(name, func(t *testing.T) {
			e := ft.New(t, ft.Memory(t))
			k, do := arrange(e)
			for _, process := range []*ft.Env{e, restored(e)} {
				do(process)
				process.Wait(time.Minute)
				ft.Equal(t, "transaction", purchases(process, k.customer)[0].Status, transaction.StatusCompleted)
				ft.Equal(t, "deliveries", deliveries(e, k.customer), 1)
			}
		})
	}
}

func TestCashIsNotHandedBackIfItsCryptoWentOut(t *testing.T) {
	e := ft.New(t, ft.Memory(t))
	after := restored(e)
	p := cashInTicket(e).payment(e)
	e.Deposit(p)
	e.Wait(0)

	d := expect(t, after.Deposit(p), "unapplied unknown_code")
	ft.Equal(t, "return", done(after.Till.Return(t.Context(), d.ID, overriding())), "already_delivered")
	owner := cashInTicket(after)
	ft.Must(after.Till.ApplyTo(t.Context(), d.ID, retail.ApplyToParams{ResourceID: owner.id, Audit: ft.Operator()}))(t)
	after.Wait(time.Minute)
	ft.Equal(t, "an Apply records that delivery", purchases(after, owner.customer)[0].Status, transaction.StatusCompleted)
	ft.Equal(t, "and sends nothing", deliveries(e, owner.customer), 0)

	other := after.Deposit(e.Payment(shop, p.Code, "200"))
	setDown(e, true, sandbox.ProviderDeliverer)
	ft.Equal(t, "return with no answer", done(after.Till.Return(t.Context(), other.ID, ft.Operator())), "outcome_unknown")
	setDown(e, false, sandbox.ProviderDeliverer)
	ft.Equal(t, "return of other cash", done(after.Till.Return(t.Context(), other.ID, ft.Operator())), "done")
}

func TestARepeatIsAcknowledgedOnlyByACommit(t *testing.T) {
	e := ft.New(t, ft.Memory(t))
	stuck := e.Instance(func(w *sandbox.Wiring) { w.Core.Store = unreplicated{e.Store} })
	for _, action := range []retail.Action{"authorize", retail.ActionDeposit, retail.ActionVoid} {
		p := cashInTicket(e).payment(e)
		ft.Must(act(e, action, p, ""))(t)
		ft.Equal(t, string(action), done(act(stuck, action, p, "")), "unavailable")
	}
}

// unreplicated is a store whose commits land, and are never confirmed.
type unreplicated struct{ store.Store }

func (s unreplicated) Commit(ctx context.Context, writes []store.Write) error {
	if err := s.Store.Commit(ctx, writes); err != nil {
		return err
	}
	return errors.New("the standby did not answer")
}
