package delivery

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/backoffice"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/store"
)

// failingAfter is how old a step must be for a provider's error to reach the backlog.
const failingAfter = time.Minute

// Settings are what the host has chosen for every delivery of this process.
type Settings struct {
	Deliverers Deliverers
	// Screens says that there is a screener.
	Screens          bool
	ScreenAgainAfter time.Duration
	DelayedAfter     time.Duration
}

// Record is a purchase or a payout.
type Record interface {
	write.Row
	Delivery() *State
	// Sending reports whether it is on its way: neither held nor ended.
	Sending() bool
	// Asset returns what it sends, and on which chain.
	Asset() (asset, network string)
	Instruction() Instruction
}

// Flow is what purchases and payouts each do in their own way.
type Flow[P Record] struct {
	// Status is the stored status of a record that is due at a deliverer.
	Status string
	// NeedsSent keeps a delivery open until the deliverer states what it sent.
	NeedsSent bool
	// Lacks is optional, and picks out the records that this process cannot finish.
	Lacks func(P) bool
	// Screen returns the first objection that no operator has approved, and changes
	// nothing. KYC asks it to check the customer too.
	Screen func(u *write.Unit, row P, kyc bool) (Review, error)
	// Hold puts a record that is on its way under review.
	Hold func(*write.Unit, P, Review) error
	// Conclude takes a final answer, whatever state the record is in by now.
	Conclude func(*write.Unit, P, Answer) error
	// Delayed reports a step that has taken too long.
	Delayed func(*write.Unit, P)
}

// Sender takes records of one type through screening and delivery.
type Sender[P Record] struct {
	Settings
	core *kernel.Core
	flow Flow[P]
	find func(u *write.Unit, id string) (row P, found bool, err error)
	kind string
}

// NewSender adds the two lanes for records of type T to the core's worker.
func NewSender[T any, P interface {
	*T
	Record
}](core *kernel.Core, settings Settings, flow Flow[P]) *Sender[P] {
	s := &Sender[P]{Settings: settings, core: core, flow: flow, kind: P(new(T)).Place().Kind}
	s.find = func(u *write.Unit, id string) (P, bool, error) {
		row, err := write.Find[T, P](u, id)
		return row, row != nil, err
	}
	screenings := []string{statusScreeningKYC}
	if s.Screens {
		screenings = append(screenings, statusScreening)
	}
	write.Work[T](core, kernel.Lane{Leased: true, Statuses: screenings}, s.screen)
	write.Work[T](core, kernel.Lane{Leased: true, Statuses: []string{flow.Status}, Paused: s.Paused, Declines: s.declines(write.Declining[T](s.lacks))}, s.work)
	write.QueueByMark(core, onramp.QueueFailingProviders)
	backoffice.OnResume(core, onramp.PauseDeliveries, func(ctx context.Context) { s.wakeAll(ctx, write.Scan[T, P]) })
	kernel.Register[waker](core, s)
	return s
}

// Paused reports whether deliveries are paused, or the pauses cannot be read.
func (s *Sender[P]) Paused(ctx context.Context) bool {
	paused, err := backoffice.Paused(ctx, s.core, onramp.PauseDeliveries)
	return paused || err != nil
}

// deliverer returns the one that this process would call for a record, or nil.
func (s *Sender[P]) deliverer(row P) *Deliverer {
	if name := row.Delivery().Deliverer; name != "" {
		return s.Deliverers.Named(name)
	}
	return s.Deliverers.For(row.Asset())
}

func (s *Sender[P]) lacks(row P) bool {
	return s.deliverer(row) == nil && !row.Delivery().answered() || s.flow.Lacks != nil && s.flow.Lacks(row)
}

// declines spares the usual record, which names one of this process's deliverers,
// from being decoded. One that only seems to is caught again in work.
func (s *Sender[P]) declines(lacks func(store.Record) bool) func(store.Record) bool {
	if s.flow.Lacks != nil {
		return lacks
	}
	var own [][]byte
	for _, d := range s.Deliverers {
		name, _ := json.Marshal(d.Name) // of a string, so it cannot fail
		own = append(own, append([]byte(`"deliverer":`), name...))
	}
	return func(record store.Record) bool {
		for _, field := range own {
			if bytes.Contains(record.Data, field) {
				return false
			}
		}
		return lacks(record)
	}
}

