package cardorder

import (
	"cmp"
	"time"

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
	// handOverEvery is how often the worker puts off [record.Watch].
	handOverEvery = 10 * time.Minute
)

// watch has the worker find out what a hash paid, whatever becomes of the order
// that the hash was attached to. A watch that has ended stays, as proof of that.
type watch struct {
	Hash    string `json:"hash"`
	OrderID string `json:"orderId"`
	// Retry is zero once the watch has ended.
	Retry write.Retry `json:"retry,omitzero"`
	// Waited sums the time between answers of "not final" that followed each
	// other, so an outage adds nothing. AnsweredAt is zero after a failed call.
	Waited     time.Duration `json:"waited,omitempty"`
	AnsweredAt time.Time     `json:"answeredAt,omitzero"`
	// Inherited means that an earlier release had the hash on an order, and so
	// that the host may have refunded its money by hand.
	Inherited bool `json:"inherited,omitempty"`

	fresh bool // not stored yet
}

func (w *watch) Place() kernel.Place {
	return kernel.Place{Kind: kernel.KindWatch, ID: ids.Hash(w.Hash, w.OrderID), Due: w.Retry.At}
}

func (w *watch) open() bool { return !w.Retry.At.IsZero() }

// watchOf returns the watch on an order's hash. If an earlier release attached
// the hash there is none, and it returns a fresh one that has not started.
func watchOf(u *write.Unit, r *record) (*watch, error) {
	fresh := &watch{Hash: r.Hash, OrderID: r.ID, Inherited: r.Status == StatusCancelled, fresh: true}
	w, err := write.Find[watch](u, fresh.Place().ID)
	return cmp.Or(w, fresh), err
}

// keepWatching sees that an order's hash is looked up, before the order lets it go.
func keepWatching(u *write.Unit, r *record) error {
	if r.Hash == "" {
		return nil
	}
	w, err := watchOf(u, r)
	if err == nil && w.fresh {
		w.start(u, u.Now)
	}
	return err
}

// hurryWatch is [watch.hurry] for an order that may have moved on.
func hurryWatch(u *write.Unit, r *record) error {
	if r.Hash == "" || !r.awaits(r.Hash) {
		return nil
	}
	w, err := watchOf(u, r)
	if err == nil {
		w.hurry(u, r)
	}
	return err
}

func (w *watch) start(u *write.Unit, at time.Time) {
	w.Retry, w.Waited, w.AnsweredAt, w.fresh = write.Retry{At: at}, 0, time.Time{}, false
	u.Put(w)
}

// hurry has the worker ask within seconds, for a customer who is waiting.
func (w *watch) hurry(u *write.Unit, r *record) {
	if !w.open() || w.Retry.At.After(u.Now.Add(soon)) {
		w.Retry, w.fresh = write.Retry{}, false
		w.again(u)
	}
	if r.Watch.At.IsZero() {
		r.Watch.At = u.Now.Add(soon)
		u.Put(r)
	}
}

func (w *watch) again(u *write.Unit) {
	w.Retry.Schedule(w.OrderID+w.Hash, u.Now, u.Now)
	u.Put(w)
}

// finish ends the watch, unless the transaction has more senders to record.
func (w *watch) finish(u *write.Unit, r *record, more bool) {
	switch {
	case more:
		w.start(u, u.Now)
	case w.open() || w.fresh:
		w.start(u, time.Time{})
		u.Pin(r) // the watch ends on what it made of this order
	}
	if r.Hash == w.Hash && !r.Watch.At.IsZero() {
		r.Watch = write.Retry{}
		u.Put(r)
	}
}
