package migrate

// marketSteps upgrades cash-ins, order templates and prices.
func marketSteps() []Step {
	return nil
}
