package delivery

import (
	"cmp"
	"slices"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/write"
)

// The stored statuses of a record that waits to be screened. They have a lane of
// their own, so a screener that hangs delays no delivery.
const (
	// statusScreening needs a process that has a screener.
	statusScreening = "screening"
	// statusScreeningKYC needs only the host's customers.
	statusScreeningKYC = "screening.kyc"
)

// Statuses returns every stored status of a record that is on its way, given the
// one that it has once it is screened.
func Statuses(sending string) []string { return []string{sending, statusScreening, statusScreeningKYC} }

// State is where a delivery stands, as stored.
type State struct {
	Key       string    `json:"key"`
	CreatedAt time.Time `json:"createdAt"`

	// Screening is set while the next step is a screening.
	Screening bool `json:"screening,omitempty"`
	// NeedsScreener binds processes that have no screener too.
	NeedsScreener bool `json:"needsScreener,omitempty"`
	// CheckCustomer adds the customer's KYC to the first screening.
	CheckCustomer bool `json:"checkCustomer,omitempty"`
	// ScreenedAt is when the latest screening that ran to its end began.
	ScreenedAt time.Time `json:"screenedAt,omitzero"`
	Review     Review    `json:"review,omitzero"`
	// Approved has the fingerprint of each review that an operator approved.
	Approved []string `json:"approved,omitempty"`
	// ClearedAt is when delivery was first allowed.
	ClearedAt time.Time `json:"clearedAt,omitzero"`

	// Asked and Deliverer are committed before the first call. From then on only
	// that deliverer can say that nothing was sent. Asked without a Deliverer stands
	// for a call whose deliverer is not on record.
	Asked     bool   `json:"asked,omitempty"`
	Deliverer string `json:"deliverer,omitempty"`
	// Accepted means that the deliverer has answered Pending.
	Accepted bool `json:"accepted,omitempty"`
	// Refused means that it has answered Failed, and Delivered that it has confirmed.
	Refused   bool `json:"refused,omitempty"`
	Delivered bool `json:"delivered,omitempty"`
	// CancelAsked means that this record has asked for a cancel. CancelledElsewhere
	// means that the key was cancelled before that, as by a record that a restore lost.
	CancelAsked        bool `json:"cancelAsked,omitempty"`
	CancelledElsewhere bool `json:"cancelledElsewhere,omitempty"`

	Retry     write.Retry `json:"retry,omitzero"`
	LastError string      `json:"lastError,omitempty"`
	// Wakes counts the requests to try now, so that an attempt can tell that one
	// arrived while it ran.
	Wakes   int  `json:"wakes,omitempty"`
	Delayed bool `json:"delayed,omitempty"`
	// Failing means that a provider's errors have outlasted a blip.
	Failing bool `json:"failing,omitempty"`

	EstimatedArrival time.Time `json:"estimatedArrival,omitzero"`
	Reference        string    `json:"reference,omitempty"`
	TxHash           string    `json:"txHash,omitempty"`
	// Sent is set if the deliverer sent something other than it was asked to.
	Sent           *Sent  `json:"sent,omitempty"`
	FailureCode    string `json:"failureCode,omitempty"`
	FailureMessage string `json:"failureMessage,omitempty"`
}

// Delivery gives a [Sender] the State that a record embeds.
func (s *State) Delivery() *State { return s }

// Schedule makes the place of a record that is on its way due for its next step.
func (s *State) Schedule(place kernel.Place) kernel.Place {
	switch place.Due = s.Retry.At; {
	case s.Screening && s.NeedsScreener:
		place.Status = statusScreening
	case s.Screening:
		place.Status = statusScreeningKYC
	}
	return place
}

// InDoubt reports whether a deliverer was asked and has given no final answer.
func (s *State) InDoubt() bool { return s.Asked && !s.answered() }

func (s *State) answered() bool { return s.Refused || s.Delivered }

// answer stands for the final answer that is on record.
func (s *State) answer() Answer {
	if s.Delivered {
		return Answer{Outcome: Delivered, Sent: &Sent{}} // Record keeps the first
	}
	return Answer{Outcome: Failed, Code: "not_delivered"}
}

// Record keeps the facts of a final answer to an instruction. The first delivery stands.
func (s *State) Record(answer Answer, asked Instruction) {
	if s.Delivered {
		return
	}
	s.Reference = cmp.Or(answer.Reference, s.Reference)
	if answer.Outcome == Failed {
		s.Refused, s.CancelledElsewhere = true, s.CancelledElsewhere || answer.Cancelled && !s.CancelAsked
		return
	}
	s.Delivered, s.TxHash = true, answer.TxHash
	if sent, to := answer.Sent, asked.Destination; sent != nil {
		asset, network := cmp.Or(sent.Asset, to.Asset), cmp.Or(sent.Network, to.Network)
		if asset != to.Asset || network != to.Network || !sent.Amount.Equal(asked.Amount) {
			s.Sent = &Sent{asset, network, sent.Amount}
		}
	}
}

// Contradicts reports whether a final answer disagrees with an earlier one. A second
// hash counts, as it may be a second payment.
func (s *State) Contradicts(answer Answer) bool {
	if s.Delivered {
		return answer.Outcome == Failed || answer.TxHash != "" && s.TxHash != "" && check.Fold(answer.TxHash) != check.Fold(s.TxHash)
	}
	return s.Refused && answer.Outcome == Delivered
}

// Hold stops the work for a review.
func (s *State) Hold(why Review) { s.Review, s.Screening, s.Failing = why, false, false }

// Approve ends the review. The same objection does not hold the delivery again.
func (s *State) Approve() {
	if !s.Approves(s.Review) {
		s.Approved = append(s.Approved, s.Review.fingerprint())
	}
	s.Review = Review{}
	s.resetAttempts()
}

// Approves reports whether an operator has approved this objection.
func (s *State) Approves(objection Review) bool {
	return slices.Contains(s.Approved, objection.fingerprint())
}

// End drops what matters only while the delivery is on its way.
func (s *State) End() {
	s.Review, s.Screening, s.EstimatedArrival = Review{}, false, time.Time{}
	s.resetAttempts()
}

func (s *State) resetAttempts() {
	s.Retry, s.LastError, s.Delayed, s.Failing = write.Retry{}, "", false, false
}

// Queues lists a delivery whose provider keeps failing.
func (s *State) Queues() []onramp.Queue {
	if s.Failing {
		return []onramp.Queue{onramp.QueueFailingProviders}
	}
	return nil
}

// Review is why a delivery is under review. The zero value is no objection.
type Review struct {
	Cause  string `json:"cause"`
	Reason string `json:"reason,omitempty"`
}

// The causes of a review that both purchases and payouts have.
const (
	ByScreener  = "screener"
	ByKYC       = "kyc"
	ByOperator  = "operator"
	ByDeliverer = "deliverer"
)

// fingerprint stands for a reason once its review has ended, since the text
// may name a person.
func (v Review) fingerprint() string { return ids.Hash(v.Cause, v.Reason) }
