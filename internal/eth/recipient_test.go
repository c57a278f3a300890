package eth

import (
	"strings"
	"testing"
)

func TestEveryListedContractPassesItsChecksumAndIsRefused(t *testing.T) {
	for _, token := range &tokens {
		if err := CheckAddress(token.contract); err != nil {
			t.Errorf("%s %v", token.name, err)
		}
		for _, spelling := range []string{token.contract, strings.ToLower(token.contract), " " + strings.ToUpper(token.contract)} {
			if err := CheckRecipient(spelling); err == nil || !strings.Contains(err.Error(), token.name) {
				t.Errorf("%q: got %v, want the contract of %s", spelling, err, token.name)
			}
		}
	}
}

func TestBurnAddresses(t *testing.T) {
	low := func(digits string) string { return "0x" + strings.Repeat("0", 40-len(digits)) + digits }
	for address, burn := range map[string]bool{
		low("0"): true, low("1"): true, low("11"): true, low("dEaD"): true,
		"0xdead" + strings.Repeat("0", 36):           true,
		"0xdEAD000000000000000042069420694206942069": true,
		"0x" + strings.Repeat("Ee", 20):              true,
		"0x" + strings.Repeat("F", 40):               true,

		low("12"): false, low("1dead"): false, "0x" + strings.Repeat("1", 40): false, "bc1qdead": false, "": false,
	} {
		if err := CheckRecipient(address); (err != nil) != burn {
			t.Errorf("%q: got %v, want refused %t", address, err, burn)
		}
	}
}
