package migrate

// cardSteps upgrades card orders and their payments.
func cardSteps() []Step {
	return nil
}
