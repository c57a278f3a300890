package cardorder

import (
	"context"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/write"
)

// tendPending is the worker's part for an unpaid order that has come due.
func (s *Service) tendPending(u *write.Unit, r *record) error {
	switch {
	case r.Status != StatusPendingTransaction:
		return nil
	case r.Hash == "":
		return s.cancel(u, r, ActionCancel, onramp.Audit{})
	}
	w, err := watchOf(u, r)
	if err != nil {
		return err
	}
	if w.Retry.Attempts == 0 { // an earlier release took the confirmation
		w.start(u, u.Now)
	}
	r.Watch = write.Retry{At: u.Now.Add(handOverEvery)}
	u.Put(r)
	return nil
}

// lookUp is the worker's part for a watch that has come due.
func (s *Service) lookUp(ctx context.Context, job *write.Job[*watch]) error {
	return job.Update(ctx, "cardorder.watch", func(u *write.Unit, w *watch) error {
		if !w.open() {
			return nil
		}
		r, err := write.Follow[record](u, w.OrderID)
		if err != nil {
			return err
		}
		awaited := r.awaits(w.Hash)
		var found finding
		if awaited && r.amountDue().IsZero() {
			err = s.acceptFree(u, r)
		}
		if err == nil {
			found, err = s.examine(u, r, w)
		}
		if awaited && r.Status != StatusPendingTransaction {
			r.SettledByWorker = true
		}
		switch {
		case write.Unanswered(err), err == nil && found.frozen:
			write.LogRetry(ctx, s.core, r.ID, err)
			w.AnsweredAt = time.Time{}
			w.again(u)
		case err != nil:
			return err
		case found.notFinal && (r.Hash != w.Hash || !r.paidOnChain()):
			w.wait(u, r)
		default: // which includes an old payment that the node has forgotten
			w.finish(u, r, found.more)
		}
		return nil
	})
}

// wait counts an answer of "not final", and gives up after a day of them.
func (w *watch) wait(u *write.Unit, r *record) {
	if !w.AnsweredAt.IsZero() {
		w.Waited += max(u.Now.Sub(w.AnsweredAt), 0)
	}
	if w.AnsweredAt = u.Now; w.Waited < longestWatch {
		w.again(u)
		return
	}
	w.finish(u, r, false)
	r.emit(u, onramp.EventCardOrderWatchEnded, onramp.Audit{Note: "transaction " + w.Hash + " was not final after a day"})
}
