package hotwallet

import (
	"bytes"
	"context"
	"encoding/asn1"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"math/big"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/decred/dcrd/dcrec/secp256k1/v4"
	"github.com/shopspring/decimal"
	"pgregory.net/rapid"

	"github.com/onramp/onramp/internal/jsonrpc"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/internal/testkit/testenv"
)

const testToken = "0x00000000000000000000000000000000000c0111"

func walletOf(t *testing.T, signer Signer) *Wallet {
	t.Helper()
	config := USDCOnPolygon()
	config.URL, config.Signer, config.Token = "http://127.0.0.1", signer, testToken
	return flowtest.Must(New(flowtest.New(t, flowtest.Memory(t)).Core, config))(t)
}

// ethers runs testdata/sign.js, which signs each transfer from its fields alone.
func ethers(t *testing.T, transfers []map[string]any) (signed []string) {
	t.Helper()
	const hint = "npm install --ignore-scripts solc ethers, and put node_modules/.bin on PATH"
	modules := filepath.Dir(filepath.Dir(testenv.Program(t, "solcjs", hint)))
	if _, err := os.Stat(filepath.Join(modules, "ethers")); err != nil {
		testenv.Missing(t, "ethers", hint)
	}
	cmd := exec.CommandContext(t.Context(), testenv.Program(t, "node", hint), "testdata/sign.js")
	cmd.Env, cmd.Stderr = append(os.Environ(), "NODE_PATH="+modules), t.Output()
	cmd.Stdin = bytes.NewReader(flowtest.Must(json.Marshal(transfers))(t))
	if err := json.Unmarshal(flowtest.Must(cmd.Output())(t), &signed); err != nil {
		t.Fatal(err)
	}
	return signed
}

// domainOf is what the test's token would answer for DOMAIN_SEPARATOR().
func domainOf(chainID uint64) jsonrpc.Word {
	kind := topic("EIP712Domain(string name,string version,uint256 chainId,address verifyingContract)")
	return keccak(words(kind, topic("USD Coin"), topic("2"), numberWord(decimal.NewFromUint64(chainID)), addressOf(testToken).Word()))
}

func TestSignedBytesAreThoseOfEthers(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	// number favours the values at which RLP changes its form.
	number := func() uint64 {
		return []uint64{0, 1, 127, 128, 255, 256, random.Uint64N(1 << 20), random.Uint64N(1 << 52)}[random.IntN(8)]
	}
	var transfers []map[string]any
	var got []string
	for k := range 4 {
		key := keccak([]byte{byte(k)}).String()
		w := walletOf(t, flowtest.Must(NewHexSigner(key))(t))
		// A short r or s comes once in 128 signatures, so look further for some.
		for n := range 300 {
			deliveryKey, tip := fmt.Sprint("pay_é", n), decimal.NewFromUint64(number())
			i := intent{Transfer: transferID(deliveryKey), Cancel: n%5 == 0, To: jsonrpc.Address{19: byte(n), 3: 7}, Units: decimal.NewFromUint64(number()).Shift(int32(n % 60))}
			i.Authorized, i.ValidBefore = n%3 > 0, number()
			tx := unsignedTx{chainID: number() + 1, nonce: number(), gas: number(), fees: fees{tip, tip.Add(decimal.NewFromUint64(number()))}}
			tx.to, tx.data = w.node.call(i, flowtest.Must(w.authorize(t.Context(), domainOf(tx.chainID), i))(t))
			raw := flowtest.Must(w.sign(t.Context(), tx))(t)
			if short := raw[len(raw)-33] != 0xa0 || raw[len(raw)-66] != 0xa0; n >= 15 && !short {
				continue
			}
			got = append(got, "0x"+hex.EncodeToString(raw))
			transfers = append(transfers, map[string]any{
				"key": key, "token": testToken, "deliveryKey": deliveryKey, "cancel": i.Cancel, "to": i.To, "units": i.Units,
				"authorized": i.Authorized, "validBefore": i.ValidBefore,
				"chainId": tx.chainID, "nonce": tx.nonce, "gas": tx.gas, "tip": tx.fees.Tip, "cap": tx.fees.Cap,
			})
		}
	}
	if len(got) <= 4*15 {
		t.Error("no signature had a short r or s")
	}
	flowtest.Equal(t, "signed transactions", got, ethers(t, transfers))
}

// kms answers with whatever it makes of a good signature.
type kms struct {
	Signer
	answer func(r, s *big.Int) []byte
}

func (k kms) Sign(ctx context.Context, digest [32]byte) ([]byte, error) {
	var pair struct{ R, S *big.Int }
	der, _ := k.Signer.Sign(ctx, digest)
	_, err := asn1.Unmarshal(der, &pair)
	return k.answer(pair.R, pair.S), err
}

