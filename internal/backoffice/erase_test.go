package backoffice_test

import (
	"bytes"
	"context"
	"encoding/json"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/transaction"
)

func erase(env *flowtest.Env, customerID string, complianceNotes bool) (onramp.Erasure, error) {
	return env.Core.Erase(env.T.Context(), customerID, onramp.EraseParams{
		Audit: onramp.Audit{Actor: "officer", Note: "request 7"}, ComplianceNotes: complianceNotes,
	})
}

func TestErasureLeavesNoMarkerInTheStore(t *testing.T) {
	stores.InSandbox(t, func(t *testing.T, env *flowtest.Env) {
		m, ctx := newMarked(env), t.Context()
		flowtest.Equal(t, "before", m.holding(personal), []string{"cash_in", "order_template", "transaction", "card_order", "event"})
		purchases := flowtest.Must(m.Transactions.List(ctx, transaction.ListParams{}))(t).Data

		erasure := flowtest.Must(erase(m.Env, m.customer, false))(t)
		m.Wait(0)
		flowtest.Equal(t, "personal data", m.holding(personal), nil)
		flowtest.Equal(t, "compliance notes", m.holding(compliance), []string{"event"})
		for i, before := range purchases {
			if before.Metadata = map[string]string{}; before.Failure != nil {
				purchases[i].Failure.Message = "[erased]"
			}
			flowtest.Equal(t, "all else of a purchase", flowtest.Must(m.Transactions.Get(ctx, before.ID))(t), before)
		}
		replayed := flowtest.Must(m.CashIns.Create(ctx, m.keyed))(t)
		flowtest.Equal(t, "a replay", []any{replayed.ID, replayed.Metadata}, []any{purchases[0].CashInID, map[string]string{}})

		m.healthy, m.received = true, nil
		m.Wait(24 * time.Hour)
		if sent := flowtest.Must(json.Marshal(m.received))(t); len(m.received) < 30 || bytes.Contains(sent, []byte(personal)) {
			t.Errorf("the %d webhooks that waited were sent as %s", len(m.received), sent)
		}

		flowtest.Must(erase(m.Env, m.customer, true))(t)
		m.Wait(0)
		flowtest.Equal(t, "compliance notes, when asked", m.holding(compliance), nil)
		flowtest.Equal(t, "history", m.Happenings(erasure.ID), "started finished started finished")
	})
}

func TestTheNoteOnAnErasureIsNotKeptForGood(t *testing.T) {
	const month = 30 * 24 * time.Hour
	for name, c := range map[string]struct {
		then func(m *marked)
		want []string
	}{
		"just under 30 days later": {func(m *marked) { m.Wait(month - time.Second) }, []string{"event"}},
		"30 days later":            {func(m *marked) { m.Wait(month) }, nil},
		"after another request":    {func(m *marked) { flowtest.Must(erase(m.Env, m.customer, false))(m.T) }, nil},
	} {
		t.Run(name, func(t *testing.T) {
			m := newMarked(flowtest.New(t, flowtest.Memory(t)))
			audit := onramp.Audit{Actor: "officer", Note: "asked for by " + personal}
			erasure := flowtest.Must(m.Core.Erase(t.Context(), m.customer, onramp.EraseParams{Audit: audit}))(t)
			m.Wait(0)
			flowtest.Equal(t, "history", m.Happenings(erasure.ID), "started finished")
			flowtest.Equal(t, "the note", m.History(erasure.ID)[0].Note, audit.Note)
			c.then(m)
			flowtest.Equal(t, "holding the note", m.holding(personal), c.want)
			m.Wait(0)
			flowtest.Equal(t, "overdue", flowtest.Must(m.Core.Overdue(t.Context()))(t), nil)
		})
	}
}

// crashing fails every commit after the first few.
type crashing struct {
	store.Store
	left atomic.Int64
}

func (s *crashing) Commit(ctx context.Context, writes []store.Write) error {
	if s.left.Add(-1) < 0 {
		return context.Canceled
	}
	return s.Store.Commit(ctx, writes)
}

func TestErasureResumesAfterEveryCrash(t *testing.T) {
	m := newMarked(flowtest.New(t, flowtest.Memory(t)))
	flowtest.Must(erase(m.Env, m.customer, true))(t)
	crashes := 0
	for ; flowtest.Must(m.Core.ErasureStatus(t.Context(), m.customer))(t).Latest.FinishedAt.IsZero() && crashes < 100; crashes++ {
		st := &crashing{Store: m.Store}
		st.left.Store(3)
		next := m.Instance(m.wire, func(w *sandbox.Wiring) { w.Core.Store = st })
		m.subscribe(next)
		_ = next.Core.RunDue(t.Context()) // it crashes
	}
	if crashes < 5 || crashes == 100 {
		t.Errorf("it finished after %d crashes", crashes)
	}
	flowtest.Equal(t, "left", append(m.holding(personal), m.holding(compliance)...), nil)
}

