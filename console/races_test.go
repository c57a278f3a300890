package console_test

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"testing"

	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/store/memory"
)

func TestAStalePageDoesNothingEvenIfTheStatusIsTheSameAgain(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	id := o.purchase(held).TransactionID
	stale := o.open(compliance, "transaction?id="+id).Click("Approve").Form("Approve").With("note", "checked twice")
	flowtest.Must(o.Transactions.Approve(t.Context(), id, flowtest.Operator()))(t)
	flowtest.Must(o.Transactions.Hold(t.Context(), id, flowtest.Operator()))(t)

	page := stale.Submit().Shows(http.StatusConflict, "This changed after you opened the page: held for review, by ops, on 1 Jan 2026, 12:00.")
	flowtest.Equal(t, "events", o.Happenings(id), "processing underReview reviewApproved underReview")
	page.Shows(http.StatusConflict, "checked twice").Form("Approve").Submit().Shows(ok, "Done.", "checked twice")
}

func TestOnePersonsOtherTabIsToldThatNothingWasDone(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	page := o.open(compliance, "transaction?id="+o.purchase(held).TransactionID)
	reject := page.Click("Reject").Form("Reject")
	page.Click("Approve").Form("Approve").Submit()
	o.Wait(0)
	reject.Submit().Shows(http.StatusConflict, "review approved, by compliance-1")
	page.Click("Reject").Shows(http.StatusConflict, "is not possible now")
}

// The other request lands after the console's own check, and before the service's commit.
func TestTheLoserOfARaceIsToldWhoWon(t *testing.T) {
	t.Parallel()
	for winner, want := range map[string]struct {
		status int
		text   string
	}{
		"operator-1": {ok, "Already done."},
		"operator-2": {http.StatusConflict, "return recorded, by operator-2"},
	} {
		st := &hookedStore{Store: memory.New()}
		o := officeOn(t, st)
		id := o.pay(o.Customer(), "600.00").ID
		form := o.open(operator, "deposit?id="+id).Click("Record the return").Form("Record the return")
		st.beforeCommit = func() { form.From(o.browser(operator, winner)).Submit().Shows(ok, "Done.") }
		form.Submit().Shows(want.status, want.text)
		flowtest.Equal(t, "events", o.Happenings(id), "unapplied returned")
	}
}

func TestAFormWhoseReplyWasLostCanBeSentAgain(t *testing.T) {
	t.Parallel()
	st := &hookedStore{Store: memory.New()}
	o := officeOn(t, st)
	id := o.pay(o.Customer(), "600.00").ID
	form := o.open(operator, "deposit?id="+id).Click("Apply the cash").Form("Apply the cash").With("note", "checked")
	st.afterCommit = errors.New("the connection dropped")
	again := form.Submit().Shows(http.StatusServiceUnavailable, "may or may not have been made", "checked").Lacks("connection dropped")
	again.Form("Apply the cash").Submit().Shows(ok, "Already done.")
	flowtest.Equal(t, "events", o.Happenings(id), "unapplied applied")
}

// hookedStore acts once around the next commit, and can fail the reads of a kind.
type hookedStore struct {
	store.Store
	beforeCommit func()
	afterCommit  error
	brokenKind   string
}

func (s *hookedStore) Commit(ctx context.Context, writes []store.Write) error {
	before, after := s.beforeCommit, s.afterCommit
	s.beforeCommit, s.afterCommit = nil, nil
	if before != nil {
		before()
	}
	return cmp.Or(s.Store.Commit(ctx, writes), after)
}

func (s *hookedStore) List(ctx context.Context, query store.Query) ([]store.Record, error) {
	if query.Kind == s.brokenKind {
		return nil, errors.New("password=hunter2")
	}
	return s.Store.List(ctx, query)
}
