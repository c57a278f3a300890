package chainlink_test

import (
	"context"
	"fmt"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/shopspring/decimal"
	"pgregory.net/rapid"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/pricing"
	"github.com/onramp/onramp/pricing/chainlink"
	"github.com/onramp/onramp/sandbox"
)

// quote returns the rate and the gas, or the error.
func quote(ctx context.Context, source *chainlink.Source) string {
	q, err := source.Quote(ctx, pricing.QuoteRequest{Asset: pricing.Asset{Code: "USDC", Network: "polygon"}})
	if err != nil {
		return "error: " + err.Error()
	}
	return fmt.Sprint(q.Rate, " ", q.Gas)
}

func floating(c *chainlink.Config) {
	c.Assets[0].AtPar, c.Assets[0].Price.Min, c.Assets[0].Price.Max = false, flowtest.Dec("0.00000001"), flowtest.Dec("1000000")
}

func TestQuote(t *testing.T) {
	type results = map[string]string
	for name, c := range map[string]struct {
		node   func(*fakeNode)
		config func(*chainlink.Config)
		want   string // a quote, or part of an error
	}{
		"at par, with the least tip":   {want: "1 0.002"}, // 80,000 gas at 75 + 25 gwei, and 0.25 for a coin
		"the band's lower edge":        {node: func(n *fakeNode) { n.usdc = 99_000_000 }, want: "1 0.002"},
		"the band's upper edge":        {node: func(n *fakeNode) { n.usdc = 101_000_000 }, want: "1 0.002"},
		"the rate is the inverse":      {func(n *fakeNode) { n.usdc = 2500e8 }, floating, "0.0004 0.002"},
		"the rate is rounded down":     {func(n *fakeNode) { n.usdc = 1.5e8 }, floating, "0.666666666666666666 0.002"},
		"the feed's own decimals":      {func(n *fakeNode) { n.usdc, n.results = 2e8, results{"0x313ce567": `"0x` + word(6) + `"`} }, floating, "0.005 0.2"},
		"a tip above the least":        {node: func(n *fakeNode) { n.results = results{"eth_maxPriorityFeePerGas": `"0x1d1a94a200"`} }, want: "1 0.004"},
		"free gas needs no gas feed":   {func(n *fakeNode) { n.pol = 0 }, func(c *chainlink.Config) { c.Assets[0].GasUnits = 0 }, "1 0"},
		"as old as is allowed":         {node: func(n *fakeNode) { n.age = 5 * time.Minute }, want: "1 0.002"},
		"stale":                        {node: func(n *fakeNode) { n.age = 301 * time.Second }, want: "is 5m1s old"},
		"dated in the future":          {node: func(n *fakeNode) { n.age = -2 * time.Minute }, want: "in the future"},
		"off its peg":                  {node: func(n *fakeNode) { n.usdc = 98_999_999 }, want: "0.98999999 is outside the band"},
		"above its peg":                {node: func(n *fakeNode) { n.usdc = 101_000_001 }, want: "outside the band"},
		"zero":                         {func(n *fakeNode) { n.usdc = 0 }, floating, "price of 0 is outside"},
		"negative":                     {func(n *fakeNode) { n.usdc = -1e8 }, floating, "price of -1 is outside"},
		"a bad price for gas":          {node: func(n *fakeNode) { n.pol = 0 }, want: "outside the band"},
		"a spike in fees":              {node: func(n *fakeNode) { n.results = results{"eth_getBlockByNumber": `{"baseFeePerGas": "0x5af3107a4000"}`} }, want: "MaxGas is 1"},
		"no base fee":                  {node: func(n *fakeNode) { n.results = results{"eth_getBlockByNumber": `{}`} }, want: "no EIP-1559 fees"},
		"no contract":                  {node: func(n *fakeNode) { n.results = results{"0x313ce567": `"0x"`} }, want: "no contract"},
		"another kind of contract":     {node: func(n *fakeNode) { n.results = results{"0xfeaf968c": `"0x` + word(1e8) + `"`} }, want: "not an AggregatorV3"},
		"absurd decimals":              {node: func(n *fakeNode) { n.results = results{"0x313ce567": `"0x` + word(1<<32+8) + `"`} }, want: "decimals"},
		"another chain":                {node: func(n *fakeNode) { n.results = results{"eth_chainId": `"0x1"`} }, want: "serves chain 1, not 137"},
		"a node that is down":          {node: func(n *fakeNode) { n.down = true }, want: "HTTP 429"},
		"an asset that it has not got": {config: func(c *chainlink.Config) { c.Assets[0].Network = "base" }, want: "no feed is set"},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				node := newFakeNode()
				config := node.config()
				if c.node != nil {
					c.node(node)
				}
				if c.config != nil {
					c.config(&config)
				}
				got := quote(t.Context(), flowtest.Must(chainlink.New(config))(t))
				refused := strings.HasPrefix(got, "error") && strings.Contains(got, c.want)
				if got != c.want && !refused || strings.Contains(got, "hush") {
					t.Errorf("got %s, want %s", got, c.want)
				}
			})
		})
	}
}

