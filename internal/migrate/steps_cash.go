package migrate

// cashSteps upgrades deposits, and the claims and guards of the till.
func cashSteps() []Step {
	return nil
}
