package hotwallet

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp/internal/jsonrpc"
)

// A token with EIP-3009 moves funds on its owner's signed authorization, and
// takes each of the owner's 32-byte nonces once. The wallet derives that nonce
// from the delivery key, so the token refuses a second payment whatever the
// records have forgotten. In return, anyone who has seen an authorization can
// submit it until it expires: see [watch].

const (
	// authorizationLifetime is counted by the chain's clock, which judges it.
	authorizationLifetime = 10 * time.Minute
	// renewalMargin is how long before its end an unmined authorization is replaced.
	renewalMargin = 2 * time.Minute
)

const (
	transferType = "TransferWithAuthorization(address from,address to,uint256 value,uint256 validAfter,uint256 validBefore,bytes32 nonce)"
	cancelType   = "CancelAuthorization(address authorizer,bytes32 nonce)"
)

// authorization encodes the fields that are signed, which are also the call's first arguments.
func (n *node) authorization(i intent) []byte {
	if i.Cancel {
		return words(n.sender.Word(), tagOf(i.Transfer))
	}
	var validAfter jsonrpc.Word
	return words(n.sender.Word(), i.To.Word(), numberWord(i.Units), validAfter, numberWord(decimal.NewFromUint64(i.ValidBefore)), tagOf(i.Transfer))
}

// authorize signs an intent as EIP-712 typed data, and returns v, r and s as arguments.
func (w *Wallet) authorize(ctx context.Context, domain jsonrpc.Word, i intent) ([]byte, error) {
	kind := keccak([]byte(transferType))
	if i.Cancel {
		kind = keccak([]byte(cancelType))
	}
	message := keccak(slices.Concat(kind[:], w.node.authorization(i)))
	sig, err := w.signDigest(ctx, keccak(slices.Concat([]byte{0x19, 0x01}, domain[:], message[:])))
	if err != nil {
		return nil, err
	}
	var v, r, s jsonrpc.Word
	v[wordSize-1] = firstRecoveryCode + byte(sig.parity)
	sig.r.FillBytes(r[:])
	sig.s.FillBytes(s[:])
	return words(v, r, s), nil
}

// authorizes reports whether the token has EIP-3009.
func (r *record) authorizes() bool { return r.Domain != nil && *r.Domain != jsonrpc.Word{} }

// expiring reports whether an authorization may run out before it is mined.
func (i intent) expiring(v *view) bool {
	return i.ValidBefore != 0 && unix(v.Time.Add(renewalMargin)) >= i.ValidBefore
}

func unix(t time.Time) uint64 { return uint64(max(t.Unix(), 0)) }

// knownDomain returns what belongs in the record's Domain, and asks the token only
// if that is unset. A revert means that the token lacks EIP-3009, and any other
// error leaves the question open.
func (n *node) knownDomain(ctx context.Context, block string) (*jsonrpc.Word, error) {
	if stored := n.storedDomain.Load(); stored != nil {
		return stored, nil
	}
	var domain jsonrpc.Word
	_, err := n.authorizationUsed(ctx, block, "")
	if err == nil {
		domain, err = n.domain(ctx, block)
	}
	if err != nil && !errors.Is(err, errNoAnswer) {
		return nil, err
	}
	return &domain, nil
}

func (n *node) domain(ctx context.Context, block string) (jsonrpc.Word, error) {
	domain, err := n.read(ctx, block, "DOMAIN_SEPARATOR()")
	return numberWord(domain), err
}

// authorizationUsed is true after a payment and after a cancel alike.
func (n *node) authorizationUsed(ctx context.Context, block, transferID string) (bool, error) {
	used, err := n.read(ctx, block, "authorizationState(address,bytes32)", n.sender.Word(), tagOf(transferID))
	return !used.IsZero(), err
}
