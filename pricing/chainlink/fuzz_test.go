package chainlink_test

import (
	"testing"
	"testing/synctest"

	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/pricing"
	"github.com/onramp/onramp/pricing/chainlink"
)

// FuzzResult puts any text in place of one of the node's results. A quote must then
// be refused, or lie within the preset's limits.
func FuzzResult(f *testing.F) {
	const bubbleStart = 946_684_800
	methods := []string{"eth_chainId", "eth_getBlockByNumber", "eth_maxPriorityFeePerGas", "0x313ce567", "0xfeaf968c"}
	for i, result := range []string{
		`"0x89"`, `{"baseFeePerGas": "0x1176592e00"}`, `"0x3b9aca00"`, `"0x` + word(8) + `"`,
		`"0x` + word(7) + word(1e8) + word(1) + word(bubbleStart) + word(7) + `"`,
	} {
		f.Add(uint8(i), result)
	}
	f.Fuzz(func(t *testing.T, at uint8, result string) {
		synctest.Test(t, func(t *testing.T) {
			node := newFakeNode()
			node.results = map[string]string{methods[int(at)%len(methods)]: result}
			config := node.config()
			config.Assets[0].AtPar = false
			q, err := flowtest.Must(chainlink.New(config))(t).Quote(t.Context(), pricing.QuoteRequest{Asset: pricing.USDCOnPolygon()})
			synctest.Wait()
			if err == nil && (q.Rate.LessThan(flowtest.Dec("0.99")) || q.Rate.GreaterThan(flowtest.Dec("1.0102")) || !q.Gas.IsPositive() || q.Gas.GreaterThan(flowtest.Dec("1"))) {
				t.Fatalf("got %+v", q)
			}
		})
	})
}
