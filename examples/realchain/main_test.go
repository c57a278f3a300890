package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"strings"
	"testing"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
)

func TestPaymentToOwnAddress(t *testing.T) {
	const wallet, mine, stranger, transfer = 0xaa, 0xbb, 0xcc, "0xddf252ad1be2c89b69c2b068fc378daa952ba7f163c4a11628f55a4df523b3ef"
	address := func(n int) string { return fmt.Sprintf("0x%040x", n) }
	word := func(n int64) string { return fmt.Sprintf("0x%064x", n) }
	hash, block := word(1), word(2)
	results := map[string]string{
		"eth_chainId":          `"0x64"`,
		"eth_getBlockByNumber": fmt.Sprintf(`{"number":"0x9","hash":%q,"timestamp":"0x1"}`, block),
		"eth_getTransactionReceipt": fmt.Sprintf(
			`{"transactionHash":%q,"blockHash":%q,"blockNumber":"0x9","status":"0x1","logs":[{"address":%q,"topics":[%q,%q,%q],"data":%q}]}`,
			hash, block, cardorder.GnosisPay("").Tokens[1].Address, transfer, word(wallet), word(mine), word(1e16)),
	}
	node := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		var request struct{ Method string }
		_ = json.NewDecoder(r.Body).Decode(&request)
		fmt.Fprintf(w, `{"id":1,"result":%s}`, results[request.Method])
	}))
	defer node.Close()
	database := filepath.Join(t.TempDir(), "realchain.db")
	var out strings.Builder
	pay := func(from int) error {
		out.Reset()
		return run(t.Context(), settings{node.URL, address(mine), address(from), "0.01", database}, strings.NewReader(hash), &out)
	}

	answers := func(from int, want error) {
		t.Helper()
		if err := pay(from); !errors.Is(err, want) {
			t.Fatalf("got error %v, want %v", err, want)
		}
	}

	answers(stranger, onramp.ErrPaymentMismatch)
	answers(wallet, nil)
	want := "Send 0.01 of token " + cardorder.GnosisPay(address(mine)).Tokens[0].Address + " on chain 100 to " + address(mine) +
		", unless you have.\nThen enter the transaction's hash:\n0.01 EURe has arrived, and the order is READY.\n"
	if out.String() != want {
		t.Errorf("got output %q, want %q", &out, want)
	}
	answers(wallet, onramp.ErrTransactionHashUsed)
}
