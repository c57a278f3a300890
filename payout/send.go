package payout

import (
	"slices"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/delivery"
	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/write"
)

// maxQueued bounds the payouts that wait for one payee.
const maxQueued = 100

// deriveKey gives a key of the same length as a purchase's. Deliverers remember keys
// for good, so the parts of a reason must never change.
func deriveKey(reason Reason, parts ...string) string {
	return ids.Prefix("out_").Derive(append([]string{string(reason)}, parts...)...)
}

// keyClaim keeps a key to one payout for good, so that no transfer is booked twice.
type keyClaim struct {
	Key      string `json:"key"`
	PayoutID string `json:"payout"`
}

func (c *keyClaim) Place() kernel.Place { return kernel.Place{Kind: kernel.KindPayoutKey, ID: c.Key} }

// payeeQueue lists a payee's unfinished payouts, oldest first. Only the first is in flight.
type payeeQueue struct {
	Payee   string   `json:"payee"`
	Payouts []string `json:"payouts"`
}

func (q *payeeQueue) Place() kernel.Place {
	return kernel.Place{Kind: kernel.KindPayeeQueue, ID: q.Payee}
}

func findQueue(u *write.Unit, payee string) (*payeeQueue, error) {
	q, err := write.Find[payeeQueue](u, canonical(payee))
	if q == nil {
		q = &payeeQueue{Payee: canonical(payee)}
	}
	return q, err
}

func checkRoom(u *write.Unit, payee string) error {
	q, err := findQueue(u, payee)
	if err == nil && len(q.Payouts) >= maxQueued {
		return check.Refuse(onramp.ErrLimitExceeded, "payee", "has too many unfinished payouts")
	}
	return err
}

// add stores a new payout under a key that is free, and sends it when its turn comes.
func (s *Service) add(u *write.Unit, r *record, key string, audit onramp.Audit) error {
	q, err := findQueue(u, r.Payee)
	if err != nil {
		return err
	}
	r.ID, r.State = u.NewID(ids.Payout), delivery.State{Key: key, CreatedAt: u.Now, NeedsScreener: s.sender.Screens}
	if err := s.machine.Apply(r.ID, &r.Stage, actionQueue); err != nil {
		return err
	}
	if q.Payouts = append(q.Payouts, r.ID); len(q.Payouts) == 1 {
		err = s.send(u, r)
	}
	u.Put(q)
	u.Put(&keyClaim{key, r.ID})
	r.emit(u, onramp.EventPayoutProcessing, audit)
	return err
}

func (s *Service) send(u *write.Unit, r *record) error {
	s.sender.Proceed(u, r)
	return s.machine.Apply(r.ID, &r.Stage, actionSend)
}

// leaveQueue lets the payee's next payout go.
func (s *Service) leaveQueue(u *write.Unit, r *record) error {
	q, err := findQueue(u, r.Payee)
	i := slices.Index(q.Payouts, r.ID)
	if i < 0 {
		return err
	}
	if q.Payouts = slices.Delete(q.Payouts, i, i+1); len(q.Payouts) == 0 {
		u.Delete(q)
		return nil
	}
	if u.Put(q); i > 0 {
		return nil
	}
	next, err := write.Follow[record](u, q.Payouts[0])
	if err != nil {
		return err
	}
	return s.send(u, next)
}

// conclude records a final answer, whichever call brought it.
func (s *Service) conclude(u *write.Unit, r *record, answer delivery.Answer) error {
	contradicts := r.Contradicts(answer) || r.Stage == failed && answer.Outcome == delivery.Delivered
	r.Record(answer, r.Instruction())
	u.Put(r)
	if (contradicts || r.sent().Asset != r.Destination.Asset) && !r.Contradicted {
		r.Contradicted, r.Unseen = true, true
		r.emit(u, onramp.EventPayoutContradicted, onramp.Audit{})
	}
	switch {
	case r.Delivered && r.Stage != completed:
		return s.end(u, r, actionDeliver, onramp.Audit{})
	case r.Sending():
		r.FailureCode, r.FailureMessage, r.Unseen = answer.Code, answer.Message, true
		return s.end(u, r, actionFail, onramp.Audit{})
	}
	return nil // under review, what comes next is still the reviewer's to decide
}

// end completes or fails a payout, and settles what it was owed for.
func (s *Service) end(u *write.Unit, r *record, action Action, audit onramp.Audit) (err error) {
	if err := s.machine.Apply(r.ID, &r.Stage, action); err != nil {
		return err
	}
	r.End()
	r.EndedAt = u.Now
	switch r.Reason {
	case ReasonFees:
		err = s.settleFees(u, r)
	case ReasonCardReturn:
		err = s.settleCardReturn(u, r)
	case ReasonTreasury: // it was owed to nobody
	}
	if err != nil {
		return err
	}
	event := onramp.EventPayoutFailed
	if r.Stage == completed {
		event = onramp.EventPayoutCompleted
	}
	r.emit(u, event, audit)
	return s.leaveQueue(u, r)
}
