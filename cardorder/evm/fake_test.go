package evm_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strconv"
	"strings"
	"testing"

	"github.com/onramp/onramp/cardorder/evm"
	"github.com/onramp/onramp/internal/testkit/flowtest"
)

const (
	chainID = 100
	minedIn = 200 // the height of the payment's block
	minedAt = 1_800_000_000

	token     = "0x00000000000000000000000000000000000000ee"
	payer     = "0x00000000000000000000000000000000000000aa"
	recipient = "0x00000000000000000000000000000000000000bb"
	txHash    = "0x00000000000000000000000000000000000000000000000000000000000000cc"
	otherHash = "0x00000000000000000000000000000000000000000000000000000000000000dd"

	transferTopic = "0xddf252ad1be2c89b69c2b068fc378daa952ba7f163c4a11628f55a4df523b3ef"
	price         = "0x000000000000000000000000000000000000000000000001a38688d5a80f0000" // 30.23 at 18 decimals
)

type object = map[string]any

// fakeNode is a node with one mined payment, which a test changes at will. A
// reader asks one question at a time, so it needs no lock.
type fakeNode struct {
	chain           uint64
	head, finalized uint64
	branch          int
	receipt         object
	// logs are what eth_getLogs searches, in ranges of at most widest blocks, if that is set.
	logs   []object
	widest uint64
	// before runs ahead of each answer, and edit may replace its result.
	before func(call int)
	edit   func(question string, result any) any
	asked  []string
}

func newFakeNode() *fakeNode {
	n := &fakeNode{chain: chainID, head: minedIn + 40, finalized: minedIn}
	n.receipt = object{
		"transactionHash": txHash, "blockHash": n.hashAt(minedIn), "blockNumber": quantity(minedIn),
		"status": "0x1", "logs": []object{transferLog()},
	}
	return n
}

func transferLog() object {
	return object{"address": token, "topics": []any{transferTopic, topic(payer), topic(recipient)}, "data": price}
}

func topic(address string) string { return "0x" + strings.Repeat("0", 24) + address[2:] }
func quantity(n uint64) string    { return fmt.Sprintf("%#x", n) }

func (n *fakeNode) log() object { return n.receipt["logs"].([]object)[0] }

func (n *fakeNode) hashAt(height uint64) string {
	return fmt.Sprintf("0xb%031x%032x", n.branch, height)
}

func (n *fakeNode) block(name string) any {
	height, _ := strconv.ParseUint(name, 0, 64)
	switch name {
	case "latest":
		height = n.head
	case "finalized":
		height = n.finalized
	}
	if height > n.head {
		return nil
	}
	return object{"number": quantity(height), "hash": n.hashAt(height), "timestamp": quantity(minedAt + 5*height - 5*minedIn)}
}

func (n *fakeNode) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	var request struct {
		JSONRPC, Method string
		ID              int
		Params          []any
	}
	err := json.NewDecoder(r.Body).Decode(&request)
	if err != nil || request.JSONRPC != "2.0" || request.Params == nil || r.Header.Get("Content-Type") != "application/json" {
		w.WriteHeader(http.StatusBadRequest)
		return
	}
	if n.before != nil {
		n.before(len(n.asked))
	}
	var question string
	var result any
	switch request.Method {
	case "eth_chainId":
		question, result = "chain", quantity(n.chain)
	case "eth_getTransactionReceipt":
		question, result = "receipt", n.receipt
	case "eth_getBlockByNumber":
		question, _ = request.Params[0].(string)
		result = n.block(question)
	case "eth_getLogs":
		question, result = "logs", n.search(request.Params[0].(object))
	}
	if n.asked = append(n.asked, question); n.edit != nil {
		result = n.edit(question, result)
	}
	reply := object{"jsonrpc": "2.0", "id": request.ID, "result": result}
	if code, refused := result.(refusal); refused {
		reply = object{"jsonrpc": "2.0", "id": request.ID, "error": object{"code": code}}
	}
	_ = json.NewEncoder(w).Encode(reply)
}

// refusal is a result that is sent as a JSON-RPC error with this code.
type refusal int

// search says nothing of blocks past the node's head, as some real nodes do.
func (n *fakeNode) search(filter object) any {
	height := func(value any) uint64 {
		parsed, _ := strconv.ParseUint(fmt.Sprint(value), 0, 64)
		return parsed
	}
	from, to := height(filter["fromBlock"]), height(filter["toBlock"])
	if n.widest > 0 && to-from >= n.widest {
		return refusal(-32005)
	}
	found := []object{}
	for _, log := range n.logs {
		if at := height(log["blockNumber"]); at >= from && at <= min(to, n.head) {
			found = append(found, log)
		}
	}
	return found
}

// answer makes the node give a result to one question.
func answer(question string, result any) func(*fakeNode) {
	return func(n *fakeNode) {
		n.edit = func(asked string, usual any) any {
			if asked == question {
				return result
			}
			return usual
		}
	}
}

// transport answers requests without a network.
type transport func(*http.Request) (*http.Response, error)

func (f transport) RoundTrip(r *http.Request) (*http.Response, error) { return f(r) }

func clientOf(handler http.Handler) *http.Client {
	return &http.Client{Transport: transport(func(r *http.Request) (*http.Response, error) {
		recorder := httptest.NewRecorder()
		handler.ServeHTTP(recorder, r)
		return recorder.Result(), nil
	})}
}

func readerOf(t testing.TB, handler http.Handler, confirmations int) *evm.Reader {
	t.Helper()
	return flowtest.Must(evm.New(evm.Config{URL: "http://127.0.0.1", HTTPClient: clientOf(handler), Confirmations: confirmations}))(t)
}
