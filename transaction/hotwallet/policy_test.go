package hotwallet_test

import (
	"bytes"
	"fmt"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/internal/testkit/modelchain"
	"github.com/onramp/onramp/internal/testkit/wallethost"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/store"
)

func (r *rig) objection(crypto string) string {
	r.t.Helper()
	decision := flowtest.Must(r.Wallet.Decide(r.ctx, retail.Proposal{Destination: wallethost.Destination(9), Crypto: flowtest.Dec(crypto)}))(r.t)
	flowtest.Equal(r.t, "declines", decision.Decline, decision.Reason != "")
	return decision.Reason
}

func TestThePolicyCountsEachPromiseOnce(t *testing.T) {
	r := newRig(t, func(c *config) { c.Policy, c.Wallet.MaxInFlight = true, 1 })
	r.chain.Change(func(s *state) { s.Tokens[sender] = 500e6 })
	r.order(1, 2, 3, 4, 5)
	leaves := func(stage string) {
		t.Helper()
		flowtest.Equal(t, stage, r.objection("99.90"), "")
		flowtest.Equal(t, stage, r.objection("99.900001"), "the hot wallet is short of tokens")
	}
	for _, n := range upTo(4) {
		flowtest.Must(r.Till.Authorize(r.ctx, retail.AuthorizeParams(r.payments[n])))(t)
	}
	leaves("authorized")
	flowtest.Equal(t, "the fifth", flowtest.Must(r.Till.Authorize(r.ctx, retail.AuthorizeParams(r.payments[5])))(t).Reason, retail.ReasonDeclined)
	r.take(1, 2, 3)
	flowtest.Must(r.Transactions.Hold(r.ctx, r.ids[3], flowtest.Operator()))(t)
	leaves("taken")
	r.wait(0)
	leaves("in flight, waiting and held")
	r.run(poll)
	leaves("mined")
	r.run(time.Minute)
	r.paid(1, 2)
	leaves("delivered")
}

func TestAPayoutLeavesWhatPurchasesWerePromised(t *testing.T) {
	r := newRig(t, func(c *config) { c.Policy = true })
	r.chain.Change(func(s *state) { s.Tokens[sender] = 300e6 })
	r.order(1)
	flowtest.Must(r.Till.Authorize(r.ctx, retail.AuthorizeParams(r.payments[1])))(t)
	sweep := delivery(9)
	sweep.PayoutID, sweep.Amount = "sweep", flowtest.Dec("200")
	if _, err := r.Wallet.Deliver(r.ctx, sweep); err == nil {
		t.Fatal("the payout took the purchase's tokens")
	}
	sweep.Amount = flowtest.Dec("150")
	flowtest.Equal(t, "less", r.deliver(sweep)(), "pending")
	flowtest.Equal(t, "what is left", []string{r.objection("49.99"), r.objection("50")}, []string{"", "the hot wallet is short of tokens"})
}

func TestWhatIsHeldOrFrozenUsesNoneOfTheDailyCap(t *testing.T) {
	r := newRig(t, func(c *config) { c.Policy, c.Wallet.DailyCap = true, flowtest.Dec("250") })
	r.chain.Change(func(s *state) { s.Tokens[sender] = 300e6 })
	r.take(1, 2)
	flowtest.Equal(t, "processing", r.objection("50"), "the hot wallet has reached its daily cap")
	for _, n := range upTo(2) {
		flowtest.Must(r.Transactions.Hold(r.ctx, r.ids[n], flowtest.Operator()))(t)
	}
	flowtest.Equal(t, "held", []string{r.objection("99"), r.objection("100")}, []string{"", "the hot wallet is short of tokens"})
	for _, n := range upTo(2) {
		r.settled(func() string { return flowtest.Fault(r.Transactions.Freeze(r.ctx, r.ids[n], flowtest.Operator())) })
	}
	flowtest.Equal(t, "frozen", r.objection("250"), "")
}

