package cardorder

import (
	"cmp"

	"github.com/onramp/onramp/internal/eth"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/write"
)

// chainTx guards the payments of one transaction: a commit that adds one, or
// spends the hash, rewrites it.
type chainTx struct {
	Hash     string    `json:"hash"`
	Payments []listing `json:"payments"`
	// SpentBy is the payment that has paid an order, even if that was refunded since.
	SpentBy string `json:"spentBy,omitempty"`
}

type listing struct {
	ID        string `json:"id"`
	Sender    string `json:"sender,omitempty"`
	Recipient string `json:"recipient"`
}

func (tx *chainTx) Place() kernel.Place {
	return kernel.Place{Kind: kernel.KindCardTransaction, ID: tx.Hash}
}

// transactionOf returns the guard of a hash, which is empty if it has no payments.
func transactionOf(u *write.Unit, hash string) (*chainTx, error) {
	tx, err := write.Find[chainTx](u, hash)
	return cmp.Or(tx, &chainTx{Hash: hash}), err
}

// find returns the listing of a sender's payment to a recipient, or nil.
func (tx *chainTx) find(sender, recipient string) *listing {
	for i, l := range tx.Payments {
		if l.Sender == sender && eth.SameAddress(l.Recipient, recipient) {
			return &tx.Payments[i]
		}
	}
	return nil
}

// payment returns a sender's payment to a recipient, or nil.
func (tx *chainTx) payment(u *write.Unit, sender, recipient string) (*paymentRecord, error) {
	if l := tx.find(sender, recipient); l != nil {
		return write.Follow[paymentRecord](u, l.ID)
	}
	return nil, nil
}
