package migrate

import "cmp"

// transactionSteps upgrades transactions.
func transactionSteps() []Step {
	open := Selection{Statuses: []string{"processing.fundsPulled", "processing.underReview", "failed.refundPending"}}
	return []Step{
		{Kind: "transaction", Open: open, Upgrade: upgradeDelivery},
		{Kind: "transaction", Upgrade: upgradeContradiction},
		{Kind: "transaction", Upgrade: upgradeReview},
		{Kind: "transaction", Upgrade: noteMissedVoid},
		{Kind: "transaction", Upgrade: scheduleScreening},
		// The transaction itself now says that it waits to be screened.
		{Kind: "screening", Open: Selection{All: true}, Upgrade: func(_ *Tx, r *Record) { r.Delete() }},
	}
}

// upgradeDelivery stores the key that the deliverer knows, and what it has answered.
// The deliverer's name stays empty, for the first process that asks to fill in.
func upgradeDelivery(tx *Tx, r *Record) {
	if !r.Derived {
		tx.AddTerms(r, r.Text("txHash"), r.Text("key"))
	}
	r.Set("key", cmp.Or(r.Text("key"), r.ID))
	code, cancelled := r.Text("failureCode"), r.Bool("cancelled")
	flags := map[string]bool{
		"asked":              r.Bool("cleared"),
		"delivered":          r.Status == "completed",
		"refused":            cancelled || code != "" && code != "review_rejected",
		"cancelAsked":        cancelled,
		"cancelledElsewhere": code == "cancelled" && !cancelled,
	}
	for name, on := range flags {
		if on {
			r.Set(name, true)
		}
	}
	if r.Bool("cleared") && !r.Has("clearedAt") { // af3d30b kept no date
		r.Set("clearedAt", r.Raw("createdAt"))
	}
	// The text of an error may hold a secret, and the next attempt describes it afresh.
	r.Unset("cleared", "cancelled", "screenAgainAfter", "lastError")
}

// upgradeContradiction lets an operator complete a transaction that stayed failed
// although its deliverer confirmed the delivery.
func upgradeContradiction(tx *Tx, r *Record) {
	r.Rename("contradiction.txHash", "contradiction.reference")
	if r.Status == "completed" || r.Text("contradiction.provider") != "deliverer" || r.Text("contradiction.outcome") != "delivered" {
		return
	}
	r.Set("delivered", true)
	r.Set("unresolved", true)
	if hash := r.Text("contradiction.reference"); hash != "" {
		r.Set("txHash", hash)
		tx.AddTerms(r, hash)
	}
	tx.Enqueue(r, "contradictions", r.Time("contradiction.at"))
}

// upgradeReview gives a review that af3d30b began the screener's reason, which only
// its event has, so that an approval stands against that reason.
func upgradeReview(tx *Tx, r *Record) {
	if r.Status != "processing.underReview" || r.Has("review") {
		return
	}
	r.Set("review.cause", "screener")
	for _, event := range tx.Events(r.ID) {
		if event.Text("name") == "transaction.fiatToCrypto.underReview" && event.Text("note") != "" {
			r.Set("review.reason", event.Text("note"))
		}
	}
}

// noteMissedVoid tells an open transaction of a void that came after it was cleared.
func noteMissedVoid(tx *Tx, r *Record) {
	sending := r.Status == "processing.fundsPulled"
	if r.Bool("voidRefused") {
		if sending {
			r.Set("voidApproved", true) // only an approval could have ended its review
		}
		return
	}
	if !sending && r.Status != "processing.underReview" && r.Status != "failed.refundPending" {
		return
	}
	if deposit := tx.Read("deposit", r.Text("depositId")); deposit != nil {
		if _, stands := standingVoid(tx, deposit); stands {
			r.Set("voidRefused", true)
		} else if deposit.Bool("voidRefused") || deposit.Bool("wasVoided") {
			r.Set("voidOverridden", true)
		}
	}
}

// scheduleScreening moves to the screening lane a transaction that is unscreened, or
// that a screening must hold for its void. The worker itself finds one whose screening
// has grown old.
func scheduleScreening(_ *Tx, r *Record) {
	unscreened := r.Bool("needsScreener") && !r.Bool("asked") && !r.Has("screenedAt")
	if voided := r.Bool("voidRefused") && !r.Bool("voidApproved"); r.Status != "processing.fundsPulled" || !unscreened && !voided {
		return
	}
	if r.Status = "screening.kyc"; r.Bool("needsScreener") {
		r.Status = "screening"
	}
	r.Set("screening", true)
}
