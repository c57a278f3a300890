package evm_test

import (
	"errors"
	"fmt"
	"math/big"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/internal/testkit/flowtest"
)

// verdict sums a look-up up as an order would take it.
func verdict(receipt cardorder.Receipt, err error) string {
	var refusal *onramp.Error
	switch {
	case errors.Is(err, onramp.ErrNotFound):
		return "pending"
	case errors.As(err, &refusal) && refusal.Retryable():
		return "retry"
	case err != nil:
		return err.Error()
	case !receipt.Final:
		return "not final"
	case receipt.Reverted && len(receipt.Transfers) == 0:
		return "reverted"
	}
	return fmt.Sprint("final with ", len(receipt.Transfers))
}

func TestReceiptIsReadFromLogs(t *testing.T) {
	const twin, stranger = "0x00000000000000000000000000000000000000ef", "0x0000000000000000000000000000000000000099"
	node := newFakeNode()
	again, mint := transferLog(), transferLog()
	again["address"] = twin
	mint["topics"], mint["data"] = []any{transferTopic, "0x" + strings.Repeat("0", 64), topic(payer)}, "0x"+strings.Repeat("f", 64)
	node.receipt["logs"] = []object{transferLog(), again, mint}
	node.receipt["from"], node.receipt["to"] = stranger, stranger // a relayer, and a smart account

	got := flowtest.Must(readerOf(t, node, 0).Receipt(t.Context(), chainID, strings.ToUpper(txHash)))(t)

	amount := flowtest.Dec("30.23").Shift(18).BigInt()
	most := new(big.Int).Sub(new(big.Int).Lsh(big.NewInt(1), 256), big.NewInt(1))
	flowtest.Equal(t, "receipt", got, cardorder.Receipt{Final: true, MinedAt: time.Unix(minedAt, 0), Transfers: []cardorder.Transfer{
		{Token: token, From: payer, To: recipient, Amount: amount},
		{Token: twin, From: payer, To: recipient, Amount: amount},
		{Token: token, From: "0x" + strings.Repeat("0", 40), To: payer, Amount: most},
	}}, cmp.Comparer(func(a, b *big.Int) bool { return a.Cmp(b) == 0 }))
	flowtest.Equal(t, "questions", node.asked, []string{"chain", "receipt", "finalized", "0xc8", "chain"})
}

func TestNodeAnswers(t *testing.T) {
	receipt := func(field string, value any) func(*fakeNode) { return func(n *fakeNode) { n.receipt[field] = value } }
	log := func(field string, value any) func(*fakeNode) { return func(n *fakeNode) { n.log()[field] = value } }
	topics := func(values ...any) func(*fakeNode) { return log("topics", append([]any{}, values...)) }
	block := func(number, hash, timestamp any) object {
		return object{"number": number, "hash": hash, "timestamp": timestamp}
	}
	from, to, canonical := topic(payer), topic(recipient), newFakeNode().hashAt(minedIn)
	for want, cases := range map[string]map[string]func(*fakeNode){
		"final with 1": {
			"unknown fields":       receipt("l1Fee", object{"deep": []int{1}}),
			"padded status":        receipt("status", "0x01"),
			"upper-case hash":      receipt("transactionHash", strings.ToUpper(txHash)),
			"upper-case topic":     topics(strings.ToUpper(transferTopic), from, to),
			"removed is false":     log("removed", false),
			"removed is null":      log("removed", nil),
			"log names its block":  log("blockHash", canonical),
			"log names its height": log("blockNumber", "0xC8"),
		},
		"final with 0": {
			"no logs":              receipt("logs", []object{}),
			"ERC-721":              func(n *fakeNode) { topics(transferTopic, from, to, price)(n); n.log()["data"] = "0x" },
			"four topics and data": topics(transferTopic, from, to, price),
			"two topics":           topics(transferTopic, from),
			"anonymous event":      topics(),
			"another event":        topics(otherHash, from, to),
			"short data":           log("data", price[:64]),
			"long data":            log("data", price+"00"),
			"dirty sender":         topics(transferTopic, "0x01"+from[4:], to),
			"dirty recipient":      topics(transferTopic, from, to[:25]+"1"+to[26:]),
		},
		"reverted":  {"even with logs": receipt("status", "0x0")},
		"not final": {"one above the finalized block": func(n *fakeNode) { n.finalized-- }},
		"pending": {
			"null receipt":          answer("receipt", nil),
			"receipt with no block": receipt("blockHash", nil),
			"zero block hash":       receipt("blockHash", "0x"+strings.Repeat("0", 64)),
			"stale receipt":         func(n *fakeNode) { n.branch++ },
			"stale revert":          func(n *fakeNode) { n.branch, n.receipt["status"] = 1, "0x0" },
		},
		"retry": {
			"another chain":             func(n *fakeNode) { n.chain = 1 },
			"another chain, no receipt": func(n *fakeNode) { n.chain, n.receipt = 1, nil },
			"null chain":                answer("chain", nil),
			"another transaction":       receipt("transactionHash", otherHash),
			"empty receipt":             answer("receipt", object{}),
			"receipt is text":           answer("receipt", "0x"),
			"state root and no status":  func(n *fakeNode) { n.receipt["status"], n.receipt["root"] = nil, otherHash },
			"status 2":                  receipt("status", "0x2"),
			"status without digits":     receipt("status", "0x"),
			"status as a number":        receipt("status", 0),
			"height beyond 64 bits":     receipt("blockNumber", "0x100000000000000c8"),
			"null logs":                 receipt("logs", nil),
			"null log":                  receipt("logs", []any{nil}),
			"log of another tx":         log("transactionHash", otherHash),
			"log of another block":      log("blockHash", otherHash),
			"log of another height":     log("blockNumber", "0xc7"),
			"log without an address":    log("address", nil),
			"log with a short address":  log("address", "0xee"),
			"log without data":          log("data", nil),
			"odd data":                  log("data", price+"0"),
			"data without 0x":           log("data", price[2:]),
			"log without topics":        log("topics", nil),
			"null topic":                topics(transferTopic, nil, to),
			"short topic":               topics(transferTopic, payer, to),
			"removed log":               log("removed", true),
			"no finalized block":        answer("finalized", nil),
			"two blocks at one height":  answer("finalized", block("0xc8", otherHash, "0x1")),
			"behind its own receipt":    func(n *fakeNode) { n.head, n.finalized = minedIn-1, minedIn-9 },
			"final block is missing":    answer("0xc8", nil),
			"block of another height":   answer("0xc8", block("0xc9", canonical, "0x1")),
			"block without a hash":      answer("0xc8", block("0xc8", nil, "0x1")),
			"block without a time":      answer("0xc8", block("0xc8", canonical, nil)),
			"time beyond any calendar":  answer("0xc8", block("0xc8", canonical, "0xffffffffffffffff")),
		},
	} {
		for name, edit := range cases {
			t.Run(name, func(t *testing.T) {
				node := newFakeNode()
				edit(node)
				flowtest.Equal(t, "verdict", verdict(readerOf(t, node, 0).Receipt(t.Context(), chainID, txHash)), want)
			})
		}
	}
}

