package cardorder

import (
	"context"
	"math/big"
	"time"

	"github.com/onramp/onramp/internal/write"
)

// Chain reads transactions from a blockchain.
type Chain interface {
	// Receipt changes nothing, and is asked again after an error. It returns
	// [onramp.ErrNotFound] for a transaction that is unknown or not yet mined.
	// In any doubt it must return an error, which neither confirms nor fails an
	// order. The hash is in lower case.
	Receipt(ctx context.Context, chainID uint64, hash string) (Receipt, error)
}

// Receipt is what a mined transaction did.
type Receipt struct {
	// Final reports that the transaction can no longer be reorganised away.
	// Until it is set, an order is neither confirmed nor failed.
	Final    bool
	Reverted bool
	// MinedAt is the time of its block.
	MinedAt   time.Time
	Transfers []Transfer
}

// Transfer is one ERC-20 Transfer event. Addresses may be in any case.
type Transfer struct {
	// Token is the contract that emitted the event.
	Token string
	From  string
	To    string
	// Amount is in the token's base units.
	Amount *big.Int
}

// receiptOf returns what the chain knows of a hash, or nil if nothing yet.
func (s *Service) receiptOf(u *write.Unit, r *record, hash string) (*Receipt, error) {
	return write.LookUp(u, "Chain.Receipt", hash, func(ctx context.Context) (Receipt, error) {
		return s.config.Chain.Receipt(ctx, r.Terms.ChainID, hash)
	})
}
