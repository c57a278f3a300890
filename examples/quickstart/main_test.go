package main

import (
	"strings"
	"testing"
)

func TestTellsTheThreeStories(t *testing.T) {
	var out strings.Builder
	if err := run(t.Context(), &out); err != nil {
		t.Fatal(err)
	}
	rest := strings.Join(strings.Fields(out.String()), " ")
	for _, want := range []string{
		"takes 200.00 in cash", "event cash_in.completed", "event transaction.fiatToCrypto.completed",
		"developer fee -3.00 USD", "OMS fee -5.00 USD", "delivered 192.00 USDC",
		"which is now DELETED", "makes it COMPLETED",
		"pays 30.23 EURe", "the order is CARDCREATED",
	} {
		var found bool
		if _, rest, found = strings.Cut(rest, want); !found {
			t.Fatalf("%q is missing or out of order in:\n%s", want, out.String())
		}
	}
}
