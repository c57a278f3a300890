package evm_test

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/internal/testkit/flowtest"
)

// pay adds a transfer in a transaction of its own, and returns its log.
func (n *fakeNode) pay(height uint64) object {
	log := transferLog()
	log["transactionHash"], log["logIndex"] = fmt.Sprintf("0x%064x", len(n.logs)+1), "0x0"
	log["blockNumber"], log["blockHash"] = quantity(height), n.hashAt(height)
	n.logs = append(n.logs, log)
	return log
}

func scanFrom(block uint64) cardorder.ScanRequest {
	return cardorder.ScanRequest{
		ChainID: chainID, Recipient: recipient, Tokens: []cardorder.Token{{Address: token, Decimals: 18}}, Minimum: decimal.New(1, -2), From: block,
	}
}

// swept sums a scan up by the blocks of its transactions, and where the next one starts.
func swept(result cardorder.ScanResult, err error) string {
	if err != nil {
		return flowtest.Fault(result, err)
	}
	var blocks []uint64
	for _, tx := range result.Transactions {
		blocks = append(blocks, tx.Block)
	}
	return fmt.Sprint(blocks, " then ", result.Next)
}

func TestScan(t *testing.T) {
	const retry, nothing = "unavailable", "[] then 201"
	log := func(field string, value any) func(*fakeNode) { return func(n *fakeNode) { n.logs[0][field] = value } }
	onLogs := func(change func(*fakeNode)) func(*fakeNode) { // between the block's two checks
		return func(n *fakeNode) {
			n.before = func(call int) {
				if call == 3 {
					change(n)
				}
			}
		}
	}
	for name, c := range map[string]struct {
		edit          func(*fakeNode)
		from          uint64
		confirmations int
		want          string
	}{
		"a payment":                 {nil, 100, 0, "[150] then 201"},
		"from its block":            {nil, 150, 0, "[150] then 201"},
		"from the block after":      {nil, 151, 0, nothing},
		"for the first time":        {nil, 0, 0, nothing},
		"ahead of the node":         {nil, 300, 0, "[] then 300"},
		"up to the finalized block": {func(n *fakeNode) { n.pay(201); n.pay(200) }, 100, 0, "[150 200] then 201"},
		"up to the confirmations":   {func(n *fakeNode) { n.pay(229); n.pay(230) }, 100, 12, "[150 229] then 230"},
		"a cent":                    {log("data", fmt.Sprintf("0x%064x", int64(1e16))), 100, 0, "[150] then 201"},
		"dust":                      {log("data", fmt.Sprintf("0x%064x", int64(1e16-1))), 100, 0, nothing},
		"another token":             {log("address", payer), 100, 0, nothing},
		"another recipient":         {log("topics", []any{transferTopic, topic(payer), topic(payer)}), 100, 0, nothing},

		"a syncing node at the start": {func(n *fakeNode) { n.finalized = 0 }, 0, 0, retry},
		"a node that lags":            {func(n *fakeNode) { n.head = 140; answer("finalized", newFakeNode().block("finalized"))(n) }, 100, 0, retry},
		"a lagging node takes over":   {onLogs(func(n *fakeNode) { n.head = 140 }), 100, 0, retry},
		"another branch takes over":   {onLogs(func(n *fakeNode) { n.branch, n.logs = 1, nil }), 100, 0, retry},
		"another chain takes over":    {onLogs(func(n *fakeNode) { n.chain = 1 }), 100, 0, retry},
		"null for a list":             {answer("logs", nil), 100, 0, retry},
		"every range refused":         {answer("logs", refusal(-32005)), 100, 0, retry},
		"a removed log":               {log("removed", true), 100, 0, retry},
		"a log of another branch":     {log("blockHash", otherHash), 100, 0, retry},
		"a log with no transaction":   {log("transactionHash", nil), 100, 0, retry},
		"a log twice":                 {func(n *fakeNode) { n.logs = append(n.logs, n.logs[0]) }, 100, 0, retry},
		"a log out of range":          {func(n *fakeNode) { answer("logs", n.logs)(n) }, 160, 0, retry},
	} {
		t.Run(name, func(t *testing.T) {
			node := newFakeNode()
			if node.pay(150); c.edit != nil {
				c.edit(node)
			}
			flowtest.Equal(t, "scan", swept(readerOf(t, node, c.confirmations).Scan(t.Context(), scanFrom(c.from))), c.want)
		})
	}
}

