package onramp_test

import (
	"encoding/json"
	"regexp"
	"testing"

	"github.com/onramp/onramp"
)

// FuzzStoredAmount: an amount that was read from JSON is written with the same value,
// and prints the same after it has been read again.
func FuzzStoredAmount(f *testing.F) {
	for _, seed := range []string{`"2000"`, `"1.500"`, `200.5`, `"-0.000001"`, `null`, `1e3`} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		var first, again onramp.Amount
		if json.Unmarshal(data, &first) != nil {
			return
		}
		written, err := json.Marshal(first)
		if err == nil {
			err = json.Unmarshal(written, &again)
		}
		if err != nil || !again.Equal(first.Decimal) || again.String() != first.String() {
			t.Fatalf("%s was written as %s, and read as %v: %v", data, written, again, err)
		}
	})
}

func FuzzCurrency(f *testing.F) {
	for _, seed := range []string{"", " ", "usd", " JPY ", "kwd", "840", "clf"} {
		f.Add(seed)
	}
	code := regexp.MustCompile(`^[a-z]{3}$`)
	f.Fuzz(func(t *testing.T, text string) {
		c := onramp.Currency(text)
		stored := onramp.Currency(c.String())
		if places := c.Decimals(); places < 0 || places > 4 || c.Valid() && (!code.MatchString(c.String()) || stored.Decimals() != places || !stored.Valid()) {
			t.Fatalf("%q is %q, with %d places", text, c, places)
		}
	})
}
