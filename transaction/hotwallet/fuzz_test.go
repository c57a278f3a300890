package hotwallet_test

import (
	"encoding/json"
	"testing"

	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/internal/testkit/wallethost"
	"github.com/onramp/onramp/transaction"
)

// FuzzNodeResult puts any JSON in place of one of the node's results, in a purchase
// that a restore forgets. The wallet may halt, but it must neither pay twice nor refund.
func FuzzNodeResult(f *testing.F) {
	f.Add(uint8(0), false, uint16(0), uint8(0), []byte(`null`))
	for at := range uint8(30) {
		f.Add(at*3, at%2 == 0, uint16(at)*40, at, []byte(`ff`))
	}
	f.Fuzz(func(t *testing.T, at uint8, authorizes bool, offset uint16, cut uint8, patch []byte) {
		r, calls := newRig(t), 0
		r.chain.Rewrite(func(s *state) { s.Authorizations = authorizes })
		r.node = func(q request) (any, error) {
			result, err := r.answer(q)
			if calls++; calls != int(at)+1 {
				return result, err
			}
			// A patch on the true result reaches further than a whole one would.
			sound := flowtest.Must(json.Marshal(result))(t)
			from := int(offset) % len(sound)
			if patched := string(sound[:from]) + string(patch) + string(sound[min(from+int(cut), len(sound)):]); json.Valid([]byte(patched)) {
				return json.RawMessage(patched), nil
			}
			return json.RawMessage(patch), nil
		}
		r.order(0)
		restore := r.store.Backup()
		for range 2 {
			flowtest.Must(0, restore())(t)
			r.Host = r.process()
			r.buy(0)
			r.run(4 * poll)
			if got := r.chain.State().Tokens[wallethost.Recipient(0)]; got > wallethost.Amount(0).Shift(6).IntPart() {
				t.Fatalf("the customer has %d millionths", got)
			}
			if tx := r.transaction(0); tx.Status == transaction.StatusFailed {
				t.Fatalf("the purchase failed: %+v", tx.Failure)
			}
		}
	})
}
