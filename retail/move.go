package retail

import (
	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/write"
)

// move takes a deposit to its next status, with its event and its place in the
// customer's rolling limits.
func (s *Service) move(u *write.Unit, r *record, action Action, reason Reason, audit onramp.Audit) error {
	from, to := r.status(), r.status()
	if err := s.machine.Apply(r.ID, &to, action); err != nil {
		return err
	}
	r.setStatus(to)
	r.Reason, r.UpdatedAt = reason, u.Now
	if to.cashTaken() && !from.cashTaken() {
		r.ReceivedAt, r.Waited = u.Now, r.TransactionID == ""
	}
	if to == StatusReturned {
		r.ReturnedAt = u.Now
	}
	// No move happens to frozen cash, so one rendering serves every reader.
	u.Emit(r, write.Change{Name: onramp.EventName("deposit." + to), Audit: audit, Data: r.view(u.Now).CustomerView()})
	if from == StatusReceived {
		if err := dropReport(u, r.ID); err != nil {
			return err
		}
	}
	return s.recount(u, r)
}

// flag emits a developer-only event, which leaves the status and UpdatedAt alone.
func (r *record) flag(u *write.Unit, name onramp.EventName, audit onramp.Audit) {
	view := r.view(u.Now)
	u.Emit(r, write.Change{Name: name, Audit: audit, Data: view, CustomerData: view.CustomerView()})
}

// lapse ends an authorization. The hold on the resource has run out by itself.
func (s *Service) lapse(u *write.Unit, r *record) error {
	return s.move(u, r, actionLapse, "", onramp.Audit{})
}

func (s *Service) setAside(u *write.Unit, r *record, reason Reason) error {
	return s.move(u, r, actionSetAside, reason, onramp.Audit{})
}
