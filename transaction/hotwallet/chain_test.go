package hotwallet_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/internal/testkit/modelchain"
	"github.com/onramp/onramp/internal/testkit/wallethost"
	"github.com/onramp/onramp/transaction/hotwallet"
)

func TestTheHashThatWasMinedIsReportedEvenIfItWasReplaced(t *testing.T) {
	r := newRig(t)
	r.buy(1)
	r.chain.Change(func(s *state) { s.BaseFee = 100 * gwei })
	r.wait(time.Minute)
	flowtest.Equal(t, "signed", len(r.signed()), 2)
	r.chain.Change(func(s *state) { s.BaseFee = gwei })
	r.chain.Inject(r.signed()[0])
	r.finalize()
	r.paid(1)
}

func TestAReorganisationUndoesAReceipt(t *testing.T) {
	for _, seen := range []bool{true, false} {
		r := newRig(t)
		r.buy(1)
		r.run(poll)
		r.chain.Reorganise(1)
		if seen {
			r.run(poll)
			r.waiting(1)
		} else { // the transfer is mined again, and reverts, between two polls
			r.chain.Change(func(s *state) { s.Paused = true })
			r.chain.Inject(r.signed()[0])
			r.finalize()
			r.waiting(1)
			r.chain.Change(func(s *state) { s.Paused = false })
			r.lapse()
		}
		r.run(time.Minute)
		r.paid(1)
	}
}

func TestANodeOnALostForkCannotVouchForItsReceipt(t *testing.T) {
	r := newRig(t)
	r.buy(1)
	r.chain.Mine(1)
	fork := r.chain.View(0)
	r.chain.Reorganise(1)
	r.chain.Change(func(s *state) { s.Paused = true })
	r.chain.Inject(r.signed()[0])
	r.node = func(q request) (any, error) {
		if q.Method == "eth_getTransactionReceipt" || q.Method == "eth_getBlockByNumber" && strings.HasPrefix(string(q.Params[0]), `"0x`) {
			return r.chain.Answer(fork, q)
		}
		return r.answer(q)
	}
	r.run(30 * time.Second)
	r.waiting(1)
}

func TestALaggingNodeOnlyDelays(t *testing.T) {
	r := newRig(t)
	past := r.chain.View(0)
	r.buy(1, 2)
	r.finalize()
	r.lag(past)
	r.buy(3)
	r.run(3 * time.Minute)
	r.buy(4)
	r.waiting(4)
	r.troubles("node_down")
	r.node = nil
	r.run(idle + 30*time.Second)
	r.paid(1, 2, 3, 4)
	r.events("alert alertCleared")
}

func TestASuccessfulReceiptProvesNothingWithoutTheTransfer(t *testing.T) {
	word := func(address string) string { return fmt.Sprintf("0x%064s", address[2:]) }
	for name, edit := range map[string][2]string{
		"another token":     {`"address":"` + modelchain.Token, `"address":"` + wallethost.Recipient(7)},
		"another recipient": {word(wallethost.Recipient(1)), word(wallethost.Recipient(7))},
		"another sender":    {word(sender), word(wallethost.Recipient(7))},
		"another event":     {"0xddf252ad", "0x00000000"},
		"another amount":    {`"data":"0x0`, `"data":"0x1`},
		"removed":           {`"data":`, `"removed":true,"data":`},
		"no logs":           {`"logs"`, `"other"`},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t)
			r.on("eth_getTransactionReceipt", func(q request) (any, error) {
				return json.RawMessage(strings.Replace(string(flowtest.Must(json.Marshal(flowtest.Must(r.answer(q))(t)))(t)), edit[0], edit[1], 1)), nil
			})
			r.buy(1)
			r.finalize()
			r.wait(time.Minute)
			r.expect("fundsPulled", 1, 1)
			r.troubles("missing_receipt")
			r.node = nil
			r.wait(idle)
			r.paid(1)
			r.troubles("")
		})
	}
}

