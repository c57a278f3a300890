package audit

func ledgerInvariants() []invariant { return nil }
