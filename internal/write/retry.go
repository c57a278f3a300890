package write

import "time"

const (
	firstRetry   = 5 * time.Second
	slowestRetry = 10 * time.Minute
)

// Retry schedules a question that is asked until it has an answer: after five
// seconds, doubling up to ten minutes. It is stored in the record that waits.
type Retry struct {
	At       time.Time `json:"at"`
	Attempts int       `json:"attempts,omitempty"`
	// Since is when the first unanswered attempt began.
	Since time.Time `json:"since,omitzero"`
	// Delayed is set once the wait has been reported as too long.
	Delayed bool `json:"delayed,omitempty"`
}

// Again schedules the attempt after one that ran from began until now.
func (r *Retry) Again(began, now time.Time) {
	if r.Since.IsZero() {
		r.Since = began
	}
	r.At = now.Add(min(firstRetry<<min(r.Attempts, 10), slowestRetry))
	r.Attempts++
}

// RunsOutOf reports, once, that the wait has outlasted patience. Until then it
// keeps the next attempt from falling after that moment. Call it after Again.
func (r *Retry) RunsOutOf(patience time.Duration, now time.Time) bool {
	if r.Delayed {
		return false
	}
	limit := r.Since.Add(patience)
	if r.Delayed = !now.Before(limit); !r.Delayed && limit.Before(r.At) {
		r.At = limit
	}
	return r.Delayed
}
