package world

import (
	"slices"
	"time"
)

// Mark is a moment that the world saw. [Books.Marks] has them in their true order.
type Mark struct {
	What Moment
	// Subject is a transaction's id, unless the Moment says otherwise.
	Subject string
	At      time.Time
}

// Moment is a sort of [Mark].
type Moment string

// The moments.
const (
	// DeliverCalled is when a host began the call, however late it then arrived.
	DeliverCalled Moment = "Deliver called"
	// FormerCalled comes before the DeliverCalled of a host that has the former deliverer.
	FormerCalled    Moment = "former deliverer called"
	DeliveryPending Moment = "custodian said pending"
	ScreenerCleared Moment = "screener cleared"
	ScreenerHeld    Moment = "screener held"
	// ApprovalSent may or may not have taken effect.
	ApprovalSent Moment = "approval sent"
	// SweepAsked is about the idempotency key of a treasury payout.
	SweepAsked Moment = "sweep asked"
	// KYCPassed is about a customer.
	KYCPassed Moment = "KYC passed"
	// Authorized and VoidRefused are about a payment's reference, and are when the till heard.
	Authorized  Moment = "authorized"
	VoidRefused Moment = "void refused"
	// CodeCancelled is about a cash-in or a template, and is when the caller heard.
	CodeCancelled Moment = "code cancelled"
	// overlooked is about a transfer's hash, and is when a scan left it out.
	overlooked Moment = "overlooked"
	// PauseConfirmed and ResumeSent are about a pause's target.
	PauseConfirmed Moment = "pause confirmed"
	ResumeSent     Moment = "resume sent"
)

func (w *World) mark(what Moment, subject string) {
	w.Books.Enter(Entry{Mark: &Mark{what, subject, w.stage.Now()}})
}

// Marks is a stretch of time.
type Marks []Mark

// Index returns the place of the first such mark, or -1.
func (m Marks) Index(what Moment, subject string) int {
	return slices.IndexFunc(m, func(mark Mark) bool { return mark.What == what && mark.Subject == subject })
}

// Has reports whether there is such a mark.
func (m Marks) Has(what Moment, subject string) bool { return m.Index(what, subject) >= 0 }

// Since returns the marks from a time on.
func (m Marks) Since(t time.Time) Marks {
	i, _ := slices.BinarySearchFunc(m, t, func(mark Mark, t time.Time) int { return mark.At.Compare(t) })
	return m[i:]
}

// PausedSince returns when a pause that surely lasts to the end of m was confirmed.
func (m Marks) PausedSince(target string) (since time.Time, paused bool) {
	for _, mark := range m {
		switch {
		case mark.Subject != target:
		case mark.What == ResumeSent:
			paused = false
		case !paused:
			since, paused = mark.At, true
		}
	}
	return since, paused
}