func TestAWrongChainOrTokenSendsNothing(t *testing.T) {
	for detail, edit := range map[string]func(*rig){
		"serves chain 137, not 1": func(r *rig) { r.config.Wallet.ChainID = 1 },
		"check the Token setting": func(r *rig) { r.config.Wallet.Token = wallethost.Recipient(7) },
		"older than 1s":           func(r *rig) { r.config.Wallet.MaxBlockAge = time.Second; r.clock.Advance(time.Minute) },
		"0 of the key's 3":        func(r *rig) { r.config.Wallet.FirstNonce = 3 },
		"18 decimals, not 6": func(r *rig) {
			r.on("eth_call", func(request) (any, error) { return fmt.Sprintf("0x%064x", 18), nil })
		},
		"records are of chain 137": func(r *rig) {
			r.wait(0)
			r.clock.Advance(time.Minute)
			r.on("eth_chainId", func(request) (any, error) { return "0x1", nil })
		},
	} {
		t.Run(detail, func(t *testing.T) {
			r := newRig(t)
			edit(r)
			r.Host = r.process()
			r.buy(1)
			r.wait(time.Minute)
			r.waiting(1)
			r.troubles("node_down")
			if got := r.status().Alerts[0].Detail; !strings.Contains(got, detail) {
				t.Errorf("the alert says %q", got)
			}
			flowtest.Equal(t, "signed", len(r.signed()), 0)
		})
	}
}

func TestNoSecretReachesALogAnErrorOrTheStore(t *testing.T) {
	r := newRig(t)
	r.buy(1)
	r.node = func(request) (any, error) { return nil, errors.New("bad request to " + modelchain.URL) }
	r.buy(2)
	r.run(2 * time.Minute)
	_, err := r.Wallet.CancelDelivery(r.ctx, "key-1")
	_, badKey := hotwallet.NewHexSigner(wallethost.Key + "0")
	signer := signerOf(t, wallethost.Key)
	all := fmt.Sprintf("%s %v %v %+v %#v %+v %#v %x", &r.log, err, badKey, r.Wallet, r.Wallet, signer, signer, signer)
	for _, write := range r.store.History() {
		all += string(write.Data)
	}
	for _, secret := range []string{"secret-api-key", wallethost.Key[:8]} {
		if strings.Contains(all, secret) {
			t.Errorf("%s has leaked", secret)
		}
	}
	if !strings.Contains(r.log.String(), "JSON-RPC error -32000") {
		t.Error("the node's failure was not logged")
	}
}

func TestAPoolWhoseNodesAreABlockApartStillPays(t *testing.T) {
	r := newRig(t)
	r.node = func(q request) (any, error) {
		if q.Method == "eth_getBalance" {
			return r.chain.Answer(r.chain.View(1), q)
		}
		return r.answer(q)
	}
	r.chain.Mine(1)
	r.buy(1)
	r.run(30 * time.Second)
	r.paid(1)
}

func TestAnIdleWalletIsWatchedAndIsNeverOverdue(t *testing.T) {
	r := newRig(t)
	r.buy(1)
	r.finalize()
	r.chain.Calls()
	r.run(2 * time.Minute)
	flowtest.Equal(t, "checks in two minutes", r.chain.Calls()["eth_getBalance"], 2)
	r.clock.Advance(time.Hour)
	for _, work := range flowtest.Must(r.Core.Overdue(r.ctx))(t) {
		if work.ID == r.status().ID {
			t.Error("a wallet with nothing to do is overdue")
		}
	}
}

func TestOneFailedRequestInEachPollDoesNotStopTheLine(t *testing.T) {
	r := newRig(t, func(c *config) { c.Wallet.MaxInFlight = 2 })
	r.buy(1, 2, 3)
	r.on("eth_getTransactionReceipt", func(q request) (any, error) {
		if strings.Contains(string(q.Params[0]), r.signed()[0].Hash) {
			return nil, modelchain.ErrLost
		}
		return r.answer(q)
	})
	r.finalize()
	flowtest.Equal(t, "signed", len(r.signed()), 3)
}
