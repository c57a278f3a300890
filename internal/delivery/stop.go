package delivery

import (
	"cmp"
	"errors"
	"strconv"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/write"
)

// holders returns the deliverers that could send under a record's key.
func (s *Sender[P]) holders(state *State) (Deliverers, error) {
	switch d := s.Deliverers.Named(state.Deliverer); {
	case state.Deliverer == "":
		return s.Deliverers, nil
	case d != nil:
		return Deliverers{d}, nil
	case !state.InDoubt():
		return nil, nil
	}
	return nil, check.Refuse(onramp.ErrOutcomeUnknown, "", "the deliverer "+strconv.Quote(state.Deliverer)+" was asked for the crypto, and this process does not have it")
}

// CheckStoppable refuses, without asking anyone, a delivery that Stop could not stop.
func (s *Sender[P]) CheckStoppable(row P) error {
	state := row.Delivery()
	holders, err := s.holders(state)
	if err == nil && state.InDoubt() && !holders.CanCancel() {
		return check.Refuse(onramp.ErrOutcomeUnknown, "", "the crypto may have been sent, and the deliverer cannot cancel a delivery")
	}
	return err
}

// CanRetireKey reports whether RetireKey leaves no deliverer that would still send.
func (s *Sender[P]) CanRetireKey(row P) bool {
	holders, _ := s.holders(row.Delivery())
	return row.Delivery().Refused || holders.CanCancel()
}

// Stop returns nil once it is certain that no crypto was or will be sent for a record
// that no worker takes up. It cancels only a key that a deliverer may have seen.
// It is for a command: some of its refusals commit what it has learned.
func (s *Sender[P]) Stop(u *write.Unit, row P) error { return s.stop(u, row, row.Delivery().InDoubt()) }

// RetireKey is Stop that also cancels a key which nobody was asked for. It comes
// before the money goes another way, since a restore could bring the record back.
func (s *Sender[P]) RetireKey(u *write.Unit, row P) error {
	return s.stop(u, row, !row.Delivery().Refused)
}

func (s *Sender[P]) stop(u *write.Unit, row P, cancel bool) error {
	state := row.Delivery()
	if state.Delivered {
		return s.obey(u, row, state.answer())
	}
	holders, err := s.holders(state)
	if err != nil {
		return err
	}
	// The record may be from a backup. Only a look-up tells an earlier cancel from this one.
	answer, err := holders.Find(u, state.Key)
	if err != nil && cancel {
		return Unconfirmed(err)
	} else if err != nil {
		return err
	}
	if answer.Outcome == Unknown && cancel || answer.Outcome != Unknown && !answer.Final() || answer.Outcome == Failed && cancel && len(holders) > 1 {
		state.CancelledElsewhere = state.CancelledElsewhere || answer.Cancelled && !state.CancelAsked
		state.CancelAsked = true
		u.Put(row)
		if answer, err = holders.Cancel(u, state.Key); errors.Is(err, onramp.ErrInvalidArgument) {
			return err
		} else if err != nil {
			return write.RefuseAfterCommit(err)
		}
	}
	return s.obey(u, row, answer)
}

// obey records a final answer, and refuses the command unless that rules out a delivery.
func (s *Sender[P]) obey(u *write.Unit, row P, answer Answer) error {
	if answer.Final() && !s.unstated(answer) {
		if err := s.flow.Conclude(u, row, answer); err != nil {
			return err
		}
	}
	return write.RefuseAfterCommit(answer.CheckUnsent())
}

// Reassignable reports whether a record is with another deliverer than a new one would get.
func (s *Sender[P]) Reassignable(row P) bool {
	state, next := row.Delivery(), s.Deliverers.For(row.Asset())
	return state.InDoubt() && state.Deliverer != "" && next != nil && next.Name != state.Deliverer
}

// Reassign gives a Reassignable record to this process's deliverer. If the process
// still has the one that was asked, the key is cancelled there first.
func (s *Sender[P]) Reassign(u *write.Unit, row P, audit onramp.Audit) error {
	state := row.Delivery()
	if err := check.Override(audit, "the deliverer "+strconv.Quote(state.Deliverer)+" was asked for the crypto, and may send it too"); err != nil {
		return err
	}
	if old := s.Deliverers.Named(state.Deliverer); old != nil {
		answer, err := Deliverers{old}.Cancel(u, state.Key)
		if answer.Outcome == Delivered {
			return s.obey(u, row, answer)
		} else if err := cmp.Or(err, answer.CheckUnsent()); err != nil {
			return err
		}
	}
	state.Deliverer, state.Accepted, state.Reference = s.Deliverers.For(row.Asset()).Name, false, ""
	state.resetAttempts()
	if u.Put(row); row.Sending() {
		s.Wake(u, row)
	}
	return nil
}
