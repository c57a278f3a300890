package mixed

import (
	"testing"
	"time"

	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/ledger"
)

// testBooks keeps the ledger through a rolling deploy, in which the release
// writes records of its own and rewrites today's.
func testBooks(t *testing.T, s *site) {
	const day = 24 * time.Hour
	stray := func(p *process) string {
		_, payment := p.cashIn(p.customer(nil))
		p.call("Till.Authorize", payment)
		p.work(13 * time.Hour)
		return p.call("Till.Deposit", payment).want("status", "unapplied").get("id")
	}
	released := s.startReleased(t)
	released.purchase(released.customer(nil))
	_, payment := released.template(released.customer(nil))
	released.call("Till.Deposit", payment)
	applied, returned := stray(released), stray(released)
	beforeSettling := s.now
	released.work(day)
	released.call("Till.Apply", applied, flowtest.Operator())
	released.work(day)

	today := s.startToday(t, `{"Ledger": {}}`)
	want := func(at time.Time, account ledger.AccountType, balance string) {
		t.Helper()
		answer := today.call("Ledger.Balances", ledger.BalancesParams{At: at, Account: ledger.Account{Type: account}}).want("complete", "true")
		rows, _ := answer.value.(map[string]any)["data"].([]any)
		result{t, "the balance of " + string(account), rows[0]}.want("balance", balance)
	}
	today.work(0)
	want(beforeSettling, ledger.AccountRetailNetwork, "800.00")
	want(beforeSettling, ledger.AccountUnapplied, "-400.00")
	want(s.now, ledger.AccountUnapplied, "-200.00")

	today.call("Till.Return", returned, flowtest.Operator())
	id := stray(today)
	today.work(time.Hour)
	released.call("Till.Apply", id, flowtest.Operator())
	unseen := s.now
	released.work(0)
	today.work(day)
	want(unseen, ledger.AccountUnapplied, "-200.00")

	released.stop()
	today.call("Core.CatchUp")
	today.work(0)
	today.call("Ledger.Status").want("reopenedFrom", unseen.Format(time.RFC3339))
	want(unseen, ledger.AccountUnapplied, "0.00")
	want(s.now, ledger.AccountRetailNetwork, "800.00")
	want(s.now, ledger.AccountCustody, "-771.00")
	today.call("Ledger.Verify").want("differences", "[]")
}