func TestAQuoteIsDatedByWhenTheNodeWasRead(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		node := newFakeNode()
		node.age = 20 * time.Second
		source := flowtest.Must(chainlink.New(node.config()))(t)
		quote(t.Context(), source)
		time.Sleep(7 * time.Second)
		q := flowtest.Must(source.Quote(t.Context(), pricing.QuoteRequest{Asset: pricing.USDCOnPolygon()}))(t)
		flowtest.Equal(t, "age", time.Since(q.At), 7*time.Second)
	})
}

func TestOneUSDNeverBuysMoreThanItIsWorth(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		node := newFakeNode()
		node.usdc = rapid.Int64Range(1, 1e14).Draw(t, "answer")
		config := node.config()
		floating(&config)
		source, _ := chainlink.New(config)
		q, err := source.Quote(context.Background(), pricing.QuoteRequest{Asset: pricing.USDCOnPolygon()})
		if worth := q.Rate.Mul(decimal.New(node.usdc, -8)); err != nil || worth.GreaterThan(flowtest.Dec("1")) || worth.LessThan(flowtest.Dec("0.999999999999")) {
			t.Fatalf("1 USD buys %s USD's worth: %v", worth, err)
		}
	})
}

// The clock in a synctest bubble is simulated, so nothing here really waits.
func TestTheCache(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		node := newFakeNode()
		source := flowtest.Must(chainlink.New(node.config()))(t)
		step := func(what string, wait time.Duration, edit func(*fakeNode), want string, took time.Duration) {
			t.Helper()
			time.Sleep(wait)
			node.set(edit)
			began := time.Now()
			if got := quote(t.Context(), source); !strings.Contains(got, want) || time.Since(began) != took {
				t.Errorf("%s: got %s after %v, want %s after %v", what, got, time.Since(began), want, took)
			}
			synctest.Wait()
		}
		var tills sync.WaitGroup
		for range 20 {
			tills.Go(func() { quote(t.Context(), source) })
		}
		tills.Wait()
		step("a young cache", 9*time.Second, func(*fakeNode) {}, "1 0.002", 0)
		flowtest.Equal(t, "requests for 21 quotes", node.requests, 8)

		step("a node that hangs", 40*time.Second, func(n *fakeNode) { n.hung = true }, "1 0.002", 0)
		step("an expired cache", 11*time.Second, func(*fakeNode) {}, "deadline exceeded", 3*time.Second)
		step("the node is back", 0, func(n *fakeNode) { n.hung = false }, "1 0.002", 0)
		step("a lost peg is not yet read", 25*time.Second, func(n *fakeNode) { n.usdc = 0.9e8 }, "1 0.002", 0)
		step("a lost peg ends the good price", 0, func(*fakeNode) {}, "outside the band", 0)
	})
}

