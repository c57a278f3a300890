package world

import (
	"time"

	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/internal/ids"
)

// CardBooks are the part of the [Books] that is about card orders.
type CardBooks struct {
	CardOrders []Ack
	Transfers  []Transfer
	Cards      map[string]Card // by key
	// Applications are what operators asked for, though perhaps not answered.
	Applications map[Application]bool
	Returns      []CardReturn
}

func newCardBooks() CardBooks {
	return CardBooks{Cards: map[string]Card{}, Applications: map[Application]bool{}}
}

// CardEntry is the part of an [Entry] that is about card orders.
type CardEntry struct {
	CardOrder   *Ack         `json:",omitempty"`
	Transfer    *Transfer    `json:",omitempty"`
	Card        *Card        `json:",omitempty"`
	Application *Application `json:",omitempty"`
	CardReturn  *CardReturn  `json:",omitempty"`
}

// Transfer is a card customer's transaction on the chain.
type Transfer struct {
	Hash, Customer string
	Cents          int64
	// Tip is a second, smaller transfer of the customer's, and Bundled one of the [Stranger]'s.
	Tip, Bundled int64
	// LoggedTwice is set if both of the token's contracts log each transfer.
	LoggedTwice bool
	// Overlooked ones are left out of the first scan of their block.
	Overlooked bool
	// Lost transactions are never mined.
	Reverted, Lost bool
	FinalAt        time.Time
}

// Stranger sends money without being a customer.
const Stranger = "stranger"

// Received returns the cents that reach the recipient, by the sender's address.
func (t Transfer) Received() map[string]int64 {
	if t.Reverted || t.Lost {
		return nil
	}
	received := map[string]int64{Address(t.Customer): t.Cents + t.Tip}
	if t.Bundled > 0 {
		received[Address(Stranger)] = t.Bundled
	}
	return received
}

// Application is an operator's wish that a transaction pay an order.
type Application struct{ Hash, OrderID string }

// CardReturn is what an operator was told to send back of a payment, and sent.
type CardReturn struct {
	PaymentID string
	Cents     int64
}

// Card is what the issuer did under one key.
type Card struct {
	Key, OrderID, ID string
	Outcome          cardorder.Outcome
	// Stray cards break the issuer's contract: they appear after their order was cancelled.
	Stray bool
}

// CardKey is how every key for a payment's card must start. Stored orders hold such
// keys, so the derivation must never change.
func CardKey(hash, sender string) string {
	return "pay_" + ids.Hash("100", hash, sender, recipient, "eure")[:25] + "."
}

func (b *CardBooks) enterCard(e CardEntry) {
	switch {
	case e.CardOrder != nil:
		b.CardOrders = append(b.CardOrders, *e.CardOrder)
	case e.Transfer != nil:
		b.Transfers = append(b.Transfers, *e.Transfer)
	case e.Card != nil:
		b.Cards[e.Card.Key] = *e.Card
	case e.Application != nil:
		b.Applications[*e.Application] = true
	case e.CardReturn != nil:
		b.Returns = append(b.Returns, *e.CardReturn)
	}
}

// Transfer returns the chain's transaction with this hash.
func (b *CardBooks) Transfer(hash string) (Transfer, bool) {
	for _, transfer := range b.Transfers {
		if transfer.Hash == hash {
			return transfer, true
		}
	}
	return Transfer{}, false
}
