package mixed

import (
	"path/filepath"
	"testing"
	"time"

	"github.com/onramp/onramp/internal/suites/mixed/host"
)

func TestBesideThePreviousRelease(t *testing.T) {
	release := buildRelease(t)
	for name, database := range map[string]func(*testing.T) host.Setup{
		"sqlite":   func(t *testing.T) host.Setup { return host.Setup{Database: filepath.Join(t.TempDir(), "onramp.db")} },
		"postgres": func(t *testing.T) host.Setup { return host.Setup{Database: server.URL(t), Schema: server.Schema(t)} },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			for _, test := range []struct {
				name string
				run  func(*testing.T, *site)
			}{
				{"deploy", testDeploy},
				{"rollback", testRollback},
				{"new actions", testNewActions},
				{"new states", testNewStates},
				{"cash", testCash},
				{"books", testBooks},
				{"card money", testCardMoney},
			} {
				t.Run(test.name, func(t *testing.T) {
					test.run(t, &site{setup: database(t), release: release, now: time.Date(2026, time.March, 1, 12, 0, 0, 0, time.UTC)})
				})
			}
		})
	}
}

// testDeploy starts today's build on the database of a release that keeps running.
func testDeploy(t *testing.T, s *site) {
	released := s.startReleased(t)
	today := s.startToday(t, "")
	for _, h := range handovers() {
		for _, pair := range [][2]*process{{released, today}, {today, released}} {
			t.Run(h.name+" from "+pair[0].name, func(t *testing.T) { h.begin(pair[0].within(t))(pair[1].within(t)) })
		}
	}
	t.Run("both at once", func(t *testing.T) { testRace(released.within(t), today.within(t)) })
}

// testRace gives both builds the same messages, and the same due work, at once.
func testRace(a, b *process) {
	const purchases = 8
	both := func(method string, args ...any) (result, result) {
		a.send(method, args...)
		b.send(method, args...)
		return a.succeeded(method, a.receive()), b.succeeded(method, b.receive())
	}
	customer := a.customer(nil)
	for range purchases {
		a, b = b, a
		_, payment := a.cashIn(customer)
		one, other := both("Till.Deposit", payment)
		one.want("status", "applied").want("transaction", other.get("transaction"))
	}
	both("Core.RunDue")
	a.wantDeliveries(customer, purchases)
}

// testRollback has the release start on a database that today's build made and
// left full of unfinished work. Then today's build comes back.
func testRollback(t *testing.T, s *site) {
	today := s.startToday(t, "")
	var finishes []func(*process)
	for _, h := range handovers() {
		finishes = append(finishes, h.begin(today))
	}
	today.stop()

	released := s.startReleased(t)
	for i, h := range handovers() {
		t.Run(h.name, func(t *testing.T) { finishes[i](released.within(t)) })
	}
	released.stop()

	today = s.startToday(t, "")
	today.work(30 * 24 * time.Hour)
	if overdue := today.call("Core.Overdue").value; overdue != nil {
		t.Errorf("work is left over: %v", overdue)
	}
}
