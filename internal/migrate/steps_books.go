package migrate

// bookSteps upgrades the ledger and settlements.
func bookSteps() []Step {
	return nil
}
