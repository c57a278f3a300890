package cardorder_test

import (
	"context"
	"database/sql"
	"sync/atomic"
	"testing"

	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/sandbox"
)

type (
	request = cardorder.CardRequest
	result  = cardorder.CardResult
	// issueFunc answers a request. With usual it can pass it on to the sandbox's issuer.
	issueFunc func(r request, usual func() (result, error)) (result, error)
)

type issuer struct {
	cardorder.Issuer
	issue issueFunc
}

func (i issuer) IssueCard(ctx context.Context, r request) (result, error) {
	return i.issue(r, func() (result, error) { return i.Issuer.IssueCard(context.WithoutCancel(ctx), r) })
}

func (s shop) through(issue issueFunc) shop {
	return s.with(func(w *wiring) { w.CardOrders.Issuer = issuer{w.CardOrders.Issuer, issue} })
}

// inDoubt returns an order whose issuer has not answered.
func (s shop) inDoubt(b sandbox.Behavior) order {
	s.T.Helper()
	o := s.paid(issuing(b))
	s.answers(onramp.ErrUnavailable, s.card(o, pin()))
	return o
}

func TestCardIsMadeAndActivated(t *testing.T) {
	each(t, func(s shop) {
		o := s.paid()
		got := s.do(s.through(func(r request, usual func() (result, error)) (result, error) {
			flowtest.Equal(s.T, "request", r, request{
				OrderID: o.ID, CustomerID: o.CustomerID, EmbossedName: "SANDBOX CUSTOMER", ShippingAddress: o.ShippingAddress, PIN: pin(),
			}, cmpopts.IgnoreFields(r, "Key"))
			s.answers(onramp.ErrInProgress, s.refund(o)) // so the attempt is committed already
			return usual()
		}).card(o, pin()))
		flowtest.Equal(s.T, "active", got.Card.Active, false)

		s.down(sandbox.ProviderActivator, true)
		s.refuses(onramp.ErrUnavailable, "", s.activate(o))
		s.down(sandbox.ProviderActivator, false)
		flowtest.Equal(s.T, "card", s.do(s.activate(o)).Card, &cardorder.Card{ID: got.Card.ID, Active: true})
		s.history(o, "created updated ready cardCreated cardActivated")

		virtual := s.do(s.card(s.ReadyOrder(params{CustomerID: s.Customer(), Virtual: true}), cardorder.EncryptedPIN{}))
		flowtest.Equal(s.T, "a virtual card is active", virtual.Card.Active, true)
		s.refuses(onramp.ErrInvalidTransition, "", s.activate(virtual))

		o = s.do(s.card(s.paid(), pin()))
		s = s.with(func(w *wiring) { w.CardOrders.Activator = nil })
		flowtest.Equal(s.T, "with no activator", s.do(s.activate(o)).Card.Active, true)
	})
}

func TestRefusalLeavesTheOrderReady(t *testing.T) {
	each(t, func(s shop) {
		o := s.paid(issuing(sandbox.Refuse))
		_, err := s.card(o, pin())()
		flowtest.Equal(s.T, "reason", flowtest.Refused(s.T, err, onramp.ErrCardRefused).Message, "The simulated issuer refused")
		flowtest.Equal(s.T, "the order", s.get(o), o)

		s.Edit(o.CustomerID, issuing(sandbox.Succeed))
		s.do(s.update(o, cardorder.UpdateParams{EmbossedName: "CORRECTED"}), s.card(o, pin())) // under a new key
		flowtest.Equal(s.T, "cards", s.cards(o), 1)
	})
}

func TestNameTakenForARefusedAttemptHasItsEvent(t *testing.T) {
	each(t, func(s shop) {
		o := s.paid(issuing(sandbox.Refuse), func(c *person) { c.Name = "名前" })
		s.Edit(o.CustomerID, func(c *person) { c.Name = "Namae" })
		s.answers(onramp.ErrCardRefused, s.card(o, pin()))
		flowtest.Equal(s.T, "name", s.get(o).EmbossedName, "NAMAE")
		s.history(o, "created updated ready updated")
	})
}

func TestPhysicalCardWithNoPIN(t *testing.T) {
	inMemory(t, func(s shop) {
		o := s.paid()
		s.refuses(onramp.ErrRequirementsUnmet, "", s.card(o, cardorder.EncryptedPIN{}))
		s.do(s.with(func(w *wiring) { w.CardOrders.AllowNoPIN = true }).card(o, cardorder.EncryptedPIN{}))
	})
}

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
