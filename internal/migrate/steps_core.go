package migrate

import (
	"bytes"
	"encoding/json"
	"time"

	"github.com/onramp/onramp/internal/kernel"
)

// coreSteps upgrades events, webhooks and the other records that no one flow owns.
func coreSteps() []Step {
	steps := []Step{
		{Kind: "subscriber", Open: Selection{All: true}, Upgrade: keepSubscribers},
		{Kind: "event", Upgrade: cutURLs("data.lastError")},
		{Kind: "delivery", Upgrade: cutURLs("reason")},
	}
	for _, kind := range []string{"cash_in", "order_template", "transaction", "deposit", "card_order", "card_payment"} {
		steps = append(steps, Step{Kind: kind, Upgrade: func(tx *Tx, r *Record) {
			if kernel.NeedsTerm(r.Owner) {
				tx.AddTerms(r, r.Owner)
			}
		}})
	}
	return steps
}

// cutURLs takes the keys and names out of the URLs in an error that was stored whole.
func cutURLs(path string) func(*Tx, *Record) {
	return func(_ *Tx, r *Record) {
		if !bytes.Contains(r.body, []byte("://")) { // which spares nearly every record from being decoded
			return
		}
		if text := r.Text(path); text != "" {
			r.Set(path, kernel.CutURLs(text))
		}
	}
}

// keepSubscribers drops the declarations that had run out, since those subscribers
// were removed, and keeps the others until they are discarded.
func keepSubscribers(tx *Tx, roster *Record) {
	const lifetime = 24 * time.Hour
	var lastWorker time.Time // and not now, as the upgrade may have taken a day
	if until := roster.Time("until"); !until.IsZero() {
		lastWorker = until.Add(-lifetime)
	}
	kept := []map[string]json.RawMessage{}
	for _, declared := range Field[[]map[string]json.RawMessage](roster, "declared") {
		until := tx.Now // a damaged date keeps the subscriber
		_ = json.Unmarshal(declared["until"], &until)
		if declared != nil && until.After(lastWorker) {
			declared["renewedAt"], _ = json.Marshal(until.Add(-lifetime))
			delete(declared, "until")
			kept, roster.Status = append(kept, declared), "subscribed"
		}
	}
	roster.Set("", map[string]any{"declared": kept})
}
