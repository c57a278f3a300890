package migrate

// transactionSteps upgrades transactions.
func transactionSteps() []Step {
	return nil
}
