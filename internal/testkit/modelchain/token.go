package modelchain

import (
	"encoding/hex"
	"fmt"
	"math/big"
	"strings"
	"time"

	"github.com/decred/dcrd/dcrec/secp256k1/v4/ecdsa"
	"golang.org/x/crypto/sha3"
)

// The token's selectors, topics and EIP-712 type hashes.
const (
	transferSelector           = "0xa9059cbb"
	authorizedTransferSelector = "0xe3ee160e"
	cancelSelector             = "0x5a049a70"

	transferTopic = "0xddf252ad1be2c89b69c2b068fc378daa952ba7f163c4a11628f55a4df523b3ef"
	usedTopic     = "0x98de503528ee59b575ef0c0a2576a82497bfc029a5685b209e9ec333479b10a5"
	canceledTopic = "0x1cdd46ff242716cdaa72d159d339a485b3438398348d68f09d7c8c0a59353d81"

	transferTypeHash = "7c7c6cdb67a18743f49ec6fa9b35f50d52ed05cbed4cc592e13b44501c1a2267"
	cancelTypeHash   = "158b0a9edf7a828aad02f63cd515c68ef2f50ba807396f6d12842833a1597429"
)

// Call is what a transaction asks of the token.
type Call struct {
	// Pays is false for a cancel, and for anything that is not the token's business.
	Pays   bool
	To     string
	Amount int64
	// Nonce is empty unless the call carries an EIP-3009 authorization.
	Nonce       string
	ValidBefore int64

	signed, signature string
}

// Call decodes the transaction's input.
func (tx *Tx) Call() Call {
	if tx.To != Token || len(tx.Input) < 10 {
		return Call{}
	}
	arguments := tx.Input[10:]
	word := func(i int) string { return arguments[64*i:][:64] }
	number := func(i int) int64 {
		n, _ := new(big.Int).SetString(word(i), 16)
		return n.Int64()
	}
	switch selector, words := tx.Input[:10], len(arguments)/64; {
	case selector == transferSelector && words >= 2:
		return Call{Pays: true, To: "0x" + word(0)[24:], Amount: number(1)}
	case selector == authorizedTransferSelector && words == 9:
		return Call{
			Pays: true, To: "0x" + word(1)[24:], Amount: number(2), ValidBefore: number(4), Nonce: "0x" + word(5),
			signed: transferTypeHash + arguments[:6*64], signature: arguments[6*64:],
		}
	case selector == cancelSelector && words == 5:
		return Call{Nonce: "0x" + word(1), signed: cancelTypeHash + arguments[:2*64], signature: arguments[2*64:]}
	}
	return Call{}
}

// Transfer reads the call of a token transfer of either sort, unless it moves nothing.
func (tx *Tx) Transfer() (to string, amount int64, ok bool) {
	call := tx.Call()
	return call.To, call.Amount, call.Amount > 0
}

func keccak(hexadecimal string) string {
	data, _ := hex.DecodeString(hexadecimal)
	hash := sha3.NewLegacyKeccak256()
	hash.Write(data)
	return hex.EncodeToString(hash.Sum(nil))
}

// Tag is the hexadecimal word by which a transaction names a delivery key.
func Tag(key string) string {
	return hex.EncodeToString([]byte("onrp")) + keccak(hex.EncodeToString([]byte(key)))[:56]
}

func (s *State) domain() string { return keccak(fmt.Sprintf("%064x", s.Version)) }

// signer recovers the address that signed an authorization.
func (call Call) signer(domain string) string {
	digest, _ := hex.DecodeString(keccak("1901" + domain + keccak(call.signed)))
	compact, _ := hex.DecodeString(call.signature[62:])
	key, _, err := ecdsa.RecoverCompact(compact, digest)
	if err != nil {
		return ""
	}
	return "0x" + keccak(hex.EncodeToString(key.SerializeUncompressed()[1:]))[24:]
}

func (c *Chain) reverts(s *State, call Call, now time.Time) bool {
	if call.Nonce != "" && (!s.Authorizations || s.Paused || s.Used[call.Nonce] ||
		call.Pays && now.Unix() >= call.ValidBefore || call.signer(s.domain()) != c.sender) {
		return true
	}
	return call.Pays && (s.Paused || s.Broken || s.Blocked[c.sender] || s.Blocked[call.To] || s.Tokens[c.sender] < call.Amount)
}

// gas is what a call uses, whether or not it reverts.
func (s *State) gas(call Call) int64 {
	switch {
	case call.Pays && call.Nonce != "":
		return s.DataGas + authorizedGas
	case call.Pays || call.Nonce != "":
		return s.DataGas + TransferGas
	}
	return s.DataGas + 21_000
}

// run applies a transaction to the token, whoever sent it.
func (c *Chain) run(b *block, tx *Tx) Receipt {
	s, call := &b.state, tx.Call()
	r := Receipt{Tx: tx, Height: b.height, Time: b.time, GasUsed: min(s.gas(call), tx.Gas), Price: min(tx.Cap, s.BaseFee+tx.Tip)}
	if r.Reverted = tx.Gas < s.gas(call) || c.reverts(s, call, b.time); r.Reverted || s.Silent {
		return r
	}
	if call.Nonce != "" {
		s.Used[call.Nonce], r.Cancelled = true, !call.Pays
	}
	if r.Paid = call.Pays; r.Paid {
		s.Tokens[c.sender] -= call.Amount
		s.Tokens[call.To] += call.Amount
	}
	return r
}

// call answers eth_call.
func (c *Chain) call(s *State, tx *Tx) (any, error) {
	flag := map[bool]string{false: word(0), true: word(1)}
	last := tx.Input[max(len(tx.Input)-64, 0):]
	account := "0x" + last[max(len(last)-40, 0):]
	switch selector := tx.Input[:10]; {
	case tx.To != Token:
		return "0x", nil
	case selector == "0x313ce567": // decimals()
		return word(6), nil
	case selector == "0x70a08231": // balanceOf(address)
		return word(s.Tokens[account]), nil
	case selector == "0x5c975abb": // paused()
		return flag[s.Paused], nil
	case selector == "0xfe575a87": // isBlacklisted(address)
		return flag[s.Blocked[account]], nil
	case selector == "0x3644e515": // DOMAIN_SEPARATOR(), which a token with only EIP-2612 has too
		return "0x" + s.domain(), nil
	case selector == "0xe94a0102" && s.Authorizations: // authorizationState(address,bytes32)
		return flag[s.Used["0x"+last] && strings.Contains(tx.Input, c.sender[2:])], nil
	case tx.Call().Pays && !c.reverts(s, tx.Call(), c.now()):
		return flag[true], nil
	}
	return nil, c.node.revert()
}

func (c *Chain) logsOf(r Receipt) []object {
	logs, call := []object{}, r.Call()
	log := func(data string, topics ...string) {
		logs = append(logs, object{"address": Token, "topics": topics, "data": data, "transactionHash": r.Hash})
	}
	if r.Cancelled {
		log("0x", canceledTopic, topic(c.sender), call.Nonce)
	}
	if r.Paid && call.Nonce != "" {
		log("0x", usedTopic, topic(c.sender), call.Nonce)
	}
	if r.Paid {
		log(word(call.Amount), transferTopic, topic(c.sender), topic(call.To))
	}
	return logs
}