// Start sets a new record on its way.
func (s *Sender[P]) Start(u *write.Unit, row P) {
	if s.Proceed(u, row); s.core.Running() { // this process's worker is next, and that saves it a commit
		s.assign(u, row)
	}
}

// Proceed makes a record due now: for screening if it needs that, and otherwise for delivery.
// It never skips a screening that is pending.
func (s *Sender[P]) Proceed(u *write.Unit, row P) {
	state := row.Delivery()
	unscreened := state.ClearedAt.IsZero() && state.ScreenedAt.IsZero() && (state.NeedsScreener || state.CheckCustomer || s.Screens)
	if state.Screening = state.Screening || unscreened || s.stale(state, u.Now); state.Screening {
		state.NeedsScreener = state.NeedsScreener || s.Screens
	}
	state.Retry.At = u.Now
	u.Put(row)
}

// stale reports whether the latest checks are too old to deliver on, or were dated by
// a clock that ran ahead. Before any screening, the checks are those of the record's creation.
func (s *Sender[P]) stale(state *State, now time.Time) bool {
	return !state.Accepted && now.Sub(cmp.Or(state.ScreenedAt, state.CreatedAt)).Abs() > s.ScreenAgainAfter
}

// assign clears a record that needs no screening, and commits the intent to ask this
// process's deliverer. Only a worker may, since another process may have a stand-in.
// A paused delivery stays free to go to whichever deliverer there is after the pause.
func (s *Sender[P]) assign(u *write.Unit, row P) {
	state := row.Delivery()
	if state.Screening {
		return
	}
	if state.ClearedAt.IsZero() {
		state.resetAttempts() // the delivery's attempts and delay are counted afresh
		state.ClearedAt, state.Retry.At = u.Now, u.Now
	}
	if d := s.deliverer(row); state.Deliverer == "" && d != nil && len(s.Deliverers.Retired(row.Asset())) == 0 && !s.Paused(u.Context()) {
		state.Asked, state.Deliverer = true, d.Name
	}
}

// attempt is the start of one call to the screener or a deliverer.
type attempt struct {
	began time.Time
	wakes int
}

func (s *Sender[P]) screen(ctx context.Context, job *write.Job[P]) error {
	state := job.Row.Delivery()
	try, screens := attempt{s.core.Now(), state.Wakes}, s.Screens
	kyc := state.CheckCustomer || !state.ClearedAt.IsZero() || s.stale(state, try.began)
	objection, unanswered := write.Read(ctx, s.core, func(u *write.Unit) (Review, error) { return s.flow.Screen(u, job.Row, kyc) })
	write.LogRetry(ctx, s.core, job.Row.Place().ID, unanswered)

	return job.Commit(ctx, s.kind+".screen", func(u *write.Unit, row P) error {
		state, objects := row.Delivery(), objection != Review{}
		switch {
		case !row.Sending(), !state.Screening, state.NeedsScreener && !screens, objects && state.Approves(objection):
			return nil // it has moved on, and that commit scheduled its next step
		case unanswered != nil:
			s.askAgain(u, row, try, unanswered)
			return nil //nolint:nilerr // the retry is scheduled
		case !objects, objection.Cause == ByScreener: // any other ends a screening before the screener is asked
			state.ScreenedAt = try.began
		}
		if objects {
			return s.flow.Hold(u, row, objection)
		}
		state.Screening = false
		s.Proceed(u, row)
		s.assign(u, row)
		return nil
	})
}

