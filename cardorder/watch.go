package cardorder

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/write"
)

const (
	// confirmGrace is how long a customer has to confirm a payment before the
	// worker looks at it.
	confirmGrace = 15 * time.Minute
	// longestWatch is how long the chain may say that a transaction is not final.
	longestWatch = 24 * time.Hour
	// soon is the longest wait after a confirmation that had no result.
	soon = 5 * time.Second
	// maxWatches bounds the hashes of one customer that are asked about again and again.
	maxWatches = 10
)

// watch has the worker find out what a hash paid, whatever becomes of the order
// that the hash was attached to.
type watch struct {
	Hash    string `json:"hash"`
	OrderID string `json:"orderId"`
	// Retry is zero once the watch has ended.
	Retry write.Retry `json:"retry,omitzero"`
	// Waited sums the time between answers of "not final" that followed each
	// other, so an outage adds nothing. AnsweredAt is zero after a failed call.
	Waited     time.Duration `json:"waited,omitempty"`
	AnsweredAt time.Time     `json:"answeredAt,omitzero"`
	// Displaced means that the watch has lost its place in the customer's
	// [watchList], and ends with the chain's next answer.
	Displaced bool `json:"displaced,omitempty"`
	// Inherited is passed on to the hash's payment: see [paymentRecord].
	Inherited bool `json:"inherited,omitempty"`
}

func (w *watch) Place() kernel.Place {
	return kernel.Place{Kind: kernel.KindWatch, ID: ids.Hash(w.Hash, w.OrderID), Due: w.Retry.At}
}

func (w *watch) open() bool { return !w.Retry.At.IsZero() }

// watchOf returns the watch on an order's hash, which is not open if there is none.
func watchOf(u *write.Unit, r *orderRecord) (*watch, error) {
	none := &watch{Hash: r.Hash, OrderID: r.ID}
	if r.Hash == "" {
		return none, nil
	}
	w, err := write.Find[watch](u, none.Place().ID)
	return cmp.Or(w, none), err
}

// watchAttached starts the watch on a hash that has just replaced another, or none.
func watchAttached(u *write.Unit, r *orderRecord, replaced *watch) error {
	w, err := watchOf(u, r)
	if err != nil {
		return err
	}
	if w.restart(u, u.Now.Add(confirmGrace)); replaced.Retry.Attempts > 0 { // the customer is already waiting
		w.retry(u)
	}
	return w.enlist(u, r)
}

// hurryWatch is [watch.hurry] for an order that may have moved on.
func hurryWatch(u *write.Unit, r *orderRecord) error {
	if r.Hash == "" || !r.awaits(r.Hash) {
		return nil
	}
	w, err := watchOf(u, r)
	if err != nil {
		return err
	}
	return w.hurry(u, r)
}

// hurry has the worker ask within seconds, for a customer who is waiting.
func (w *watch) hurry(u *write.Unit, r *orderRecord) error {
	unlisted := !w.open() || w.Displaced
	if unlisted || w.Retry.At.After(u.Now.Add(soon)) {
		w.Retry, w.Displaced = write.Retry{}, false
		w.retry(u)
	}
	if unlisted {
		return w.enlist(u, r)
	}
	return nil
}

// restart forgets how long the watch has waited. The zero time ends it.
func (w *watch) restart(u *write.Unit, at time.Time) {
	w.Retry, w.Waited, w.AnsweredAt, w.Displaced = write.Retry{At: at}, 0, time.Time{}, false
	u.Put(w)
}

func (w *watch) retry(u *write.Unit) {
	w.Retry.Schedule(w.OrderID+w.Hash, u.Now, u.Now)
	u.Put(w)
}

// finish ends the watch, unless the transaction has more senders to record.
func (w *watch) finish(u *write.Unit, r *orderRecord, moreSenders bool) {
	switch {
	case moreSenders:
		w.restart(u, u.Now)
	case w.open():
		w.restart(u, time.Time{})
		u.Pin(r) // the watch ends on what it made of this order
	}
}

