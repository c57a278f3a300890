package evm_test

import (
	"bytes"
	"encoding/json"
	"net/http"
	"regexp"
	"strings"
	"testing"

	"github.com/onramp/onramp/internal/testkit/flowtest"
)

// FuzzReply puts any bytes in place of one of a good node's five replies.
func FuzzReply(f *testing.F) {
	good := newFakeNode()
	good.log()["blockHash"], good.log()["removed"] = good.hashAt(minedIn), false
	for at, result := range []any{"0x64", good.receipt, good.block("finalized"), good.block("0xc8"), nil} {
		f.Add(uint8(at), flowtest.Must(json.Marshal(object{"id": 1, "result": result}))(f))
	}
	f.Add(uint8(2), []byte(`{"id":null,"error":{"code":-39001,"message":"`+secret+`"}}`))
	address := regexp.MustCompile(`^0x[0-9a-f]{40}$`)

	f.Fuzz(func(t *testing.T, at uint8, reply []byte) {
		node, calls := newFakeNode(), uint8(0)
		got, err := readerOf(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			if calls++; calls == at%5+1 {
				_, _ = w.Write(reply)
				return
			}
			node.ServeHTTP(w, r)
		}), 0).Receipt(t.Context(), chainID, txHash)

		if err != nil {
			if v := verdict(got, err); v != "pending" && v != "retry" || got.Final || strings.Contains(err.Error(), secret) {
				t.Fatalf("got %+v, %v", got, err)
			}
			return
		}
		if !json.Valid(reply) && got.Final {
			t.Fatal("a reply that is not JSON made a receipt final")
		}
		plain := at%5 == 1 && !bytes.Contains(reply, []byte(`\u`))
		if plain && len(got.Transfers) > bytes.Count(bytes.ToLower(reply), []byte(transferTopic)) {
			t.Fatalf("%d transfers, which is more than the reply logs", len(got.Transfers))
		}
		for _, tr := range got.Transfers {
			if got.Reverted || tr.Amount.Sign() < 0 || tr.Amount.BitLen() > 256 ||
				!address.MatchString(tr.Token) || !address.MatchString(tr.From) || !address.MatchString(tr.To) {
				t.Fatalf("malformed transfer in %+v", got)
			}
		}
	})
}

// FuzzLogs puts any bytes in place of the result of eth_getLogs.
func FuzzLogs(f *testing.F) {
	good := newFakeNode()
	good.pay(150)
	good.pay(200)
	f.Add(flowtest.Must(json.Marshal(good.logs))(f))
	f.Fuzz(func(t *testing.T, logs []byte) {
		node := newFakeNode()
		answer("logs", json.RawMessage(logs))(node)
		result, _ := readerOf(t, node, 0).Scan(t.Context(), scanFrom(100))
		for _, tx := range result.Transactions {
			if tx.Block < 100 || tx.Block >= result.Next || result.Next > minedIn+1 || len(tx.Transfers) == 0 {
				t.Fatalf("got %+v", result)
			}
			for _, transfer := range tx.Transfers {
				if transfer.Token != token || transfer.To != recipient {
					t.Fatalf("got %+v", transfer)
				}
			}
		}
	})
}
