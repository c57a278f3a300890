package write

import (
	"crypto/sha256"
	"encoding/binary"
	"time"
)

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
}

// Schedule plans the attempt after one that ran from began until now, for the
// record with this id.
func (r *Retry) Schedule(id string, began, now time.Time) {
	if r.Since.IsZero() {
		r.Since = began
	}
	wait := min(firstRetry<<min(r.Attempts, 10), slowestRetry)
	r.Attempts++
	r.At = now.Add(Spread(wait, id, r.Attempts))
}

// Spread shortens a wait by up to a tenth, so that records which failed together
// do not come due together. The same id and attempt always give the same wait.
func Spread(wait time.Duration, id string, attempt int) time.Duration {
	sum := sha256.Sum256(binary.AppendUvarint([]byte(id), uint64(attempt)))
	most := uint64(max(wait, 0) / 10 / time.Millisecond)
	return wait - time.Duration(binary.BigEndian.Uint64(sum[:])%(most+1))*time.Millisecond
}

// Outlasts reports whether the wait has reached patience. Until then it keeps
// the next attempt from falling after that moment. Call it after Schedule.
func (r *Retry) Outlasts(patience time.Duration, now time.Time) bool {
	limit := r.Since.Add(patience)
	if now.Before(limit) && limit.Before(r.At) {
		r.At = limit
	}
	return !now.Before(limit)
}
