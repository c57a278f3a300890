// Package ofac checks a purchase's destination against the digital currency
// addresses on the US Treasury's list of Specially Designated Nationals (SDN).
//
// This is not name screening. It never looks at who the customer is, or at where
// an address's funds came from, so it is one part of a compliance programme.
//
// The host downloads sdn.csv and sdn_comments.csv, and loads them into a
// [Screener]. The package itself makes no network request.
package ofac

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/transaction"
)

// Config sets up a [Screener]. The zero value is ready to use.
type Config struct {
	// MaxAge is how long after its download a list is trusted: 72 hours by default.
	MaxAge time.Duration
	// Resolver gives the address behind a wallet id. Without one, a purchase to a
	// wallet id cannot be checked, so it is declined or held.
	Resolver Resolver
	// Clock defaults to the system's.
	Clock onramp.Clock
}

// Resolver looks up the wallet ids and saved accounts of the host. It has the
// same method as the hot wallet's, so one value can serve both.
type Resolver interface {
	// Resolve returns the address that a destination's crypto would be sent to.
	// It returns "" for a custodial wallet that has no address of its own, and
	// [onramp.ErrNotFound] for a wallet that it does not know.
	Resolve(ctx context.Context, customerID string, destination onramp.Destination) (string, error)
}

// Screener holds one version of the list. It is both a [transaction.Screener] and
// a [retail.Policy], and is safe for concurrent use.
//
// While it has no list, or one older than MaxAge, every check returns an error.
// Purchases then wait; none is cleared unchecked.
type Screener struct {
	config  Config
	loading sync.Mutex
	list    atomic.Pointer[list]
}

var (
	_ transaction.Screener = (*Screener)(nil)
	_ retail.Policy        = (*Screener)(nil)
)

// New returns a screener with no list yet, or an error that lists every bad setting.
func New(config Config) (*Screener, error) {
	if err := errors.Join(
		check.Duration("MaxAge", config.MaxAge),
		check.OptionalProvider("Resolver", config.Resolver),
		check.OptionalProvider("Clock", config.Clock),
	); err != nil {
		return nil, err
	}
	config.MaxAge = cmp.Or(config.MaxAge, 72*time.Hour)
	return &Screener{config: config}, nil
}

// Screen holds a transaction whose destination is listed. The reason names the
// list's entry.
func (s *Screener) Screen(ctx context.Context, t transaction.Transaction) (transaction.ScreeningResult, error) {
	objection, err := s.objection(ctx, t.CustomerID, t.Destination.Destination)
	switch {
	case err != nil:
		return transaction.ScreeningResult{}, err
	case objection != "":
		return transaction.ScreeningResult{Verdict: transaction.Hold, Reason: objection}, nil
	}
	return transaction.ScreeningResult{Verdict: transaction.Clear}, nil
}

// Decide declines a purchase whose destination is listed, before any cash is taken.
func (s *Screener) Decide(ctx context.Context, proposal retail.Proposal) (retail.Decision, error) {
	objection, err := s.objection(ctx, proposal.CustomerID, proposal.Destination)
	return retail.Decision{Decline: objection != "", Reason: objection}, err
}

// objection says why a destination must not be paid, or returns "".
func (s *Screener) objection(ctx context.Context, customerID string, to onramp.Destination) (string, error) {
	list := s.list.Load()
	if list == nil {
		return "", onramp.SafeError("no SDN list is loaded")
	}
	if age := s.now().Sub(list.downloadedAt); age > s.config.MaxAge {
		return "", onramp.SafeError(fmt.Sprintf("the SDN list was downloaded %v ago, and MaxAge is %v", age.Round(time.Minute), s.config.MaxAge))
	}
	address := to.Wallet.BlockchainAddress
	if address == "" {
		if s.config.Resolver == nil {
			return "The destination is a wallet id, and there is no resolver to give its address", nil
		}
		var err error
		if address, err = s.config.Resolver.Resolve(ctx, customerID, to); errors.Is(err, onramp.ErrNotFound) {
			return "The destination is a wallet id that the resolver does not know", nil
		} else if err != nil {
			return "", fmt.Errorf("resolve the wallet: %w", err)
		}
	}
	if entry, listed := list.addresses[canonical(address)]; listed {
		return fmt.Sprintf("The destination is on the OFAC SDN list, in entry %d: %s", entry.id, entry.name), nil
	}
	return "", nil
}

func (s *Screener) now() time.Time {
	if s.config.Clock == nil {
		return time.Now()
	}
	return s.config.Clock.Now()
}