func TestRunKeepsTheCacheWarm(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		node := newFakeNode()
		source := flowtest.Must(chainlink.New(node.config()))(t)
		ctx, stop := context.WithTimeout(t.Context(), 5*time.Minute+time.Second)
		defer stop()
		flowtest.Equal(t, "error", source.Run(ctx), nil)
		node.set(func(n *fakeNode) { n.down = true })
		flowtest.Equal(t, "quote", quote(t.Context(), source), "1 0.002")
	})
}

func TestNewNamesEachBadSetting(t *testing.T) {
	for param, edit := range map[string]func(*chainlink.Config){
		"URL":                        func(c *chainlink.Config) { c.URL = "wss://127.0.0.1/hush" },
		"ChainID":                    func(c *chainlink.Config) { c.ChainID = 0 },
		"Assets":                     func(c *chainlink.Config) { c.Assets = nil },
		"Assets[1]":                  func(c *chainlink.Config) { c.Assets = append(c.Assets, c.Assets[0]) },
		"Assets[0].Code":             func(c *chainlink.Config) { c.Assets[0].Code = " " },
		"Assets[0].AtPar":            func(c *chainlink.Config) { c.Assets[0].Price.Min = flowtest.Dec("1.001") },
		"Assets[0].Price.Address":    func(c *chainlink.Config) { c.Assets[0].Price.Address = "0x1" },
		"Assets[0].Price.MaxAge":     func(c *chainlink.Config) { c.Assets[0].Price.MaxAge = 0 },
		"Assets[0].Price.Min":        func(c *chainlink.Config) { c.Assets[0].Price.Min = decimal.Zero },
		"Currencies[0].Code":         func(c *chainlink.Config) { pesos(c); c.Currencies[0].Code = "peso" },
		"Currencies[0].Price.MaxAge": func(c *chainlink.Config) { pesos(c); c.Currencies[0].Price.MaxAge = 0 },
		"Currencies[1]":              func(c *chainlink.Config) { pesos(c); pesos(c) },
		"GasCoin.Max":                func(c *chainlink.Config) { c.GasCoin.Max = decimal.Zero },
		"MinTipGwei":                 func(c *chainlink.Config) { c.MinTipGwei = flowtest.Dec("-1") },
		"MaxGas":                     func(c *chainlink.Config) { c.MaxGas = decimal.Zero },
	} {
		config := newFakeNode().config()
		edit(&config)
		flowtest.Equal(t, "error", flowtest.Fault(chainlink.New(config)), "invalid_argument "+param)
	}
}

func pesos(c *chainlink.Config) {
	c.Currencies = append(c.Currencies, chainlink.Currency{Code: "MXN", Price: chainlink.Feed{
		Address: pesoFeed, MaxAge: 72 * time.Hour, Min: flowtest.Dec("0.03"), Max: flowtest.Dec("0.08"),
	}})
}

