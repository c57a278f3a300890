package migrate

import (
	"cmp"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/kernel"
)

// cashSteps upgrades deposits, and the claims and guards of the till.
func cashSteps() []Step {
	return []Step{
		{Kind: "deposit", Open: Selection{Statuses: []string{"received"}}, Upgrade: storeReceived},
		{Kind: "deposit", Upgrade: nameAuthorizedAsset},
		{Kind: "deposit", Upgrade: dateCash},
		{Kind: "deposit", Upgrade: reshapeDepositContradiction},
		{Kind: "deposit", Upgrade: queueVoidedPurchase},
		{Kind: "deposit", Upgrade: addDepositTerms},
		{Kind: "cash_report", Open: Selection{All: true}, Upgrade: func(_ *Tx, r *Record) { r.Delete() }},
		{Kind: "code", Upgrade: dateCode},
		// A repeated message reads the reference's own claim before it looks for a reuse.
		{Kind: "reference", Upgrade: claimReusesByBareCode},
		{Kind: "usage", Open: Selection{All: true, Where: func(r *Record) bool { return len(lateApprovals(r)) > 0 }}, Upgrade: mergeUsage},
	}
}

// storeReceived makes received cash due itself. Its status was a flag, and its
// retries were a record of their own.
func storeReceived(tx *Tx, r *Record) {
	if !r.Bool("undecided") {
		return
	}
	r.Unset("undecided")
	r.Set("status", "received")
	r.Set("retry.at", tx.Now)
	if report := tx.Take("cash_report", r.ID); report != nil && report.Has("retry.at") {
		r.Set("retry", report.Raw("retry"))
	}
	r.Due = r.Time("retry.at")
}

// nameAuthorizedAsset fills in what an authorization of af3d30b promised.
func nameAuthorizedAsset(tx *Tx, r *Record) {
	if r.Status != "authorized" || r.Has("asset") {
		return
	}
	if held := tx.Read(r.Text("resource.type"), r.Text("resource.id")); held != nil {
		r.Set("asset", held.Text("order.destination.asset")+"/"+held.Text("order.destination.network"))
	}
}

func cashTaken(r *Record) bool {
	return slices.Contains([]string{"received", "applied", "unapplied", "returned"}, r.Status)
}

// dateCash stores the dates of a deposit's postings, which af3d30b left out or
// dropped. 3ab37d4 took them from the same events, so no posting changes.
func dateCash(tx *Tx, r *Record) {
	if r.Has("receivedAt") || !cashTaken(r) {
		return
	}
	var received time.Time
	started, returned, waited := r.Time("startedAt"), r.Time("returnedAt"), true
	for _, event := range tx.Events(r.ID) {
		name, at := event.Text("name"), event.Time("createdAt")
		bought := name == "deposit.applied" && event.Text("data.transaction") != ""
		if received.IsZero() && (name == "deposit.received" || name == "deposit.applied" || name == "deposit.unapplied") {
			received, waited = at, !bought
		}
		if bought {
			started = at
		} else if name == "deposit.returned" {
			returned = at
		}
	}
	// If a host has deleted old events, the record's own times are the nearest.
	r.Set("receivedAt", cmp.Or(received, r.Time("createdAt")))
	if waited {
		r.Set("waited", true)
	}
	if r.Status == "returned" {
		r.Set("returnedAt", cmp.Or(returned, r.Time("updatedAt")))
	}
	if r.Has("transactionId") {
		if started.IsZero() {
			started = dateInitiation(tx, r)
		}
		r.Set("startedAt", cmp.Or(started, r.Time("updatedAt")))
	}
}

// dateInitiation finds when an initiator's answer started the purchase, and notes
// in whose system. The deposit has no event for that, but its template has.
func dateInitiation(tx *Tx, r *Record) (started time.Time) {
	for _, event := range tx.Events(r.Text("resource.id")) {
		if event.Text("name") == "order_template.completed" {
			started = event.Time("createdAt")
		}
	}
	if own := tx.Read("transaction", r.Text("transactionId")); own == nil || own.Text("depositId") != r.ID {
		r.Set("startedByHost", true)
	}
	return started
}

func reshapeDepositContradiction(_ *Tx, r *Record) {
	if r.Bool("contradicted") {
		r.Set("contradiction.provider", "initiator")
	}
	r.Unset("contradicted")
}