func TestErasureIsRefusedWhileAnythingIsUnsettled(t *testing.T) {
	ctx, audit := t.Context(), flowtest.Operator()
	stray := func(env *flowtest.Env, customer string) string {
		return env.Deposit(env.Payment(sandbox.GreenDot, env.CashIn(customer, sandbox.GreenDot).Instructions.Code, "900")).ID
	}
	for want, arrange := range map[string]func(env *flowtest.Env, customer string){
		"cash_in can still be paid":        func(env *flowtest.Env, c string) { env.CashIn(c, sandbox.GreenDot) },
		"order_template can still be paid": func(env *flowtest.Env, c string) { env.Template(c, sandbox.GreenDot, "50") },
		"transaction is processing":        func(env *flowtest.Env, c string) { buy(env, c) },
		"card_order is open":               func(env *flowtest.Env, c string) { env.ReadyOrder(cardorder.CreateParams{CustomerID: c}) },
		"order_template is waiting for its initiator": func(env *flowtest.Env, c string) {
			env.Edit(c, func(c *sandbox.Customer) { c.Initiation = sandbox.StayPending })
			env.Deposit(env.Payment(sandbox.GreenDot, env.Template(c, sandbox.GreenDot, "50").Barcode, "50"))
		},
		"transaction is awaiting its refund": func(env *flowtest.Env, c string) {
			env.Edit(c, func(c *sandbox.Customer) { c.Delivery = sandbox.Refuse })
			buy(env, c)
			env.Wait(0)
		},
		"cash_in can still be paid, deposit is authorized, and waits for its cash": func(env *flowtest.Env, c string) {
			env.Authorize(env.Payment(sandbox.GreenDot, env.CashIn(c, sandbox.GreenDot).Instructions.Code, "50"))
		},
		"deposit has cash that is neither applied nor returned": func(env *flowtest.Env, c string) { stray(env, c); env.Wait(time.Hour) },
		"deposit is frozen": func(env *flowtest.Env, c string) {
			flowtest.Must(env.Till.Freeze(ctx, stray(env, c), audit))(t)
			env.Clock.Advance(time.Hour) // its cash-in has expired, though no worker has stored that
		},
		"card_payment has money that is owed": func(env *flowtest.Env, c string) {
			flowtest.Must(env.CardOrders.Refund(ctx, env.ReadyOrder(cardorder.CreateParams{CustomerID: c}).ID, audit))(t)
		},
	} {
		env := flowtest.New(t, flowtest.Memory(t))
		customer := env.Customer()
		arrange(env, customer)
		_, err := erase(env, customer, false)
		refusal, status := flowtest.Refused(t, err, onramp.ErrErasureRefused), flowtest.Must(env.Core.ErasureStatus(ctx, customer))(t)
		var reasons []string
		for _, obstacle := range status.Obstacles {
			reasons = append(reasons, string(obstacle.Type)+" "+obstacle.Reason)
			flowtest.Equal(t, "the error names "+obstacle.ID, strings.Contains(refusal.Message, obstacle.ID), true)
		}
		flowtest.Equal(t, "reasons", strings.Join(reasons, ", "), want)
		flowtest.Equal(t, "recorded", status.Latest, nil)
	}
}

func TestErasureSparesWhatBecomesUnsettledAfterTheRequest(t *testing.T) {
	env, ctx := flowtest.New(t, flowtest.Memory(t)), t.Context()
	customer := env.Customer()
	paid := env.CashIn(customer, sandbox.GreenDot)
	params := flowtest.TemplateParams(customer, sandbox.GreenDot, "50")
	params.Metadata = map[string]string{"phone": personal}
	held := env.Payment(sandbox.GreenDot, paid.Instructions.Code, "50")
	env.Authorize(held)
	env.Clock.Advance(13 * time.Hour) // the authorization lapses, and the cash-in expires

	erasure := flowtest.Must(erase(env, customer, false))(t)
	fresh, late := flowtest.Must(env.Templates.Create(ctx, params))(t), env.Deposit(held)
	env.Wait(0)
	flowtest.Equal(t, "while late cash is unapplied", env.Happenings(erasure.ID), "started")
	flowtest.Equal(t, "a new template", flowtest.Must(env.Templates.Get(ctx, fresh.ID))(t), fresh)

	flowtest.Must(env.Till.Return(ctx, late.ID, flowtest.Operator()))(t)
	env.Wait(time.Hour)
	flowtest.Equal(t, "once it is returned", env.Happenings(erasure.ID), "started finished")
}

func TestErasureNeedsEveryServiceOfTheCustomers(t *testing.T) {
	env := flowtest.New(t, flowtest.Memory(t))
	customer := env.Customer()
	env.CashIn(customer, sandbox.GreenDot)
	env.Wait(time.Hour)
	partial := &flowtest.Env{T: t, System: &sandbox.System{}}
	partial.Core = flowtest.Must(onramp.New(onramp.Config{Store: env.Store, Clock: env.Clock, Customers: onramp.CustomersFunc(nil)}))(t)
	flowtest.Must(transaction.New(partial.Core, transaction.Config{Deliverer: &marked{}}))(t)
	flowtest.Equal(t, "asked there", flowtest.Fault(erase(partial, customer, false)), "unavailable")

	erasure := flowtest.Must(erase(env, customer, false))(t)
	flowtest.Must(0, partial.Core.RunDue(t.Context()))(t)
	flowtest.Equal(t, "worked there", env.Happenings(erasure.ID), "started")
	flowtest.Equal(t, "no actor", flowtest.Fault(env.Core.Erase(t.Context(), customer, onramp.EraseParams{})), "invalid_argument actor")
	flowtest.Equal(t, "no customer", flowtest.Fault(erase(env, " ", false)), "invalid_argument customerId")
}

func TestOnlyAKnownCustomerIsErased(t *testing.T) {
	env := flowtest.New(t, flowtest.Memory(t))
	flowtest.Equal(t, "a mistyped id", flowtest.Fault(erase(env, "cst_mistyped", false)), "not_found customerId")
	flowtest.Must(erase(env, env.Customer(), false))(t) // one who has bought nothing
}
