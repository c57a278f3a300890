package migrate

// walletSteps upgrades the hot wallet.
func walletSteps() []Step {
	return nil
}
