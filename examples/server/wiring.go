package main

import (
	"fmt"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder/evm"
	"github.com/onramp/onramp/ledger"
	"github.com/onramp/onramp/retail/settlement"
	"github.com/onramp/onramp/sandbox"
)

// wire turns on every optional part, and swaps in the real providers that the
// flags ask for.
func (s *server) wire(core *onramp.Core, w *sandbox.Wiring, o options) (err error) {
	w.Ledger, w.Settlements = &ledger.Config{}, &settlement.Config{}
	w.Payouts = sandbox.Payouts()

	if o.chainRPC != "" {
		if w.CardOrders.Chain, err = evm.New(evm.Config{URL: o.chainRPC}); err != nil {
			return fmt.Errorf("-chain-rpc: %w", err)
		}
	}
	if o.sdn != "" {
		if err := useSDN(w, o.sdn); err != nil {
			return fmt.Errorf("-sdn: %w", err)
		}
	}
	if o.payoutRPC != "" || o.payoutToken != "" {
		s.Wallet, err = useHotWallet(core, w, o)
	}
	return err
}
