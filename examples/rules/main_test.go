package main

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestUsesEveryRule(t *testing.T) {
	var out strings.Builder
	if err := run(&out); err != nil {
		t.Fatal(err)
	}
	const want = `2000.00 pesos, less 30.00 in fees, buy 98.50 USDC
a cash-in goes through [pending completed]
a template goes through [CREATED CONSUMED COMPLETED]
a deposit goes through [authorized applied]
a transaction goes through [processing.fundsPulled completed]
a card order goes through [PENDINGTRANSACTION READY CARDCREATED]
a pending cash-in allows [refresh pay expire cancel]
the callback heard of a cancel
a third template evicts the older one
the transfer pays 30.23 and the card still needs [phone address]
`
	if diff := cmp.Diff(want, out.String()); diff != "" {
		t.Errorf("output (-want +got):\n%s", diff)
	}
}
