package migrate

import "testing"

func TestOnlyTheLedgersBackfillsGoOn(t *testing.T) {
	const then = "2026-01-01T00:00:00Z"
	upgrades(t, []row{
		{Kind: "backfill", ID: "terms of deposit", Due: then, Body: `{"name":"terms of deposit","cursor":"dep_1"}`},
		{Kind: "backfill", ID: "ledger of deposit", Body: `{"name":"ledger of deposit","startedAt":"` + then + `","finishedAt":"` + then + `"}`},
	}, []row{
		{Kind: "backfill", ID: "ledger of deposit", Due: migratedAt, Body: `{"name":"ledger of deposit","startedAt":"` + migratedAt + `"}`},
	})
}
