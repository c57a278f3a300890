// Package port holds the few interfaces through which services share one
// commit, so that no service imports another.
package port

import (
	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/backoffice"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/kernel"
)

// Register records that the core has the service for a type of resource. A
// second one is refused, as the two would disagree about their settings.
func Register(core *kernel.Core, resource onramp.ResourceType, port any) error {
	backoffice.Install(core)
	return check.That(core.Provide(string(resource), port), "core", "already has a service for "+string(resource))
}

// NeedTransactions returns the transaction service's port.
func NeedTransactions(core *kernel.Core) (Transactions, error) {
	return need[Transactions](core, onramp.ResourceTransaction, "transaction.New")
}

// NeedTill returns the retail service's port.
func NeedTill(core *kernel.Core) (Till, error) {
	return need[Till](core, onramp.ResourceDeposit, "retail.New")
}

// FindFlow returns the port for a type of resource, if this process has its flow.
func FindFlow(core *kernel.Core, resource onramp.ResourceType) (Flow, bool) {
	return kernel.Port[Flow](core, string(resource))
}

func need[T any](core *kernel.Core, resource onramp.ResourceType, constructor string) (port T, err error) {
	if !core.Built() {
		return port, nil // the caller reports that
	}
	port, ok := kernel.Port[T](core, string(resource))
	return port, check.That(ok, "core", "lacks a service that this one needs: call "+constructor+" first")
}
