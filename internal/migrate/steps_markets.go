package migrate

// marketSteps upgrades cash-ins, order templates and prices. Their currency needs
// no step, since a record that names none is in dollars.
func marketSteps() []Step {
	return []Step{{Kind: "order_template", Upgrade: func(_ *Tx, r *Record) {
		if r.Has("contradiction") {
			r.Rename("contradiction.transactionId", "contradiction.reference")
			r.Set("contradiction.provider", "initiator")
		}
	}}}
}