// work takes a record one step on. It never waits for the screener.
func (s *Sender[P]) work(ctx context.Context, job *write.Job[P]) error {
	switch state := job.Row.Delivery(); {
	case s.lacks(job.Row):
		return nil
	case s.deliverer(job.Row) == nil: // it is gone, but gave its answer during a review
		return job.Update(ctx, s.kind+".deliver", func(u *write.Unit, row P) error {
			if !row.Sending() {
				return nil
			}
			return s.flow.Conclude(u, row, row.Delivery().answer())
		})
	case state.Deliverer == "" || s.stale(state, s.core.Now()):
		return s.prepare(ctx, job)
	}
	return s.deliver(ctx, job)
}

// prepare sends a record to be screened, or records its deliverer. That is a retired
// one if it knows the key, as it may after a restore.
func (s *Sender[P]) prepare(ctx context.Context, job *write.Job[P]) error {
	return job.Update(ctx, s.kind+".clear", func(u *write.Unit, row P) error {
		state := row.Delivery()
		if !row.Sending() || state.Screening || state.Deliverer != "" && !s.stale(state, u.Now) {
			return nil
		}
		s.Proceed(u, row)
		if s.assign(u, row); state.Screening || state.Deliverer != "" || s.Paused(ctx) {
			return nil
		}
		chosen := s.deliverer(row)
		for _, d := range s.Deliverers.Retired(row.Asset()) {
			switch answer, err := d.find(u, state.Key); {
			case err != nil:
				s.askAgain(u, row, attempt{u.Now, state.Wakes}, err)
				return nil
			case answer.Outcome != Unknown:
				chosen = d
			}
		}
		state.Asked, state.Deliverer = true, chosen.Name
		return nil
	})
}

func (s *Sender[P]) deliver(ctx context.Context, job *write.Job[P]) error {
	d, instruction := s.deliverer(job.Row), job.Row.Instruction()
	try := attempt{s.core.Now(), job.Row.Delivery().Wakes}
	answer, err := write.CallOne(ctx, s.core, "Deliverer.Deliver", d.Name, func(ctx context.Context) (Answer, error) { return d.Deliver(ctx, instruction) })
	if s.unstated(answer) {
		answer, err = Answer{Outcome: Pending, Reference: answer.Reference}, errUnstated
	}
	write.LogRetry(ctx, s.core, job.Row.Place().ID, err)

	return job.Commit(ctx, s.kind+".deliver", func(u *write.Unit, row P) error {
		state := row.Delivery()
		switch {
		case state.Deliverer != d.Name && answer.Outcome != Delivered: // reassigned meanwhile
			return nil
		case answer.Final():
			return s.flow.Conclude(u, row, answer)
		case !row.Sending(): // held or ended meanwhile
			return nil
		case answer.Outcome == NeedsReview:
			state.Accepted = false
			return s.flow.Hold(u, row, Review{ByDeliverer, answer.Message})
		case answer.Outcome == Pending:
			state.Accepted = state.Accepted || state.Wakes == try.wakes // else a Reopen may be newer than this answer
			state.Reference, state.EstimatedArrival = cmp.Or(answer.Reference, state.Reference), cmp.Or(answer.Arrival, state.EstimatedArrival)
		}
		s.askAgain(u, row, try, err)
		return nil
	})
}

const errUnstated = onramp.SafeError("the deliverer answered Delivered without DeliveryResult.Sent, which a payout needs")

func (s *Sender[P]) unstated(answer Answer) bool {
	return s.flow.NeedsSent && answer.Outcome == Delivered && answer.Sent == nil
}

// askAgain schedules the attempt after one that finished nothing. Err is nil if
// the deliverer answered Pending.
func (s *Sender[P]) askAgain(u *write.Unit, row P, try attempt, err error) {
	state := row.Delivery()
	state.Retry.Schedule(row.Place().ID, try.began, u.Now)
	late := state.Retry.Outlasts(s.DelayedAfter, u.Now)
	if state.Wakes != try.wakes { // the answer may be older than the news that woke it
		state.Retry.At = u.Now
	}
	state.LastError, state.Failing = write.Describe(err), err != nil && u.Now.Sub(cmp.Or(state.ClearedAt, state.CreatedAt)).Abs() >= failingAfter
	if late && !state.Delayed {
		state.Delayed = true
		s.flow.Delayed(u, row)
	}
	u.Put(row)
}
