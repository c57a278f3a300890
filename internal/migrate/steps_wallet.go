package migrate

import (
	"encoding/json"
	"math/big"
	"strings"
)

// walletSteps upgrades the hot wallet.
func walletSteps() []Step {
	const oldBackfill, backfill = "ledger of payout", "ledger of wallet_transfer"
	return []Step{
		{Kind: "wallet", Upgrade: upgradeWallet},
		// The kind "payout" now means something else. Finished transfers must move at
		// once too: a key that the wallet did not find would be paid again.
		{Kind: "payout", Open: Selection{All: true}, Upgrade: moveTransfer, Damaged: func(tx *Tx, r *Record) {
			if strings.HasPrefix(r.ID, "po_") {
				tx.Move(r, "wallet_transfer", r.ID)
			}
		}},
		{Kind: "backfill", Open: Selection{All: true, Where: func(r *Record) bool { return r.ID == oldBackfill }}, Upgrade: func(tx *Tx, r *Record) {
			if r.ID == oldBackfill {
				tx.Move(r, "backfill", backfill).Set("name", backfill)
			}
		}},
	}
}

// eachItem changes every object of a list.
func eachItem(r *Record, path string, change func(item *Record)) {
	items := Field[[]json.RawMessage](r, path)
	for i := range items {
		item := &Record{body: items[i]}
		change(item)
		items[i] = item.body
	}
	if len(items) > 0 {
		r.Set(path, items)
	}
}

func upgradeWallet(_ *Tx, r *Record) {
	eachItem(r, "slots", func(slot *Record) {
		slot.Rename("payout", "transfer")
		slot.Rename("doubt", "anomaly")
		slot.Rename("receipt.intent.payout", "receipt.intent.transfer")
		slot.Rename("found.intent.payout", "found.intent.transfer")
		if slot.Text("anomaly") == "not_found" { // the search may have run out of requests
			slot.Unset("anomaly", "searchedAt")
		}
	})
}

func moveTransfer(tx *Tx, old *Record) {
	r := tx.Move(old, "wallet_transfer", old.ID)
	r.Rename("transactionId", "caller")
	if wallet := tx.Read("wallet", r.Text("wallet")); wallet != nil && r.Text("outcome") == "delivered" {
		r.Set("asset", wallet.Text("asset"))
	}
	eachItem(r, "spent", func(spend *Record) {
		spend.Set("asset", r.Text("gasAsset"))
		spend.Set("network", r.Text("network"))
	})
	r.Unset("gasAsset")
	eachItem(r, "attempts", func(attempt *Record) {
		attempt.Rename("cancel", "intent.cancel")
		attempt.Set("intent.transfer", r.ID)
		// Only the signed bytes say what was signed: two words, and then the key's tag.
		const word, tagMark = 64, "6f6e7270"
		raw := attempt.Text("raw")
		if end := strings.LastIndex(raw, tagMark+strings.TrimPrefix(r.ID, "po_")); !attempt.Bool("intent.cancel") && end >= 2*word {
			units, _ := new(big.Int).SetString(raw[end-word:end], 16)
			attempt.Set("intent.to", "0x"+raw[end-word-40:end-word])
			attempt.Set("intent.units", units.String())
		}
	})
}
