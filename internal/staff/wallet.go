package staff

import "github.com/onramp/onramp"

// ResumeWallet ends a hot wallet's halt.
func ResumeWallet() Action {
	return Action{Name: "resume", Label: "Resume", Route: "POST /wallet/resume", Needs: Pause, Event: onramp.EventWalletResumed}
}

// DismissWalletTransaction records that an unknown transaction paid no customer.
func DismissWalletTransaction() Action {
	return Action{Name: "dismiss", Label: "Dismiss a transaction", Route: "POST /wallet/dismiss", Needs: Pause, Override: true, Event: onramp.EventWalletDismissed}
}