// queueVoidedPurchase puts before an operator each void that stopped nothing, since
// no record says whether anybody acted on its event.
func queueVoidedPurchase(tx *Tx, r *Record) {
	if r.Status != "applied" || !r.Has("transactionId") {
		return
	}
	voidedAt, stands := standingVoid(tx, r)
	if !stands {
		return
	}
	unreviewed := r.Bool("startedByHost")
	if t := tx.Read("transaction", r.Text("transactionId")); t != nil && !unreviewed {
		unreviewed = t.Status == "completed" && !t.Bool("voidRefused")
	}
	if unreviewed {
		r.Set("voidedPurchase", true)
		tx.Enqueue(r, "voided_purchases", voidedAt)
	}
}

// standingVoid returns when a deposit's cash was voided. The void does not stand if
// the cash was applied after it, which was an operator's decision.
func standingVoid(tx *Tx, deposit *Record) (at time.Time, stands bool) {
	if !deposit.Bool("voidRefused") {
		return at, false
	}
	at, stands = deposit.Time("updatedAt"), true
	for _, event := range tx.Events(deposit.ID) {
		switch event.Text("name") {
		case "deposit.voidRefused":
			at, stands = event.Time("createdAt"), true
		case "deposit.applied":
			stands = false
		}
	}
	return at, stands
}

func addDepositTerms(tx *Tx, r *Record) {
	if cashTaken(r) && !r.Derived {
		tx.AddTerms(r, bareCode(r.Text("code")))
	}
	if resource := r.Text("resource.id"); resource != "" && r.Bool("waited") {
		tx.AddTerms(r, "cash for "+resource)
	}
	if reference := r.Text("reference"); reference != strings.ToLower(reference) && reference != strings.ToUpper(reference) {
		tx.AddTerms(r, reference)
	}
}

// dateCode takes a code of af3d30b to be as old as its resource, as 3ab37d4 did.
func dateCode(_ *Tx, r *Record) {
	id := r.Text("resource.id")
	if created, ok := ids.Prefix(id[:strings.LastIndex(id, "_")+1]).Time(id); ok && !r.Has("issuedAt") {
		r.Set("issuedAt", created)
	}
}

// claimReusesByBareCode keeps a repeated message from being new cash. af3d30b
// claimed cash under a reused reference with a scanner's prefix left in the code.
func claimReusesByBareCode(tx *Tx, r *Record) {
	reuses := Field[[]string](r, "reuses")
	for i, depositID := range reuses {
		deposit, first := tx.Read("deposit", depositID), tx.Read("deposit", r.Text("depositId"))
		if deposit == nil {
			continue
		}
		// If only the prefix told the two apart, a repeat now matches the first, and must find the cash there.
		if first != nil && first.Has("code") && !cashTaken(first) && bareCode(first.Text("code")) == bareCode(deposit.Text("code")) {
			reuses[i] = first.ID
			r.Set("depositId", depositID)
			r.Set("reuses", reuses)
		}
		id := ids.Hash(deposit.Text("network"), deposit.Text("reference"), bareCode(deposit.Text("code")), deposit.Text("amount"))
		if tx.Read("reference", id) == nil {
			claim, _ := tx.Ensure("reference", id)
			claim.Set("", map[string]string{"id": id, "depositId": depositID})
		}
	}
}

// bareCode is a code as format 3 keys it.
func bareCode(code string) string {
	code = strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) || unicode.Is(unicode.Dash, r) || unicode.IsControl(r) || kernel.Invisible(r) {
			return -1
		}
		return r
	}, code)
	if len(code) > 3 && code[0] == ']' && unicode.IsLetter(rune(code[1])) && code[1]|code[2] < utf8.RuneSelf {
		return code[3:]
	}
	return code
}

type limitApproval struct {
	DepositID string    `json:"depositId"`
	At        time.Time `json:"at"`
}

// lateApprovals returns those of a guard's approvals that came a day or more after
// the deposit's first message. Any other is found by the date of its id.
func lateApprovals(guard *Record) []limitApproval {
	return slices.DeleteFunc(Field[[]limitApproval](guard, "approvals"), func(a limitApproval) bool {
		created, _ := ids.Deposit.Time(a.DepositID)
		return a.At.Sub(created) < 24*time.Hour
	})
}

// mergeUsage leaves each customer at most one guard. There was one more for each
// network, and af3d30b listed its late approvals only there.
func mergeUsage(tx *Tx, r *Record) {
	late := lateApprovals(r)
	r.Delete()
	for _, a := range late {
		deposit := tx.Read("deposit", a.DepositID)
		if deposit == nil {
			continue
		}
		guard, _ := tx.Ensure("usage", ids.Hash("", deposit.Text("customerId")))
		listed := Field[[]limitApproval](guard, "approvals")
		if !slices.ContainsFunc(listed, func(other limitApproval) bool { return other.DepositID == a.DepositID && other.At.Equal(a.At) }) {
			guard.Set("id", guard.ID)
			guard.Set("approvals", append(listed, a))
		}
	}
}
