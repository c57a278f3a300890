package cardorder

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp/internal/eth"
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

func (t Transfer) wellFormed() bool {
	const maxBits = 256
	return t.Amount != nil && t.Amount.Sign() >= 0 && t.Amount.BitLen() <= maxBits
}

// receiptOf returns what the chain knows of a hash, or nil if nothing yet.
func (s *Service) receiptOf(u *write.Unit, r *orderRecord, hash string) (*Receipt, error) {
	return write.LookUp(u, "Chain.Receipt", hash, func(ctx context.Context) (Receipt, error) {
		return s.config.Chain.Receipt(ctx, r.Terms.ChainID, hash)
	})
}

// Scanner is a [Chain] that can also list the transfers to an address. The worker
// uses it to find payments that nobody claimed.
type Scanner interface {
	// Scan reads final blocks from request.From on, as many as suits it. It changes
	// nothing, and is asked for the same blocks again. It must never pass over a
	// block that it has not read: in any doubt it returns an error.
	Scan(ctx context.Context, request ScanRequest) (ScanResult, error)
}

// ScanRequest asks for the transfers of some tokens to one address.
type ScanRequest struct {
	ChainID   uint64
	Recipient string
	Tokens    []Token
	// Minimum is the smallest amount that matters, in whole tokens. The result may leave
	// out a transaction whose transfers are all smaller.
	Minimum decimal.Decimal
	// From is the first block to read, or zero if the scan has yet to start. It then
	// starts after the block that was the last final one Delay ago.
	From uint64
	// Delay is how long ago the scan should have started.
	Delay time.Duration
	// Until, unless it is zero, is the time of the youngest block that is worth
	// reading. Leaving younger blocks for later gives every node time to have them.
	Until time.Time
}

// ScanResult is what a range of final blocks holds.
type ScanResult struct {
	Transactions []ScannedTransaction
	// Next is the first block that was not read.
	Next uint64
	// More reports that block Next can be read already.
	More bool
}

// ScannedTransaction is a successful transaction in a final block.
type ScannedTransaction struct {
	Hash    string
	Block   uint64
	MinedAt time.Time
	// Transfers has all of the transaction's transfers of the tokens to the recipient.
	Transfers []Transfer
}

// dust is the amount of tokens under which a scan ignores a transfer. Anyone can
// send such a transfer to any address.
func dust() decimal.Decimal { return decimal.New(1, -2) }

// check refuses a result that would make the scan lose its place.
func (r ScanResult) check(from uint64) error {
	if r.Next == 0 || r.Next < from {
		return fmt.Errorf("a scan from block %d ended before block %d", from, r.Next)
	}
	for _, tx := range r.Transactions {
		if _, err := eth.Hash(tx.Hash); err != nil || tx.Block == 0 || tx.Block < from || tx.Block >= r.Next {
			return errors.New("a transaction has no hash, or is outside the blocks that were read")
		}
	}
	return nil
}
