package audit

import (
	"maps"
	"slices"
	"strings"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/suites/simulation/world"
)

// move is the statuses that an event may follow, and those that it may lead to.
// "new" is a resource's first event, and an empty to leaves the status as it is.
type move struct{ from, to string }

// moves is written apart from the library's own tables, so as to check them.
func moves() map[onramp.EventName]move {
	const (
		pulled, held = "processing.fundsPulled", "processing.underReview"
		active       = "CREATED UPDATED"
		noCash       = "new authorized declined lapsed"
	)
	return map[onramp.EventName]move{
		onramp.EventCashInCreated:   {"new", "pending"},
		onramp.EventCashInRefreshed: {"pending", ""},
		onramp.EventCashInCompleted: {"pending", "completed"},
		onramp.EventCashInExpired:   {"pending", "expired"},

		onramp.EventTransactionProcessing:      {"new", pulled},
		onramp.EventTransactionUnderReview:     {pulled, held},
		onramp.EventTransactionReviewApproved:  {held, pulled},
		onramp.EventTransactionDelayed:         {pulled, ""},
		onramp.EventTransactionCompleted:       {pulled + " " + held + " failed.refundPending failed.refundCompleted", "completed"},
		onramp.EventTransactionReassigned:      {pulled + " " + held, ""},
		onramp.EventTransactionRetried:         {pulled, ""},
		onramp.EventTransactionFrozen:          {held + " failed.refundPending", ""},
		onramp.EventTransactionUnfrozen:        {held + " failed.refundPending", ""},
		onramp.EventTransactionContradicted:    {pulled + " " + held + " completed failed.refundPending failed.refundCompleted", ""},
		onramp.EventTransactionFailed:          {pulled + " " + held, "failed.refundPending"},
		onramp.EventTransactionRefundCompleted: {"failed.refundPending", "failed.refundCompleted"},

		onramp.EventTransactionContradictionResolved: {"completed", ""},

		onramp.EventOrderTemplateCreated:      {"new", "CREATED"},
		onramp.EventOrderTemplateUpdated:      {active, "UPDATED"},
		onramp.EventOrderTemplateConsumed:     {active, "CONSUMED"},
		onramp.EventOrderTemplateDelayed:      {"CONSUMED", ""},
		onramp.EventOrderTemplateContradicted: {"COMPLETED REJECTED", ""},
		onramp.EventOrderTemplateCompleted:    {"CONSUMED", "COMPLETED"},
		onramp.EventOrderTemplateRejected:     {"CONSUMED", "REJECTED"},
		onramp.EventOrderTemplateExpired:      {active, "EXPIRED"},
		onramp.EventOrderTemplateDeleted:      {active, "DELETED"},

		onramp.EventDepositAuthorized:   {"new", "authorized"},
		onramp.EventDepositDeclined:     {"new", "declined"},
		onramp.EventDepositLapsed:       {"authorized", "lapsed"},
		onramp.EventDepositVoided:       {noCash, "voided"},
		onramp.EventDepositApplied:      {noCash + " received unapplied", "applied"},
		onramp.EventDepositUnapplied:    {noCash + " received voided applied", "unapplied"},
		onramp.EventDepositReturned:     {"unapplied", "returned"},
		onramp.EventDepositVoidRefused:  {"received applied unapplied returned", ""},
		onramp.EventDepositReceived:     {noCash, "received"},
		onramp.EventDepositReversed:     {"applied unapplied returned", ""},
		onramp.EventDepositReinstated:   {"applied unapplied returned", ""},
		onramp.EventDepositVoidResolved: {"applied", ""},
		onramp.EventDepositFrozen:       {"unapplied", ""},
		onramp.EventDepositUnfrozen:     {"unapplied", ""},
	}
}

// histories: each resource's events count up from one, take a legal path, and
// end where the resource is.
func histories(r *review) {
	legal := moves()
	maps.Copy(legal, cardMoves(r.rules))
	once := []onramp.EventName{onramp.EventOrderTemplateDelayed, onramp.EventDepositVoidRefused}
	for id, stored := range r.status {
		status, seen := "new", map[onramp.EventName]bool{}
		for i, event := range r.history[id] {
			m := legal[event.Name]
			if m.to == "" {
				m.to = status
			}
			if event.Version != int64(i+1) || !slices.Contains(strings.Fields(m.from), status) || !slices.Contains(strings.Fields(m.to), event.Status) {
				r.breach("event %d of %s, which was %s, is %s to %s with version %d", i+1, id, status, event.Name, event.Status, event.Version)
			}
			if seen[event.Name] && slices.Contains(once, event.Name) {
				r.breach("%s has %s twice", id, event.Name)
			}
			status, seen[event.Name] = event.Status, true
		}
		if status != stored {
			r.breach("%s is %s, but its history ends at %s", id, stored, status)
		}
	}
	for id := range r.history {
		if kind, _ := kernel.ResourceKind(id); kind.Owned && r.status[id] == "" {
			r.breach("%s has a history, but is in no list", id)
		}
	}
}

// subscribers: each gets every event that it asked for, and no other.
func subscribers(r *review) {
	owed, prefixes := map[world.Hearing]bool{}, r.rules.Subscribers()
	for _, event := range r.Events {
		for name, prefix := range prefixes {
			if !strings.HasPrefix(string(event.Name), prefix) {
				continue
			}
			hearing := world.Hearing{Subscriber: name, EventID: event.ID}
			if owed[hearing] = true; r.settled && !r.books.Heard[hearing] {
				r.breach("%s never got %s %s", name, event.Name, event.ID)
			}
		}
	}
	for hearing := range r.books.Heard {
		if !owed[hearing] {
			r.breach("%s got %s, which is not one of its events", hearing.Subscriber, hearing.EventID)
		}
	}
}
