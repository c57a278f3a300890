package world

import (
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp/ledger"
	"github.com/onramp/onramp/ordertemplate"
	"github.com/onramp/onramp/transaction"
)

// Books are the world's own record, against which the library is audited.
type Books struct {
	// Journal, if set, gets each entry before anyone can act on it.
	Journal func(Entry)

	Acks        []Ack
	Tickets     []Ticket
	Payments    []*Payment
	Deliveries  map[string]Delivery   // by key
	Initiations map[string]Initiation // by key
	Files       []File
	Marks       Marks
	Heard       map[Hearing]bool
	Breaches    []string
	// Closings are balances that were reported complete. They are not journalled.
	Closings []ledger.Balances
	CardBooks
}

// NewBooks returns empty books.
func NewBooks() *Books {
	return &Books{
		Deliveries: map[string]Delivery{}, Initiations: map[string]Initiation{}, CardBooks: newCardBooks(),
		Heard: map[Hearing]bool{},
	}
}

// Entry is one line of the books. It has one field set.
type Entry struct {
	Ack        *Ack        `json:",omitempty"`
	Ticket     *Ticket     `json:",omitempty"`
	Payment    *Payment    `json:",omitempty"`
	Delivery   *Delivery   `json:",omitempty"`
	Initiation *Initiation `json:",omitempty"`
	File       *File       `json:",omitempty"`
	Mark       *Mark       `json:",omitempty"`
	Heard      *Hearing    `json:",omitempty"`
	// Breach is something that a provider or a till should never have heard.
	Breach string `json:",omitempty"`
	CardEntry
}

// Ack is what a caller was told of a resource by a call that succeeded.
type Ack struct {
	ID, Status, Customer string
	// Code is a cash-in's or template's, and Key the call's idempotency key.
	Code, Key string
}

// Ticket is a code in a customer's hand.
type Ticket struct {
	Resource, Customer, Network, Code string
	Template                          bool
	Cents                             int64
	ExpiresAt                         time.Time
}

// Delivery is what the custodian did under one key.
type Delivery struct {
	Key, Address string
	Amount       decimal.Decimal
	Outcome      transaction.Outcome
	// Code goes with a failure, and may be empty.
	Code    transaction.FailureCode
	KnownAt time.Time
	// Lies is set if the custodian sometimes reports a failure as delivered.
	Lies bool
}

// Initiation is what the host's own purchasing system did under one key.
type Initiation struct {
	Key, DepositID string
	Gross          decimal.Decimal
	Outcome        ordertemplate.Outcome
	// Lies is set if the initiator follows an approval with a refusal, or the other way round.
	Lies bool
}

// Hearing is one event that reached one subscriber.
type Hearing struct{ Subscriber, EventID string }

// Enter adds an entry to the books.
func (b *Books) Enter(e Entry) {
	if b.Journal != nil {
		b.Journal(e)
	}
	switch {
	case e.Ack != nil:
		b.Acks = append(b.Acks, *e.Ack)
	case e.Ticket != nil:
		b.Tickets = append(b.Tickets, *e.Ticket)
	case e.Payment != nil && e.Payment.Serial == len(b.Payments):
		b.Payments = append(b.Payments, e.Payment)
	case e.Payment != nil:
		*b.Payments[e.Payment.Serial] = *e.Payment
	case e.Delivery != nil:
		b.Deliveries[e.Delivery.Key] = *e.Delivery
	case e.Initiation != nil:
		b.Initiations[e.Initiation.Key] = *e.Initiation
	case e.File != nil:
		b.Files = append(b.Files, *e.File)
	case e.Mark != nil:
		b.Marks = append(b.Marks, *e.Mark)
	case e.Heard != nil:
		b.Heard[*e.Heard] = true
	case e.Breach != "":
		b.Breaches = append(b.Breaches, e.Breach)
	default:
		b.enterCard(e.CardEntry)
	}
}
