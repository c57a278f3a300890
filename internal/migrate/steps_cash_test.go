package migrate

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/kernel"
)

// cashTime returns a time on the day before the migration, as JSON shows it.
func cashTime(hour int) string { return fmt.Sprintf("2026-05-31T%02d:00:00Z", hour) }

func depositEvent(n int, resource, name, data string) row {
	return row{Kind: "event", ID: fmt.Sprint("evt_", n), Owner: resource, Body: fmt.Sprintf(`{"name":%q,"createdAt":%q,"data":%s}`, name, cashTime(n), data)}
}

func TestReceivedCashBecomesDueItself(t *testing.T) {
	retry := `"retry":{"at":"` + cashTime(3) + `","attempts":4}`
	received := `"receivedAt":"` + cashTime(1) + `"`
	got := opened(t,
		row{Kind: "deposit", ID: "dep_1", Status: "received", Derived: true, Body: `{"status":"","undecided":true,` + received + `}`},
		row{Kind: "cash_report", ID: "dep_1", Due: cashTime(3), Body: `{"depositId":"dep_1",` + retry + `}`},
		row{Kind: "deposit", ID: "dep_2", Status: "received", Derived: true, Body: `{"status":"","undecided":true,` + received + `}`},
		row{Kind: "cash_report", ID: "dep_judged", Due: cashTime(3), Body: `{}`},
	)
	sameRows(t, got, []row{
		{Kind: "deposit", ID: "dep_1", Status: "received", Due: cashTime(3), Body: `{"status":"received",` + received + `,` + retry + `}`},
		{Kind: "deposit", ID: "dep_2", Status: "received", Due: migratedAt, Body: `{"status":"received",` + received + `,"retry":{"at":"` + migratedAt + `"}}`},
	})
}

func TestADepositGainsWhatItsBuildLeftOut(t *testing.T) {
	const template = `"resource":{"type":"order_template","id":"ot_1"}`
	times := strings.NewReplacer("T1", strconv.Quote(cashTime(1)), "T2", strconv.Quote(cashTime(2)), "T3", strconv.Quote(cashTime(3)))
	applied := func(n int, transaction string) row {
		return depositEvent(n, "dep_1", "deposit.applied", `{"transaction":`+transaction+`}`)
	}
	var (
		unapplied = depositEvent(1, "dep_1", "deposit.unapplied", "{}")
		initiated = depositEvent(2, "ot_1", "order_template.completed", "{}")
		voided    = depositEvent(2, "dep_1", "deposit.voidRefused", "{}")
		completed = row{Kind: "transaction", ID: "txn_1", Status: "completed", Derived: true, Body: `{"depositId":"dep_1"}`}
	)
	for name, test := range map[string]struct {
		status, old, gained string
		others              []row
	}{
		"an authorization": {"authorized", template, `"asset":"eth/ethereum"`,
			[]row{{Kind: "order_template", ID: "ot_1", Body: `{"order":{"destination":{"asset":"eth","network":"ethereum"}}}`}}},
		"applied at the till": {"applied", `"transactionId":"txn_1"`, `"receivedAt":T1,"startedAt":T1`, []row{applied(1, `"txn_1"`)}},
		"applied by an operator": {"applied", `"transactionId":"txn_1"`, `"receivedAt":T1,"waited":true,"startedAt":T2`,
			[]row{unapplied, applied(2, `"txn_1"`)}},
		"returned": {"returned", `"id":"dep_1"`, `"receivedAt":T1,"waited":true,"returnedAt":T2`,
			[]row{unapplied, depositEvent(2, "dep_1", "deposit.returned", "{}")}},
		"approved by an initiator": {"applied", template + `,"transactionId":"txn_1"`, `"receivedAt":T1,"waited":true,"startedAt":T2`,
			[]row{applied(1, "null"), initiated, completed}},
		"started by the host": {"applied", template + `,"transactionId":"own"`, `"receivedAt":T1,"waited":true,"startedAt":T2,"startedByHost":true`,
			[]row{applied(1, "null"), initiated}},
		"its events deleted": {"returned", `"createdAt":T1,"updatedAt":T3`, `"receivedAt":T1,"waited":true,"returnedAt":T3`, nil},
		"voided after the delivery": {"applied", `"receivedAt":T1,"transactionId":"txn_1","voidRefused":true`, `"voidedPurchase":true`,
			[]row{applied(1, `"txn_1"`), voided, completed}},
		"voided, and then applied": {"applied", `"receivedAt":T1,"transactionId":"txn_1"`, `"voidRefused":true`,
			[]row{unapplied, voided, applied(3, `"txn_1"`), completed}},
	} {
		t.Run(name, func(t *testing.T) {
			old := row{Kind: "deposit", ID: "dep_1", Status: test.status, Body: times.Replace("{" + test.old + "}")}
			want := old
			if want.Body = times.Replace("{" + test.old + "," + test.gained + "}"); test.gained == `"voidRefused":true` {
				old = want // it gains nothing
			}
			got := migrated(t, append(test.others, old)...)
			sameRows(t, only(got, "deposit"), []row{want})
			queued := slices.ContainsFunc(got, func(r row) bool { return r.ID == "voided_purchases/dep_1" })
			if queued != strings.Contains(test.gained, "voidedPurchase") {
				t.Errorf("queued: %t", queued)
			}
		})
	}
}

