package cardorder_test

import (
	"context"
	"database/sql"
	"sync/atomic"
	"testing"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/testkit/flowtest"
)

func TestActivationWaitsForTheHostsCommit(t *testing.T) {
	t.Parallel()
	var calls atomic.Int64
	st := flowtest.SQLite(t, t.TempDir()+"/onramp.db")
	s := shop{Env: flowtest.New(t, st, func(w *wiring) {
		w.CardOrders.Activator = activatorFunc(func() error {
			if calls.Add(1) == 1 {
				return context.DeadlineExceeded
			}
			return nil
		})
	})}
	o := s.do(s.card(s.paid(), pin()))
	activate := func(end func(*sql.Tx) error) {
		tx := flowtest.Must(st.DB().BeginTx(s.ctx(), nil))(t)
		for range 2 {
			joined := s.must(s.CardOrders.ActivateCard(onramp.WithTx(s.ctx(), st.Tx(tx)), o.ID, flowtest.Operator()))
			flowtest.Equal(t, "active inside the transaction", joined.Card.Active, false)
		}
		s.ok(end(tx))
		s.Wait(0)
		s.Wait(firstReread)
	}

	activate((*sql.Tx).Rollback)
	flowtest.Equal(t, "calls after a rollback", calls.Load(), 0)
	activate((*sql.Tx).Commit)
	flowtest.Equal(t, "calls after a commit and one failure", calls.Load(), 2)
	s.history(o, "created updated ready cardCreated cardActivated")
	flowtest.Equal(t, "actor", s.History(o.ID)[4].Actor, flowtest.Operator().Actor)
}