func TestAnotherCurrencyIsPricedThroughTheDollar(t *testing.T) {
	for name, c := range map[string]struct {
		currency onramp.Currency
		edit     func(*fakeNode, *chainlink.Config)
		want     string
	}{
		"at par":                 {"mxn", func(*fakeNode, *chainlink.Config) {}, "mxn 0.05 0.04"},
		"a floating asset":       {"mxn", func(n *fakeNode, c *chainlink.Config) { n.usdc = 2500e8; floating(c) }, "mxn 0.00002 0.04"},
		"gas is rounded up":      {"mxn", func(n *fakeNode, _ *chainlink.Config) { n.peso = 6_000_000 }, "mxn 0.06 0.033334"},
		"on a Sunday":            {"mxn", func(n *fakeNode, _ *chainlink.Config) { n.pesoAge = 50 * time.Hour }, "mxn 0.05 0.04"},
		"past its own age":       {"mxn", func(n *fakeNode, _ *chainlink.Config) { n.pesoAge = 73 * time.Hour }, "MaxAge is 72h"},
		"the asset's age stands": {"mxn", func(n *fakeNode, _ *chainlink.Config) { n.age = time.Hour }, "MaxAge is 5m"},
		"an inverted feed":       {"mxn", func(n *fakeNode, _ *chainlink.Config) { n.peso = 20e8 }, "outside the band"},
		"dollars do not need it": {"", func(n *fakeNode, _ *chainlink.Config) { n.peso = 0 }, "usd 1 0.002"},
	} {
		synctest.Test(t, func(t *testing.T) {
			node := newFakeNode()
			config := node.config()
			pesos(&config)
			c.edit(node, &config)
			usdc := pricing.USDCOnPolygon()
			pricer := flowtest.Must(pricing.New(pricing.Config{
				Assets: []pricing.Asset{usdc}, Rates: flowtest.Must(chainlink.New(config))(t),
				Markets: []pricing.Market{{Currency: "mxn", Bounds: map[string]pricing.Bounds{"usdc": {MinRate: flowtest.Dec("0.00001"), MaxRate: flowtest.Dec("99")}}}},
			}))(t)
			q, err := pricer.Quote(t.Context(), pricing.QuoteRequest{Asset: usdc, Currency: c.currency})
			if got := fmt.Sprint(q.Currency, " ", q.Rate, " ", q.Gas); got != c.want && (err == nil || !strings.Contains(err.Error(), c.want)) {
				t.Errorf("%s: got %s, %v, want %s", name, got, err, c.want)
			}
		})
	}
}

func TestAMarketWithoutItsFeedIsRefusedAtTheStart(t *testing.T) {
	_, err := pricing.New(pricing.Config{
		Assets: []pricing.Asset{pricing.USDCOnPolygon()}, Rates: flowtest.Must(chainlink.New(newFakeNode().config()))(t),
		Markets: []pricing.Market{{Currency: "mxn", Bounds: map[string]pricing.Bounds{"usdc": {MinRate: flowtest.Dec("0.04"), MaxRate: flowtest.Dec("0.08")}}}},
	})
	flowtest.Equal(t, "error", flowtest.Fault(0, err), "invalid_argument Markets[0].Currency")
}

// The hot wallet has the other half of 30,000 requests a day.
func TestADayTakesUnder15000Requests(t *testing.T) {
	for name, edit := range map[string]func(*fakeNode){
		"a healthy node": func(*fakeNode) {},
		"a failing node": func(n *fakeNode) { n.down = true },
		"a rate limit":   func(n *fakeNode) { n.limited = true },
		"another chain":  func(n *fakeNode) { n.results = map[string]string{"eth_chainId": `"0x1"`} },
	} {
		synctest.Test(t, func(t *testing.T) {
			node := newFakeNode()
			edit(node)
			config := node.config()
			pesos(&config)
			ctx, stop := context.WithTimeout(t.Context(), time.Hour)
			defer stop()
			flowtest.Must(0, flowtest.Must(chainlink.New(config))(t).Run(ctx))(t)
			time.Sleep(time.Minute) // for the last reads
			node.set(func(n *fakeNode) {
				if t.Logf("%s: %d requests a day", name, 24*n.requests); n.requests == 0 || 24*n.requests >= 15_000 {
					t.Fail()
				}
			})
		})
	}
}

func TestQuotesGoOnAfterTheClockJumpsAndComesBack(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		node, clock := newFakeNode(), new(sandbox.Clock)
		config := node.config()
		config.Clock = clock
		source := flowtest.Must(chainlink.New(config))(t)
		for _, down := range []bool{false, true} {
			node.set(func(n *fakeNode) { n.down = down })
			clock.Advance(24 * time.Hour)
			if got := quote(t.Context(), source); !strings.HasPrefix(got, "error") {
				t.Errorf("a day ahead, the quote is %s", got)
			}
			clock.Advance(-24 * time.Hour)
			node.set(func(n *fakeNode) { n.down = false })
			flowtest.Equal(t, "afterwards", quote(t.Context(), source), "1 0.002")
		}
	})
}