func TestScansFindEachPaymentOnceWhateverRangeTheNodeAllows(t *testing.T) {
	random := rand.New(rand.NewPCG(14, 2))
	for _, widest := range []uint64{1, 10, 500, 0} {
		node := newFakeNode()
		node.widest, node.finalized = widest, 60*cmp.Or(min(widest, 50), 50)
		node.head = node.finalized
		var want, got []string
		for range 60 {
			want = append(want, node.pay(1 + random.Uint64N(node.finalized))["transactionHash"].(string))
		}
		reader, scans := readerOf(t, node, 0), 0
		for result := (cardorder.ScanResult{Next: 1, More: true}); result.More; scans++ {
			result = flowtest.Must(reader.Scan(t.Context(), scanFrom(result.Next)))(t)
			for _, tx := range result.Transactions {
				got = append(got, tx.Hash)
			}
		}
		flowtest.Equal(t, "transactions", slices.Sorted(slices.Values(got)), want)
		searches := len(slices.DeleteFunc(node.asked, func(question string) bool { return question != "logs" }))
		if searches > 2*scans+11 {
			t.Errorf("%d scans took %d searches, so the reader forgets what range the node allows", scans, searches)
		}
	}
}

// Behind a load balancer, eth_getLogs alone may reach a node that lacks the
// newest final blocks, and that answers with no logs and no error.
func TestScanLeavesYoungBlocksForLater(t *testing.T) {
	for name, c := range map[string]struct {
		from, until uint64
		want        string
	}{
		"up to a block":           {100, 149, "[] then 150"},
		"that block included":     {100, 150, "[150] then 151"},
		"one block":               {150, 150, "[150] then 151"},
		"no block":                {150, 149, "[] then 150"},
		"final blocks, as always": {100, 230, "[150] then 201"},
	} {
		t.Run(name, func(t *testing.T) {
			node, request := newFakeNode(), scanFrom(c.from)
			node.pay(150)
			reader := readerOf(t, node, 0)
			request.Until = flowtest.Must(reader.Scan(t.Context(), request))(t).Transactions[0].MinedAt.
				Add((time.Duration(c.until) - 150) * 5 * time.Second)
			result, err := reader.Scan(t.Context(), request)
			flowtest.Equal(t, "scan", swept(result, err), c.want)
			flowtest.Equal(t, "more", result.More, false)
		})
	}
}

func TestFirstScanMakesUpForItsDelay(t *testing.T) {
	// The last final block is 200, and blocks are five seconds apart.
	for delay, next := range map[time.Duration]uint64{0: 201, time.Second: 200, time.Minute: 189, 61 * time.Second: 188, time.Hour: 1} {
		request := scanFrom(0)
		request.Delay = delay
		flowtest.Equal(t, fmt.Sprint("the start after ", delay), flowtest.Must(readerOf(t, newFakeNode(), 0).Scan(t.Context(), request))(t).Next, next)
	}
}

// limited lets a few requests through, and then answers as a node whose quota is used up.
type limited struct {
	*fakeNode
	left *int
}

func (n limited) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if *n.left--; *n.left < 0 {
		w.Header().Set("Retry-After", "3600")
		w.WriteHeader(http.StatusTooManyRequests)
		return
	}
	n.fakeNode.ServeHTTP(w, r)
}

func TestAScanGoesOnFromTheRequestThatARateLimitStopped(t *testing.T) {
	node, left, request := newFakeNode(), 0, scanFrom(100)
	node.pay(110)
	node.pay(120)
	node.pay(150)
	request.Until = time.Unix(minedAt-100, 0)
	reader := readerOf(t, limited{node, &left}, 0)
	got := "unavailable"
	for scans := 0; got == "unavailable" && scans < 20; scans++ {
		left = 2 // the chain's id, and one more
		got = swept(reader.Scan(t.Context(), request))
	}
	flowtest.Equal(t, "scan", got, "[110 120 150] then 181") // so the range was not narrowed either
	flowtest.Equal(t, "searches", len(slices.DeleteFunc(node.asked, func(question string) bool { return question != "logs" })), 1)
}

func TestARangeThatIsRefusedUnderAnHTTPErrorIsNarrowed(t *testing.T) {
	for _, status := range []int{http.StatusBadRequest, http.StatusRequestEntityTooLarge, http.StatusInternalServerError} {
		node := newFakeNode()
		node.widest = 60
		node.pay(150)
		reader := readerOf(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			reply := httptest.NewRecorder()
			if node.ServeHTTP(reply, r); strings.Contains(reply.Body.String(), `"error"`) {
				w.WriteHeader(status)
			}
			_, _ = reply.Body.WriteTo(w)
		}), 0)
		flowtest.Equal(t, fmt.Sprint("under ", status), swept(reader.Scan(t.Context(), scanFrom(101))), "[150] then 151")
	}
}

func TestAnIdleScanMakesFewRequests(t *testing.T) {
	node, request := newFakeNode(), scanFrom(9)
	request.Until = time.Unix(minedAt, 0).Add(-15*time.Minute + 2*time.Second) // a minute of blocks is old enough
	flowtest.Equal(t, "scan", swept(readerOf(t, node, 0).Scan(t.Context(), request)), "[] then 21")
	if len(node.asked) > 9 {
		t.Errorf("the scan asked %q", node.asked)
	}
}
