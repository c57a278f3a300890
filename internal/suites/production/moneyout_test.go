//go:build unix

package production

import (
	"fmt"
	"math/big"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/cashin"
	"github.com/onramp/onramp/internal/jsonrpc"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/testkit/anvil"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/ledger"
	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/transaction/hotwallet"
)

const (
	feeWallet = "0x00000000000000000000000000000000c0ffee03"
	treasury  = "0x00000000000000000000000000000000c0ffee04"
	cardPayer = "0x00000000000000000000000000000000c0ffee05"
)

// gnosis starts a node on which the card payer has 100 EURe.
func gnosis(t *testing.T) (node anvil.Node, eure string) {
	node, eure = anvil.Start(t, 100), cardorder.GnosisPay("").Tokens[1].Address
	anvil.Call[any](node, "anvil_setCode", eure, anvil.Call[string](node, "eth_call", map[string]string{"data": anvil.Compile(t)("Euro")}, "latest"))
	anvil.Call[any](node, "anvil_impersonateAccount", cardPayer)
	node.SetGas(cardPayer, "1")
	node.Transact(cardPayer, eure, anvil.Calldata("mint(address,uint256)", euros(100), cardPayer))
	node.Mine(3)
	return node, eure
}

func euros(n int64) *big.Int { return decimal.New(n, 18).BigInt() }

// moneyOut follows a fee, a sweep and a short card payment to their wallets.
func moneyOut(t *testing.T, binary string) {
	node, usdc := polygon(t)
	cardNode, eure := gnosis(t)
	p := &program{t: t, binary: binary, dir: t.TempDir(), tokens: map[string]string{}}
	key, cardKey, database := strings.Repeat("5a", 32), strings.Repeat("5b", 32), filepath.Join(p.dir, "onramp.db")
	sender, cardWallet := flowtest.Must(hotwallet.NewHexSigner(key))(t).Address(), flowtest.Must(hotwallet.NewHexSigner(cardKey))(t).Address()
	node.SetGas(sender, "10")
	cardNode.SetGas(cardWallet, "10")
	usdc.Mint(sender, "1000")
	node.Mine(20)
	setUp(p, "sqlite:"+database, node, key)
	issuer := httptest.NewServer(http.NotFoundHandler()) // it has made no card
	t.Cleanup(issuer.Close)
	for name, value := range map[string]string{"TREASURY": treasury, "CARD_RPC_URL": cardNode.URL, "CARD_KEY": cardKey, "ISSUER_URL": issuer.URL} {
		p.set("ONRAMP_"+name, value)
	}
	h := p.start()
	until := func(what string, done func() bool) {
		t.Helper()
		await(t, what, func() bool {
			node.Mine(1)
			cardNode.Mine(1)
			return done()
		})
	}
	listed := func(path string) []struct{ ID string } {
		return decode[struct{ Data []struct{ ID string } }](t, h.call("operator", 200, "GET /api"+path, "")).Data
	}

	// 500.00 in cash, less 11.00 for the host and 30.00 for the fee wallet.
	order := strings.Replace(cashInTo(recipient), `{"type": "percentage", "rate": "0.01"}, {"type": "fixed", "amount": "1.00"}`,
		`{"type": "fixed", "amount": "30.00", "wallet": "`+feeWallet+`"}`, 1)
	code := decode[cashin.CashIn](t, h.call("backend", 201, "POST /api/v0.9/cash-ins", order)).Instructions.Code
	h.call("network", 200, "POST /api/retail/greendot/deposit", fmt.Sprintf(`{"reference": "till-1", "code": %q, "amount": "500.00"}`, code))

	h.call("operator", 422, "POST /api/payouts", `{"amount": "400.00"}`)
	h.call("second operator", 201, "POST /api/payouts", `{"amount": "400.00"}`)

	card := decode[struct{ ID string }](t, h.call("backend", 201, "POST /api/api/v1/order/create", `{"customerId": "customer-1", "virtual": true}`))
	hash := cardNode.Transact(cardPayer, eure, anvil.Calldata("transfer(address,uint256)", euros(25), cardWallet))
	h.call("backend", 200, "PUT /api/api/v1/order/"+card.ID+"/attach-transaction", `{"transactionHash": "`+hash+`"}`)
	cardNode.Mine(3)
	h.call("backend", 422, "PUT /api/api/v1/order/"+card.ID+"/confirm-payment", "") // the card costs 30.23
	h.call("operator", 200, "POST /api/card-payments/"+listed("/card-payments")[0].ID+"/return", `{"send": true}`)

	until("the fee to be earned", func() bool { return len(listed("/fee-accounts")) == 1 })
	bringForward(t, flowtest.SQLite(t, database), store.Key{Kind: kernel.KindFeeAccount, ID: listed("/fee-accounts")[0].ID})
	until("the payouts", func() bool { return len(listed("/payouts?status=completed")) == 3 })

	eureOf := func(address string) decimal.Decimal {
		owner, _ := new(big.Int).SetString(address, 0)
		call := map[string]string{"to": eure, "data": anvil.Calldata("balanceOf(address)", owner)}
		return anvil.Call[jsonrpc.Big](cardNode, "eth_call", call, "latest").Shift(-18)
	}
	flowtest.Equal(t, "the recipient, the fee wallet, the treasury and the card's payer",
		fmt.Sprint(usdc.Balance(recipient), usdc.Balance(feeWallet), usdc.Balance(treasury), eureOf(cardPayer)), "459 30 400 100")

	coins := func(node anvil.Node, address string) decimal.Decimal {
		return anvil.Call[jsonrpc.Big](node, "eth_getBalance", address, "latest").Shift(-18).Sub(decimal.NewFromInt(10))
	}
	chain := map[string]decimal.Decimal{ // what each wallet has gained since it was funded
		"usdc": usdc.Balance(sender).Sub(decimal.NewFromInt(1000)), "pol": coins(node, sender), "eure": eureOf(cardWallet), "xdai": coins(cardNode, cardWallet),
	}
	var balances ledger.Balances
	until("the books", func() bool {
		balances = decode[ledger.Balances](t, h.call("operator", 200, "GET /api/ledger/balances", ""))
		return balances.Complete
	})
	books := map[string]decimal.Decimal{"eure": decimal.Zero}
	for _, b := range balances.Data {
		switch name := b.Account.String(); {
		case strings.HasPrefix(name, "custody:"), name == "card_treasury":
			books[b.Asset] = books[b.Asset].Add(b.Balance.Decimal)
		case (name == "developer:"+feeWallet || name == "card_owed") && !b.Balance.IsZero():
			t.Errorf("%s still has %v", name, b.Balance)
		}
	}
	flowtest.Equal(t, "the books against the chain", books, chain)
	for _, wallet := range decode[struct{ Data []hotwallet.Status }](t, h.call("operator", 200, "GET /api/wallets", "")).Data {
		flowtest.Equal(t, "the halt of "+wallet.Asset, wallet.Halted, "")
	}
}

// bringForward makes a record due now, which spares the test a day's wait.
func bringForward(t *testing.T, st store.Store, key store.Key) {
	record := flowtest.Must(st.Get(t.Context(), key))(t)
	write := store.Write{Record: record, Prev: record.Version}
	write.Version, write.Due = record.Version+1, time.Now().UTC().Truncate(time.Millisecond)
	flowtest.Must(0, st.Commit(t.Context(), []store.Write{write}))(t)
}
