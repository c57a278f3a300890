package chainlink_test

import (
	"encoding/json"
	"fmt"
	"math/big"
	"net/http"
	"net/http/httptest"
	"sync"
	"time"

	"github.com/onramp/onramp/pricing/chainlink"
)

// fakeNode is Polygon with the preset's two feeds. It is an [http.RoundTripper],
// so it needs no socket and works with a synctest bubble's clock.
type fakeNode struct {
	mu sync.Mutex
	// usdc and pol are the feeds' answers, at 8 decimals.
	usdc, pol int64
	// peso and pesoAge are those of a third feed, at pesoFeed.
	peso    int64
	pesoAge time.Duration
	// age is that of the answers when they are read.
	age time.Duration
	// results replace the node's, by method or by selector.
	results    map[string]string
	down, hung bool
	// limited answers 429 without saying for how long.
	limited  bool
	requests int
}

const pesoFeed = "0x1111111111111111111111111111111111111111"

func newFakeNode() *fakeNode { return &fakeNode{usdc: 99_980_000, pol: 25_000_000, peso: 5_000_000} }

func (n *fakeNode) config() chainlink.Config {
	config := chainlink.USDCOnPolygon()
	config.Assets[0].GasUnits = 80_000 // so that the figures here do not follow the preset
	config.URL, config.HTTPClient = "http://127.0.0.1/hush", &http.Client{Transport: n}
	return config
}

func (n *fakeNode) set(edit func(*fakeNode)) {
	n.mu.Lock()
	defer n.mu.Unlock()
	edit(n)
}

func word(n int64) string {
	return fmt.Sprintf("%064x", new(big.Int).Mod(big.NewInt(n), new(big.Int).Lsh(big.NewInt(1), 256)))
}

func (n *fakeNode) RoundTrip(r *http.Request) (*http.Response, error) {
	reply := httptest.NewRecorder()
	var hung bool
	n.set(func(n *fakeNode) {
		if n.requests++; n.down {
			reply.Header().Set("Retry-After", "3600")
			reply.WriteHeader(http.StatusTooManyRequests)
		} else if n.limited {
			reply.WriteHeader(http.StatusTooManyRequests)
		}
		fmt.Fprintf(reply, `{"id": 1, "result": %s}`, n.result(r))
		hung = n.hung
	})
	if hung {
		<-r.Context().Done()
		return nil, r.Context().Err()
	}
	return reply.Result(), nil
}

func (n *fakeNode) result(r *http.Request) string {
	var request struct {
		Method string
		Params []json.RawMessage
	}
	var call struct{ To, Data string }
	if json.NewDecoder(r.Body).Decode(&request) == nil && request.Method == "eth_call" && json.Unmarshal(request.Params[0], &call) == nil {
		request.Method = call.Data
	}
	if result, ok := n.results[request.Method]; ok {
		return result
	}
	answer, at := n.usdc, time.Now().Add(-n.age).Unix()
	if call.To == chainlink.USDCOnPolygon().GasCoin.Address {
		answer = n.pol
	}
	if call.To == pesoFeed {
		answer, at = n.peso, time.Now().Add(-n.pesoAge).Unix()
	}
	return map[string]string{
		"eth_chainId":              `"0x89"`,
		"eth_getBlockByNumber":     fmt.Sprintf(`{"baseFeePerGas": "%#x"}`, int64(75e9)),
		"eth_maxPriorityFeePerGas": fmt.Sprintf(`"%#x"`, int64(1e9)),
		"0x313ce567":               `"0x` + word(8) + `"`,
		"0xfeaf968c":               `"0x` + word(7) + word(answer) + word(1) + word(at) + word(7) + `"`,
	}[request.Method]
}