func TestConfirmationsCountTheBlockItself(t *testing.T) {
	for _, c := range []struct {
		confirmations int
		head          uint64
		want          string
	}{
		{1, minedIn, "final with 1"},
		{2, minedIn, "not final"},
		{12, minedIn + 10, "not final"},
		{12, minedIn + 11, "final with 1"},
		{1, minedIn - 1, "retry"},
	} {
		node := newFakeNode()
		node.head, node.finalized = c.head, 0
		got := verdict(readerOf(t, node, c.confirmations).Receipt(t.Context(), chainID, txHash))
		flowtest.Equal(t, fmt.Sprintf("%d confirmations at %d", c.confirmations, c.head), got, c.want)
	}
}

// The payment is never final on its own branch, and is not on the branch that
// wins. Nor is it final on the order's chain if the URL leads elsewhere midway.
func TestChangeBetweenAnyTwoQuestionsConfirmsNothing(t *testing.T) {
	for name, change := range map[string]func(*fakeNode){
		"reorganisation": func(n *fakeNode) { n.branch = 1 },
		"another chain":  func(n *fakeNode) { n.chain = 10200 },
	} {
		for _, confirmations := range []int{0, 12} {
			for at := range 5 {
				node := newFakeNode()
				node.head, node.finalized = minedIn, minedIn-30
				node.before = func(call int) {
					if call == at {
						change(node)
						node.head, node.finalized = minedIn+90, minedIn+60
					}
				}
				if got, _ := readerOf(t, node, confirmations).Receipt(t.Context(), chainID, txHash); got.Final {
					t.Errorf("%s before question %d, with %d confirmations: the receipt is final", name, at, confirmations)
				}
			}
		}
	}
}

func TestCheck(t *testing.T) {
	node := newFakeNode()
	reader := readerOf(t, node, 0)
	flowtest.Equal(t, "a good node", reader.Check(t.Context(), chainID), nil)
	says(t, reader.Check(t.Context(), 1), "serves chain 100, not 1")
	node.finalized = 0
	says(t, reader.Check(t.Context(), chainID), "finalized only block 0")
	answer("finalized", nil)(node)
	says(t, reader.Check(t.Context(), chainID), "needs Confirmations")
	flowtest.Equal(t, "with confirmations", readerOf(t, node, 3).Check(t.Context(), chainID), nil)
}

func TestOnlyAnUnknownTagGetsTheAdviceToSetConfirmations(t *testing.T) {
	for code, want := range map[refusal]bool{-32602: true, -39001: true, -32000: true, -32005: false, 429: false, -32603: false} {
		node := newFakeNode()
		answer("finalized", code)(node)
		err := readerOf(t, node, 0).Check(t.Context(), chainID)
		flowtest.Equal(t, fmt.Sprint("advice with ", code), strings.Contains(err.Error(), "Confirmations"), want)
	}
}

func says(t *testing.T, err error, want string) {
	t.Helper()
	if text := flowtest.Refused(t, err, onramp.ErrUnavailable).Error(); !strings.Contains(text, want) {
		t.Errorf("the error %q does not say %q", text, want)
	}
}
