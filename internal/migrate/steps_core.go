package migrate

// coreSteps upgrades events, webhooks and the other records that no one flow owns.
func coreSteps() []Step {
	return nil
}