func TestADepositsContradictionAndTerms(t *testing.T) {
	const kept = `"code":"]C0483 291","reference":"Gd-1","resource":{"id":"ci_1"},"waited":true,"receivedAt":"2026-05-31T00:00:00Z"`
	want := []row{{Kind: "deposit", ID: "dep_1", Status: "unapplied", Body: `{` + kept + `,"contradiction":{"provider":"initiator"}}`}}
	for _, text := range []string{"483291", "cash for ci_1", "gd-1"} {
		id := kernel.TermPrefix(text) + "dep_1"
		want = append(want, row{Kind: "term", ID: id, Body: `{"id":"` + id + `"}`})
	}
	upgrades(t, []row{{Kind: "deposit", ID: "dep_1", Status: "unapplied", Body: `{` + kept + `,"contradicted":true}`}}, want)
}

func TestACodeIsAsOldAsItsResource(t *testing.T) {
	created := time.Date(2026, time.May, 31, 1, 0, 0, 0, time.UTC)
	resource := `"resource":{"id":"` + ids.NewSource(rand.NewPCG(1, 2)).New(ids.CashIn, created) + `"}`
	dated := func(id string, hour int) row {
		return row{Kind: "code", ID: id, Body: `{` + resource + `,"issuedAt":"` + cashTime(hour) + `"}`}
	}
	upgrades(t, []row{{Kind: "code", ID: "a", Body: `{` + resource + `}`}, dated("b", 5)}, []row{dated("a", 1), dated("b", 5)})
}

func TestReusedCashIsClaimedByItsBareCode(t *testing.T) {
	first := row{Kind: "reference", ID: ids.Hash("north", "r"), Body: `{"depositId":"dep_1","reuses":["dep_2"]}`}
	reuse := row{Kind: "deposit", ID: "dep_2", Body: `{"network":"north","reference":"r","code":"]C0483\u200b 291","amount":"50.00"}`}
	id := ids.Hash("north", "r", "483291", "50.00")
	sameRows(t, only(migrated(t, first, reuse), "reference"), []row{first, {Kind: "reference", ID: id, Body: `{"id":"` + id + `","depositId":"dep_2"}`}})
}

func TestCashThatOnlySeemedToReuseAReferenceTakesItsClaim(t *testing.T) {
	claim := func(body string) row { return row{Kind: "reference", ID: ids.Hash("north", "r"), Body: body} }
	got := migrated(t, claim(`{"depositId":"dep_1","reuses":["dep_2"]}`),
		row{Kind: "deposit", ID: "dep_1", Status: "declined", Body: `{"code":"]C0483291"}`},
		row{Kind: "deposit", ID: "dep_2", Status: "unapplied", Body: `{"network":"north","reference":"r","code":"483 291","amount":"50.00"}`})
	got = slices.DeleteFunc(got, func(r row) bool { return r.ID != claim("").ID })
	sameRows(t, got, []row{claim(`{"depositId":"dep_2","reuses":["dep_1"]}`)})
}

func TestLateApprovalsMoveToTheCustomersOneGuard(t *testing.T) {
	source, day := ids.NewSource(rand.NewPCG(1, 2)), time.Date(2026, time.May, 30, 1, 0, 0, 0, time.UTC)
	listed, unlisted, prompt := source.New(ids.Deposit, day), source.New(ids.Deposit, day), source.New(ids.Deposit, day.Add(time.Hour))
	guard := func(network string, deposits ...string) row {
		for i, id := range deposits {
			deposits[i] = fmt.Sprintf(`{"depositId":%q,"at":%q}`, id, cashTime(1))
		}
		id := ids.Hash(network, "cst_1")
		return row{Kind: "usage", ID: id, Body: fmt.Sprintf(`{"id":%q,"approvals":[%s]}`, id, strings.Join(deposits, ","))}
	}
	old := []row{guard("", listed), guard("north", listed, prompt, unlisted)}
	for _, id := range []string{listed, unlisted, prompt} {
		old = append(old, row{Kind: "deposit", ID: id, Body: `{"customerId":"cst_1"}`})
	}
	want := []row{guard("", listed, unlisted)}
	sameRows(t, only(opened(t, old...), "usage"), want)
	sameRows(t, only(migrated(t, append(old, guard("south", prompt))...), "usage"), want)
}