func TestEveryFormOfASignatureGivesTheSameTransaction(t *testing.T) {
	der := func(r, s *big.Int) []byte { return flowtest.Must(asn1.Marshal(struct{ R, S *big.Int }{r, s}))(t) }
	raw := func(r, s *big.Int) []byte {
		return append(r.FillBytes(make([]byte, 32)), s.FillBytes(make([]byte, 32))...)
	}
	high := func(s *big.Int) *big.Int { return new(big.Int).Sub(secp256k1.Params().N, s) }
	signer := flowtest.Must(NewHexSigner(strings.Repeat("42", 32)))(t)
	plain := walletOf(t, signer)
	for name, c := range map[string]struct {
		answer func(r, s *big.Int) []byte
		good   bool
	}{
		"DER with a high s":   {func(r, s *big.Int) []byte { return der(r, high(s)) }, true},
		"r and s":             {raw, true},
		"a wrong v":           {func(r, s *big.Int) []byte { return append(raw(r, high(s)), 99) }, true},
		"another key's":       {func(r, s *big.Int) []byte { return der(s, r) }, false},
		"zero":                {func(r, _ *big.Int) []byte { return der(r, new(big.Int)) }, false},
		"negative":            {func(r, s *big.Int) []byte { return der(r, s.Neg(s)) }, false},
		"too large":           {func(r, s *big.Int) []byte { return der(r.Lsh(r, 64), s) }, false},
		"nothing":             {func(_, _ *big.Int) []byte { return nil }, false},
		"a signer who panics": {func(_, _ *big.Int) []byte { panic("no") }, false},
	} {
		w := walletOf(t, kms{signer, c.answer})
		for nonce := range uint64(6) {
			tx := unsignedTx{chainID: 137, nonce: nonce}
			got, err := w.sign(t.Context(), tx)
			if want := flowtest.Must(plain.sign(t.Context(), tx))(t); c.good != (err == nil) || c.good && !bytes.Equal(got, want) {
				t.Errorf("%s: got %x, %v", name, got, err)
			}
		}
	}
}

func FuzzCalldata(f *testing.F) {
	n := &node{sender: jsonrpc.Address{1}, token: jsonrpc.Address{2}}
	pay, cancel := intent{Transfer: transferID("a"), To: jsonrpc.Address{3}, Units: decimal.NewFromInt(5)}, intent{Transfer: transferID("b"), Cancel: true}
	authorizedPay, authorizedCancel := pay, cancel
	authorizedPay.Authorized, authorizedPay.ValidBefore, authorizedCancel.Authorized = true, 7, true
	for _, i := range []intent{pay, cancel, authorizedPay, authorizedCancel} {
		to, data := n.call(i, make([]byte, signatureSize))
		flowtest.Equal(f, "intent", n.intentOf(to, data), &i)
		f.Add(to[0], data)
		f.Add(to[0]+1, data)
		f.Add(to[0], data[:len(data)-wordSize])
	}
	f.Fuzz(func(t *testing.T, first byte, data []byte) {
		if i := n.intentOf(jsonrpc.Address{first}, data); i != nil {
			if to, again := n.call(*i, data[max(len(data)-signatureSize, 0):]); to[0] != first || !slices.Equal(again, data) {
				t.Errorf("%x was read as %+v", data, i)
			}
		}
		if _, err := readSignature(data, jsonrpc.Word{first}, n.sender); err == nil {
			t.Errorf("%x passed for a signature", data)
		}
	})
}

func TestFeesStayUnderTheCeilingAndCanReplace(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		wei := func(name string) decimal.Decimal { return decimal.NewFromInt(rapid.Int64Range(0, 1e12).Draw(t, name)) }
		config := Config{MinTipGwei: decimal.NewFromInt(rapid.Int64Range(0, 30).Draw(t, "min"))}.withDefaults()
		old, affordable := config.market(&view{BaseFee: wei("base"), Tip: wei("tip")})
		for raises := 0; affordable; raises++ {
			if old.Cap.GreaterThan(config.ceiling()) || old.Tip.GreaterThan(old.Cap) || !old.Cap.IsInteger() || raises > 250 {
				t.Fatalf("fees %v after %d raises", old, raises)
			}
			signed, v := []attempt{{Fees: old}}, &view{BaseFee: wei("base"), Tip: wei("tip")}
			replaces := func(f fees) bool {
				tenth := decimal.New(11, -1)
				return f.Tip.GreaterThanOrEqual(old.Tip.Mul(tenth)) && f.Cap.GreaterThanOrEqual(old.Cap.Mul(tenth))
			}
			if cancel, ok := config.raise(&transfer{Attempts: signed, Cancel: true}, v); !ok || !replaces(cancel) {
				t.Fatalf("a cancel at %v cannot replace %v", cancel, old)
			}
			raised, ok := config.raise(&transfer{Attempts: signed}, v)
			if ok && !replaces(raised) || !ok && !old.Cap.Equal(config.ceiling()) {
				t.Fatalf("%v was raised to %v, %v", old, raised, ok)
			}
			old, affordable = raised, ok
		}
	})
}
