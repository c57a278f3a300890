package upgrade

import (
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/internal/testkit/pgtest"
	"github.com/onramp/onramp/internal/testkit/released"
	"github.com/onramp/onramp/ledger"
	"github.com/onramp/onramp/retail"
)

var server pgtest.Shared

func TestMain(m *testing.M) { os.Exit(server.Run(m)) }

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestUpgrade(t *testing.T) {
	programs := map[string]string{today: filepath.Join(t.TempDir(), "today.exe")}
	if output, err := exec.CommandContext(t.Context(), "go", "build", "-ldflags=-s -w", "-o", programs[today], "./host").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	for _, commit := range []string{released.Format1, released.Format2} {
		programs[commit] = released.Build(t, commit, "host", os.DirFS("host"), "build")
	}
	for database, open := range map[string]func(*testing.T) setup{
		"sqlite":   func(t *testing.T) setup { return setup{Database: filepath.Join(t.TempDir(), "onramp.db")} },
		"postgres": func(t *testing.T) setup { return setup{Database: server.URL(t), Schema: server.Schema(t)} },
	} {
		for name, test := range map[string]func(*testing.T, *site){
			"fence":            testFence,
			"format 1":         func(t *testing.T, s *site) { testHandover(t, s, released.Format1) },
			"format 2":         func(t *testing.T, s *site) { testHandover(t, s, released.Format2) },
			"side by side":     func(t *testing.T, s *site) { testHandover(t, s, released.Format2, released.Format1) },
			"the books of two": testBooks,
		} {
			t.Run(database+"/"+name, func(t *testing.T) {
				t.Parallel()
				test(t, &site{setup: open(t), programs: programs, now: time.Date(2026, time.March, 1, 12, 0, 0, 0, time.UTC)})
			})
		}
	}
}

// testFence starts today's build while both releases have a till's message in flight.
func testFence(t *testing.T, s *site) {
	const each = 12
	old := []*process{s.start(t, released.Format1, ""), s.start(t, released.Format2, "")}
	customer := old[0].customer(nil)
	messages := make([][]retail.DepositParams, len(old))
	for i, p := range old {
		for range each {
			_, payment := p.cashIn(customer)
			messages[i] = append(messages[i], payment)
		}
	}
	for i, p := range old {
		p.call("Till.Deposit", messages[i][0])
		for _, payment := range messages[i][1 : each-1] {
			p.send("Till.Deposit", payment)
			p.send("Core.RunDue")
		}
	}
	now := s.start(t, today, "")
	acknowledged := map[string]string{}
	for i, p := range old {
		for _, payment := range messages[i][1 : each-1] {
			if reply, _ := p.receive(), p.receive(); reply.Code != onramp.ErrUnavailable {
				acknowledged[payment.Reference] = p.succeeded("Till.Deposit", reply).get("id")
			}
		}
		last := messages[i][each-1]
		for method, arg := range map[string]any{
			"Till.Authorize": last, "Till.Deposit": last, "Till.Void": retail.VoidParams{Network: last.Network, Reference: last.Reference},
		} {
			flowtest.Equal(t, p.name+": "+method, p.try(method, arg).Code, onramp.ErrUnavailable)
		}
		flowtest.Equal(t, p.name+": RunDue", p.try("Core.RunDue").Code, onramp.ErrUnavailable)

		again := exec.CommandContext(t.Context(), s.programs[p.name])
		again.Stdin = bytes.NewReader(flowtest.Must(json.Marshal(s.setup))(t))
		if output, _ := again.CombinedOutput(); !strings.Contains(string(output), "from a newer build") {
			t.Errorf("%s started again, with %q", p.name, output)
		}
	}
	for i := range old { // the tills repeat everything
		for _, payment := range messages[i] {
			if deposit := now.call("Till.Deposit", payment).want("status", "applied"); acknowledged[payment.Reference] != "" {
				deposit.want("id", acknowledged[payment.Reference])
			}
		}
	}
	now.work(0)
	now.work(time.Minute) // past the lease of any delivery that the fence cut short
	now.wantDeliveries(customer, len(old)*each)
}

// testHandover has each release leave every sort of unfinished work, on which the
// other's worker then has a turn. Today's build finishes it all.
func testHandover(t *testing.T, s *site, commits ...string) {
	var old []*process
	for _, commit := range commits {
		old = append(old, s.start(t, commit, ""))
	}
	var finishes [][]func(*process)
	for _, h := range handovers() {
		var finish []func(*process)
		for _, p := range old {
			finish = append(finish, h.begin(p))
		}
		finishes = append(finishes, finish)
	}
	now := s.start(t, today, `{"Ledger": {}}`)
	for i, h := range handovers() {
		for _, finish := range finishes[i] {
			t.Run(h.name, func(t *testing.T) { finish(now.within(t)) })
		}
	}
	now.work(30 * 24 * time.Hour)
	if overdue := now.call("Core.Overdue").value; overdue != nil {
		t.Errorf("work is left over: %v", overdue)
	}
	now.call("Ledger.Verify").want("differences", "[]")
}

// testBooks has the first release, which keeps no books and drops the dates that
// the second stores, rewrite a deposit that the second has booked.
func testBooks(t *testing.T, s *site) {
	const day = 24 * time.Hour
	stray := func(p *process) string {
		_, payment := p.cashIn(p.customer(nil))
		p.call("Till.Authorize", payment)
		p.work(13 * time.Hour)
		return p.call("Till.Deposit", payment).want("status", "unapplied").get("id")
	}
	first, second := s.start(t, released.Format1, ""), s.start(t, released.Format2, `{"Ledger": {}}`)
	first.purchase(first.customer(nil))
	returned := stray(first)
	applied := stray(second)
	second.work(0)
	waiting := s.now
	second.work(time.Hour)
	first.call("Till.Apply", applied, flowtest.Operator())
	first.call("Till.Return", returned, flowtest.Operator())
	first.work(0)

	now := s.start(t, today, `{"Ledger": {}}`)
	now.work(day)
	want := func(at time.Time, account ledger.AccountType, balance string) {
		t.Helper()
		answer := now.call("Ledger.Balances", ledger.BalancesParams{At: at, Account: ledger.Account{Type: account}}).want("complete", "true")
		rows, _ := answer.value.(map[string]any)["data"].([]any)
		result{t, "the balance of " + string(account), rows[0]}.want("balance", balance)
	}
	want(waiting, ledger.AccountUnapplied, "-400.00")
	want(s.now, ledger.AccountUnapplied, "0.00")
	want(s.now, ledger.AccountRetailNetwork, "400.00")
	now.call("Ledger.Verify").want("differences", "[]")
}