// followWatch is the worker's part for a watch that has come due.
func (s *Service) followWatch(ctx context.Context, job *write.Job[*watch]) error {
	return job.Update(ctx, "cardorder.watch", func(u *write.Unit, w *watch) error {
		if !w.open() {
			return nil
		}
		r, err := write.Follow[orderRecord](u, w.OrderID)
		if err != nil {
			return err
		}
		awaited := r.awaits(w.Hash)
		var found lookUpResult
		if awaited && r.amountDue().IsZero() {
			err = s.acceptFree(u, r)
		}
		if err == nil {
			found, err = s.lookUp(u, r, w)
		}
		if awaited && r.Status != StatusPendingTransaction {
			r.SettledByWorker = true
		}
		switch {
		case write.Unanswered(err), err == nil && found.frozen:
			write.LogRetry(ctx, s.core, r.ID, err)
			w.AnsweredAt = time.Time{}
			w.retry(u)
		case err != nil:
			return err
		case found.notFinal && (r.Hash != w.Hash || !r.paidOnChain()):
			w.countNotFinal(u, r)
		default: // which includes an old payment that the node has forgotten
			w.finish(u, r, found.moreSenders)
		}
		return nil
	})
}

// countNotFinal counts an answer of "not final", and gives up after a day of them.
func (w *watch) countNotFinal(u *write.Unit, r *orderRecord) {
	if !w.AnsweredAt.IsZero() {
		w.Waited += max(u.Now.Sub(w.AnsweredAt), 0)
	}
	w.AnsweredAt = u.Now
	note := "transaction " + w.Hash + " was not final after a day"
	if w.Displaced {
		note = fmt.Sprintf("transaction %s was not final, and %d other hashes of the customer are watched", w.Hash, maxWatches)
	} else if w.Waited < longestWatch {
		w.retry(u)
		return
	}
	w.finish(u, r, false)
	r.emit(u, onramp.EventCardOrderWatchEnded, onramp.Audit{Note: note})
}

// watchList guards [maxWatches]. It holds a customer's latest watches, oldest first.
type watchList struct {
	ID      string   `json:"id"`
	Watches []string `json:"watches"`
}

func (l *watchList) Place() kernel.Place { return kernel.Place{Kind: kernel.KindWatchList, ID: l.ID} }

// enlist gives a watch a place in the list of its order's customer. No attachment
// is refused, since its money may have been sent: another watch makes room.
func (w *watch) enlist(u *write.Unit, r *orderRecord) error {
	list, err := write.FindRare[watchList](u, ids.Hash(r.CustomerID))
	if err != nil {
		return err
	}
	list = cmp.Or(list, &watchList{ID: ids.Hash(r.CustomerID)})
	list.Watches = slices.DeleteFunc(list.Watches, func(id string) bool { return id == w.Place().ID })
	if len(list.Watches) >= maxWatches {
		err = list.makeRoom(u)
	}
	list.Watches = append(list.Watches, w.Place().ID)
	u.Put(list)
	return err
}

// makeRoom drops the watches that have ended. If none has, it displaces the oldest
// whose hash no order awaits, or else the oldest.
func (l *watchList) makeRoom(u *write.Unit) error {
	var open, unawaited []*watch
	for _, id := range l.Watches {
		w, err := write.Follow[watch](u, id)
		if err != nil {
			return err
		}
		if !w.open() {
			continue
		}
		r, err := write.Follow[orderRecord](u, w.OrderID)
		if err != nil {
			return err
		}
		if open = append(open, w); !r.awaits(w.Hash) {
			unawaited = append(unawaited, w)
		}
	}
	if len(open) >= maxWatches {
		displaced := slices.Concat(unawaited, open)[0]
		displaced.Displaced = true
		u.Put(displaced)
	}
	l.Watches = nil
	for _, w := range open {
		if !w.Displaced {
			l.Watches = append(l.Watches, w.Place().ID)
		}
	}
	return nil
}
