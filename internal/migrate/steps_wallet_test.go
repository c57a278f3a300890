package migrate

import (
	"fmt"
	"strings"
	"testing"
)

func TestTheWalletsTransfersMoveToAKindOfTheirOwn(t *testing.T) {
	hash, to := strings.Repeat("ab", 28), "0xfeed"+strings.Repeat("0", 35)+"1"
	id, raw := "po_"+hash, fmt.Sprintf("0x02f8a9059cbb%064s%064x6f6e7270%sc080a0", to[2:], 100_010_000, hash)
	old := []row{
		{Kind: "wallet", ID: "hw_1", Owner: "hw_1", Body: `{"asset":"usdc","slots":[
			{"nonce":1,"payout":"po_a","receipt":{"intent":{"payout":"po_a"}}},
			{"nonce":2,"found":{"intent":{"payout":"po_b"}},"doubt":"paid_twice"},
			{"nonce":3,"doubt":"not_found","searchedAt":"2026-01-01T00:00:00Z"}]}`},
		{Kind: "payout", ID: id, Owner: "hw_1", Body: `{"wallet":"hw_1","network":"polygon","gasAsset":"pol","transactionId":"txn_1","cancel":true,
			"attempts":[{"raw":"` + raw + `"},{"raw":"0x02","cancel":true}]}`},
		{Kind: "payout", ID: "po_b", Owner: "hw_1", Status: "delivered",
			Body: `{"wallet":"hw_1","network":"polygon","gasAsset":"pol","outcome":"delivered","spent":[{"gas":"0.001"}]}`},
		{Kind: "backfill", ID: "ledger of payout", Due: migratedAt, Body: `{"name":"ledger of payout","cursor":"po_b"}`},
	}
	moved := []row{
		{Kind: "wallet_transfer", ID: id, Owner: "hw_1", Body: `{"wallet":"hw_1","network":"polygon","caller":"txn_1","cancel":true,"attempts":[
			{"raw":"` + raw + `","intent":{"transfer":"` + id + `","to":"` + to + `","units":"100010000"}},
			{"raw":"0x02","intent":{"transfer":"` + id + `","cancel":true}}]}`},
		{Kind: "wallet_transfer", ID: "po_b", Owner: "hw_1", Status: "delivered",
			Body: `{"wallet":"hw_1","asset":"usdc","network":"polygon","outcome":"delivered","spent":[{"gas":"0.001","asset":"pol","network":"polygon"}]}`},
		{Kind: "backfill", ID: "ledger of wallet_transfer", Due: migratedAt, Body: `{"name":"ledger of wallet_transfer","cursor":"po_b"}`},
	}
	sameRows(t, only(opened(t, old...), "payout", "wallet_transfer", "backfill"), moved)
	sameRows(t, only(migrated(t, old...), "wallet"), []row{{Kind: "wallet", ID: "hw_1", Owner: "hw_1", Body: `{"asset":"usdc","slots":[
		{"nonce":1,"transfer":"po_a","receipt":{"intent":{"transfer":"po_a"}}},
		{"nonce":2,"found":{"intent":{"transfer":"po_b"}},"anomaly":"paid_twice"},
		{"nonce":3}]}`}})
}
