package transaction

import (
	"cmp"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/lifecycle"
	"github.com/onramp/onramp/internal/port"
	"github.com/onramp/onramp/internal/purchase"
	"github.com/onramp/onramp/internal/write"
)

// record is a transaction as stored.
type record struct {
	ID        string         `json:"id"`
	State     state          `json:"state"`
	Order     purchase.Order `json:"order"`
	Price     purchase.Price `json:"price"`
	Origin    port.Resource  `json:"origin"`
	DepositID string         `json:"depositId"`
	// Key is the delivery key, where that is not the id.
	Key string `json:"key,omitempty"`

	// NeedsScreener and ScreenAgainAfter bind processes with other settings too.
	NeedsScreener    bool          `json:"needsScreener,omitempty"`
	ScreenAgainAfter time.Duration `json:"screenAgainAfter,omitempty"`
	CheckCustomer    bool          `json:"checkCustomer,omitempty"`
	// ScreenedAt is when the latest screening that ran to its end began.
	ScreenedAt time.Time `json:"screenedAt,omitzero"`
	// Review is set while under review, unless a format 1 build began that review.
	Review review `json:"review,omitzero"`
	// Approved has the fingerprint of each review that an operator approved.
	Approved    []string         `json:"approved,omitempty"`
	VoidRefused bool             `json:"voidRefused,omitempty"`
	Freeze      lifecycle.Freeze `json:"freeze,omitempty"`

	// Cleared is committed before the first delivery is tried, and never unset.
	// From then on only the deliverer can say that nothing was sent.
	Cleared   bool      `json:"cleared,omitempty"`
	ClearedAt time.Time `json:"clearedAt,omitzero"`
	// Accepted means that the deliverer has answered Pending.
	Accepted bool `json:"accepted,omitempty"`
	// Cancelled means that, during a review, the deliverer answered Failed.
	Cancelled     bool           `json:"cancelled,omitempty"`
	Contradiction *contradiction `json:"contradiction,omitempty"`

	Retry     write.Retry `json:"retry,omitzero"`
	LastError string      `json:"lastError,omitempty"`
	// Wakes counts the requests to try now, so that an attempt can tell that one
	// arrived while it ran.
	Wakes   int  `json:"wakes,omitempty"`
	Delayed bool `json:"delayed,omitempty"`

	EstimatedArrival time.Time   `json:"estimatedArrival,omitzero"`
	Reference        string      `json:"reference,omitempty"`
	TxHash           string      `json:"txHash,omitempty"`
	FailureCode      FailureCode `json:"failureCode,omitempty"`
	FailureMessage   string      `json:"failureMessage,omitempty"`

	CreatedAt time.Time `json:"createdAt"`
	UpdatedAt time.Time `json:"updatedAt"`
	// SettledAt is when it completed or failed.
	SettledAt  time.Time `json:"settledAt,omitzero"`
	RefundedAt time.Time `json:"refundedAt,omitzero"`
}

func (r *record) Place() kernel.Place {
	place := kernel.Place{Kind: kernel.KindTransaction, ID: r.ID, Owner: r.Order.CustomerID, Status: string(r.State)}
	if r.State == fundsPulled {
		place.Due = r.Retry.At
	}
	return place
}

// Format keeps a format 1 build away from a record that it would get wrong.
func (r *record) Format() int {
	switch {
	case r.Key != "", // it would deliver under the id
		r.State == underReview && r.Cleared,                    // it would refund without a cancel
		r.Review.Cause == ReviewByOperator,                     // its approval would skip the screener
		len(r.Freeze) > 0, r.Cancelled, r.Contradiction != nil: // it would forget them
		return 2
	}
	return kernel.FirstFormat
}

// Portable holds because a view copies all that it points to.
func (*record) Portable() {}

func (r *record) Terms() []string { return []string{r.TxHash, r.Key} }

// Queues lists a contradiction for as long as a refund could still be paid.
func (r *record) Queues() []onramp.Queue {
	queues := r.Freeze.Queues()
	if r.Contradiction != nil && r.State != completed && r.State != refundCompleted {
		queues = append(queues, onramp.QueueContradictions)
	}
	return queues
}

func (r *record) key() string { return cmp.Or(r.Key, r.ID) }

// clear lets delivery begin. Its attempts and its delay are counted afresh.
func (r *record) clear(now time.Time) {
	r.Cleared, r.ClearedAt = true, now
	r.resetAttempts(now)
}

// settle notes that the transaction has completed or failed.
func (r *record) settle(now time.Time) {
	r.SettledAt, r.Review, r.EstimatedArrival = now, review{}, time.Time{}
	r.resetAttempts(time.Time{})
}

func (r *record) resetAttempts(next time.Time) {
	r.Retry, r.LastError, r.Delayed = write.Retry{At: next}, "", false
}
