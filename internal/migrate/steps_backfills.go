package migrate

import "strings"

// backfillSteps ends the backfills that did what the steps now do. The ledger's
// start again, since af3d30b may have run beside the ledger, and booked nothing.
func backfillSteps() []Step {
	return []Step{{Kind: "backfill", Open: Selection{All: true}, Upgrade: func(tx *Tx, r *Record) {
		if !strings.HasPrefix(r.ID, "ledger of ") {
			r.Delete()
			return
		}
		r.Unset("cursor", "finishedAt")
		r.Set("startedAt", tx.Now)
		r.Due = tx.Now
	}}}
}
