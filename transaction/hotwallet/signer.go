package hotwallet

import (
	"context"
	"encoding/asn1"
	"encoding/hex"
	"errors"
	"math/big"
	"slices"
	"strings"

	"github.com/decred/dcrd/dcrec/secp256k1/v4"
	"github.com/decred/dcrd/dcrec/secp256k1/v4/ecdsa"

	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/jsonrpc"
	"github.com/onramp/onramp/internal/write"
)

// Signer holds a secp256k1 key, usually in a key management service (KMS).
type Signer interface {
	// Address returns the key's address: 0x and 40 hexadecimal digits.
	Address() string
	// Sign signs the digest as it is, without hashing it again. The signature is
	// in ASN.1 DER, as a KMS returns it, or is r and s as 32 bytes each, with or
	// without a recovery byte after them. The wallet lowers s and works out the
	// recovery bit itself. Sign may be called again for the same digest, and may
	// then return another signature.
	Sign(ctx context.Context, digest [32]byte) ([]byte, error)
}

// NewHexSigner returns a [Signer] for a private key of 64 hexadecimal digits,
// with or without 0x. Neither its errors nor its printed form show the key.
func NewHexSigner(key string) (Signer, error) {
	var scalar secp256k1.ModNScalar
	raw, err := hex.DecodeString(strings.TrimPrefix(strings.TrimSpace(key), "0x"))
	if err != nil || len(raw) != 32 || scalar.SetByteSlice(raw) || scalar.IsZero() {
		return nil, check.Invalid("key", "must be a secp256k1 private key of 64 hexadecimal digits")
	}
	private := secp256k1.NewPrivateKey(&scalar)
	return hexSigner{
		address: addressOfKey(private.PubKey()).String(),
		sign:    func(digest []byte) []byte { return ecdsa.Sign(private, digest).Serialize() },
	}, nil
}

// hexSigner keeps its key in a closure, where no printing verb can reach it.
type hexSigner struct {
	address string
	sign    func(digest []byte) []byte
}

func (s hexSigner) Address() string { return s.address }

func (s hexSigner) Sign(_ context.Context, digest [32]byte) ([]byte, error) {
	return s.sign(digest[:]), nil
}

func addressOfKey(key *secp256k1.PublicKey) jsonrpc.Address {
	hash := keccak(key.SerializeUncompressed()[1:])
	return jsonrpc.Address(hash[12:])
}

// signature is in the form that a transaction carries.
type signature struct {
	parity uint64
	r, s   *big.Int
}

// firstRecoveryCode is the v of a signature whose parity is zero.
const firstRecoveryCode = 27

func (w *Wallet) signDigest(ctx context.Context, digest jsonrpc.Word) (signature, error) {
	// The caller needs time left to record that the signer hangs.
	ctx, cancel := context.WithTimeout(ctx, w.core.ProviderTimeout()/4)
	defer cancel()
	return write.Call(ctx, w.core, "Signer.Sign", func(ctx context.Context) (signature, error) {
		answer, err := w.config.Signer.Sign(ctx, digest)
		if err != nil {
			return signature{}, err
		}
		return readSignature(answer, digest, w.node.sender)
	})
}

// readSignature brings a signer's answer into the form that EIP-2 demands, and
// proves that it is the sender's.
func readSignature(answer []byte, digest jsonrpc.Word, sender jsonrpc.Address) (signature, error) {
	var pair struct{ R, S *big.Int }
	if rest, err := asn1.Unmarshal(answer, &pair); err != nil || len(rest) > 0 {
		if len(answer) != 64 && len(answer) != 65 {
			return signature{}, errors.New("the signature is neither DER nor 64 or 65 bytes")
		}
		pair.R, pair.S = new(big.Int).SetBytes(answer[:32]), new(big.Int).SetBytes(answer[32:64])
	}
	r, s, order := pair.R, pair.S, secp256k1.Params().N
	if r.Sign() <= 0 || s.Sign() <= 0 || r.Cmp(order) >= 0 || s.Cmp(order) >= 0 {
		return signature{}, errors.New("the signature is out of range")
	}
	if mirrored := new(big.Int).Sub(order, s); mirrored.Cmp(s) < 0 {
		s = mirrored
	}
	for parity := range byte(2) {
		compact := slices.Concat([]byte{firstRecoveryCode + parity}, r.FillBytes(make([]byte, 32)), s.FillBytes(make([]byte, 32)))
		if key, _, err := ecdsa.RecoverCompact(compact, digest[:]); err == nil && addressOfKey(key) == sender {
			return signature{uint64(parity), r, s}, nil
		}
	}
	return signature{}, errors.New("the signature is not by the key of the signer's address")
}
