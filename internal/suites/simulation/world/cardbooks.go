package world

import (
	"time"

	"github.com/onramp/onramp/cardorder"
)

// CardBooks are the part of the [Books] that is about card orders.
type CardBooks struct {
	CardOrders []Ack
	Transfers  []Transfer
	Cards      map[string]Card // by key
}

func newCardBooks() CardBooks { return CardBooks{Cards: map[string]Card{}} }

// CardEntry is the part of an [Entry] that is about card orders.
type CardEntry struct {
	CardOrder *Ack      `json:",omitempty"`
	Transfer  *Transfer `json:",omitempty"`
	Card      *Card     `json:",omitempty"`
}

// Transfer is a card customer's transaction on the chain.
type Transfer struct {
	Hash, Customer string
	Cents          int64
	Reverted       bool
	FinalAt        time.Time
}

// Card is what the issuer did under one key.
type Card struct {
	Key, OrderID, ID string
	Outcome          cardorder.Outcome
}

func (b *CardBooks) enterCard(e CardEntry) {
	switch {
	case e.CardOrder != nil:
		b.CardOrders = append(b.CardOrders, *e.CardOrder)
	case e.Transfer != nil:
		b.Transfers = append(b.Transfers, *e.Transfer)
	case e.Card != nil:
		b.Cards[e.Card.Key] = *e.Card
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
