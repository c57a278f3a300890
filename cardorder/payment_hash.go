package cardorder

import (
	"cmp"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/eth"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/write"
)

// hashClaim names the order that a hash was last attached to. Every attachment
// rewrites it. The hash is spent if that order was paid with it.
type hashClaim struct {
	Hash    string `json:"hash"`
	OrderID string `json:"orderId"`
	// Restricted is set, for good, once a payment in the transaction is returned,
	// frozen or contradicted.
	Restricted bool `json:"restricted,omitempty"`
}

func (c *hashClaim) Place() kernel.Place { return kernel.Place{Kind: kernel.KindHash, ID: c.Hash} }

func (c *hashClaim) Format() int { return formatIf(c.Restricted) }

// formatIf returns the stored format of a record that the first release must not rewrite.
func formatIf(beyondFirstRelease bool) int {
	if beyondFirstRelease {
		return 2
	}
	return kernel.FirstFormat
}

func parseHash(param, text string) (string, error) {
	hash, err := eth.Hash(visible(text))
	if err != nil {
		return "", check.Invalid(param, "%v", err)
	}
	return hash, nil
}

func optionalHash(param, text string) (string, error) {
	if text == "" {
		return "", nil
	}
	return parseHash(param, text)
}

func errUsed() error {
	return check.Refuse(onramp.ErrTransactionHashUsed, paramHash, "is already used by another order")
}

func errReturned() error {
	return check.Refuse(onramp.ErrTransactionHashUsed, paramHash, "is of a payment that was returned")
}

// claimOf returns the claim on a hash, which names no order if there is none.
func claimOf(u *write.Unit, hash string) (*hashClaim, error) {
	claim, err := write.Find[hashClaim](u, hash)
	return cmp.Or(claim, &hashClaim{Hash: hash}), err
}

// holderOf returns the order that a hash is on, or nil.
func holderOf(u *write.Unit, hash string) (*record, error) {
	claim, err := claimOf(u, hash)
	if claim.OrderID == "" {
		return nil, err
	}
	holder, err := write.Follow[record](u, claim.OrderID)
	if err != nil || holder.Hash != hash {
		return nil, err
	}
	return holder, nil
}

// allReturned reports whether a transaction has payments, and all were returned.
func allReturned(u *write.Unit, hash string) (bool, error) {
	if claim, err := claimOf(u, hash); !claim.Restricted {
		return false, err
	}
	tx, err := transactionOf(u, hash)
	for _, l := range tx.Payments {
		if p, err := write.Follow[paymentRecord](u, l.ID); err != nil || p.Status != PaymentReturned {
			return false, err
		}
	}
	return err == nil, err
}

// bind puts a hash on an order, in place of any other.
func bind(u *write.Unit, r *record, hash string) error {
	if err := unbind(u, r); err != nil {
		return err
	}
	claim, err := claimOf(u, hash)
	claim.OrderID, r.Hash, r.Restricted = r.ID, hash, claim.Restricted
	u.Put(claim)
	return err
}

// unbind takes an unspent hash off an order. The hash stays watched.
func unbind(u *write.Unit, r *record) error {
	if r.Hash == "" {
		return nil
	}
	if err := keepWatching(u, r); err != nil {
		return err
	}
	claim, err := claimOf(u, r.Hash)
	switch {
	case claim.OrderID != r.ID:
	case claim.Restricted:
		claim.OrderID = ""
		u.Put(claim)
	default:
		u.Delete(claim)
	}
	r.Hash, r.Watch, r.Restricted = "", write.Retry{}, false
	return err
}