func TestALongBacklogIsCountedWholeAndReadOnce(t *testing.T) {
	r := newRig(t)
	r.take(1)
	// Copies of one transaction stand in for the backlog: all but three are of another asset.
	first := flowtest.Must(r.store.Get(r.ctx, store.Key{Kind: kernel.KindTransaction, ID: r.ids[1]}))(t)
	for n := range 5100 {
		copied := first
		copied.ID = ids.Transaction.Derive(fmt.Sprint(n))
		if copied.Data = bytes.ReplaceAll(first.Data, []byte(first.ID), []byte(copied.ID)); n >= 3 {
			copied.Data = bytes.ReplaceAll(copied.Data, []byte(`"usdc"`), []byte(`"eth"`))
		}
		flowtest.Must(0, r.store.Commit(r.ctx, []store.Write{{Record: copied}}))(t)
	}
	r.chain.Change(func(s *state) { s.Tokens[sender] = 500_040_000 })
	flowtest.Equal(t, "what is left", r.objection("100"), "")
	before := r.store.Listed()
	flowtest.Equal(t, "more", r.objection("100.000001"), "the hot wallet is short of tokens")
	flowtest.Equal(t, "reads a page or so", r.store.Listed()-before < 1000, true)
}

func TestThePolicyDeclinesWhatTheWalletCouldNotDeliver(t *testing.T) {
	for want, change := range map[string]func(*state){
		"":                               func(*state) {},
		"the hot wallet is short of gas": func(s *state) { s.Wei = 1 },
		"the token is paused":            func(s *state) { s.Paused = true },
		"the hot wallet is halted":       func(s *state) { s.Nonce = 1 },
		"gas costs more than the hot wallet's ceiling": func(s *state) { s.BaseFee = 501 * gwei },
		"The token's issuer has blocked the recipient": func(s *state) { s.Blocked[wallethost.Recipient(9)] = true },
	} {
		r := newRig(t)
		r.chain.Change(change)
		commits := r.commits()
		flowtest.Equal(t, "objection", r.objection("100"), want)
		flowtest.Equal(t, "commits", r.commits(), commits)
	}
}

func TestThePolicyGivesNoAnswerOnStaleBalances(t *testing.T) {
	r := newRig(t, func(c *config) { c.Policy = true })
	r.wait(0)
	r.node = func(request) (any, error) { return nil, modelchain.ErrLost }
	flowtest.Equal(t, "while they are fresh", r.objection("100"), "")
	r.wait(time.Minute)
	flowtest.Equal(t, "a new code", flowtest.Fault(r.Order(r.ctx, 1)), "unavailable")
	other := retail.Proposal{Destination: onramp.Destination{Asset: "eth", Network: "ethereum"}}
	flowtest.Equal(t, "another asset", flowtest.Must(r.Wallet.Decide(r.ctx, other))(t), retail.Decision{})
}

func TestWalletIDsNeedAResolver(t *testing.T) {
	destination := func(id string) onramp.Destination {
		return onramp.Destination{Asset: "usdc", Network: "polygon", Wallet: onramp.Wallet{ID: id}}
	}
	without := newRig(t)
	with := newRig(t, func(c *config) { c.Wallet.Resolver = resolver{"wlt_good": wallethost.Recipient(9)} })
	for _, c := range []struct {
		rig      *rig
		id, want string
	}{
		{without, "wlt_good", "invalid_argument destination.wallet.wallet"},
		{with, "wlt_unknown", "invalid_argument destination.wallet.wallet"},
		{with, "wlt_down", "unavailable"},
		{with, "wlt_good", done},
	} {
		params := flowtest.TemplateParams("customer", wallethost.Network, "50.00")
		params.Destination = destination(c.id)
		flowtest.Equal(t, c.id, flowtest.Fault(c.rig.Templates.Create(t.Context(), params)), c.want)
	}
}

func TestAKeyThatWasJustFundedTakesCashAtOnce(t *testing.T) {
	r := newRig(t, func(c *config) { c.Policy = true })
	r.chain.Change(func(s *state) { s.Tokens[sender] = 0 })
	r.wait(0)
	r.troubles("low_token")
	r.chain.Change(func(s *state) { s.Tokens[sender] = 500e6 })
	r.buy(1)
	r.wait(poll)
	r.finalize()
	r.paid(1)
}

func TestThePolicyDeclinesOnceAStuckWalletIsFull(t *testing.T) {
	for inFlight, want := range map[int]string{1: "", 2: "a transfer has been in flight for too long"} {
		r := newRig(t, func(c *config) { c.Wallet.MaxInFlight = 2 })
		r.on("eth_sendRawTransaction", func(request) (any, error) { return nil, modelchain.ErrLost })
		r.buy(upTo(inFlight)...)
		r.wait(9 * time.Minute)
		flowtest.Equal(t, "while it is only busy", r.objection("100"), "")
		r.wait(time.Minute)
		flowtest.Equal(t, "objection", r.objection("100"), want)
	}
}
