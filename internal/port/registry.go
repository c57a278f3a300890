// Package port holds the few interfaces through which services share one
// commit, so that no service imports another.
package port

import (
	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/backoffice"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/kernel"
)

// Register records that the core has the service for a type of resource, and
// provides the port that the service implements, if any. A second service is refused, as
// the two would disagree about their settings.
func Register[S any](core *kernel.Core, resource onramp.ResourceType, service S) error {
	backoffice.Install(core)
	if !kernel.First(core, resource) {
		return check.Invalid("core", "already has a service for %s", resource)
	}
	switch port := any(service).(type) {
	case Transactions:
		kernel.Provide(core, port)
	case Till:
		kernel.Provide(core, port)
	case Flow:
		kernel.Register(core, flowOf{resource, port})
	}
	return nil
}

type flowOf struct {
	resource onramp.ResourceType
	flow     Flow
}

// NeedTransactions returns the transaction service's port.
func NeedTransactions(core *kernel.Core) (Transactions, error) {
	return need[Transactions](core, "transaction.New")
}

// NeedTill returns the retail service's port.
func NeedTill(core *kernel.Core) (Till, error) { return need[Till](core, "retail.New") }

// FindFlow returns the port for a type of resource, if this process has its flow.
func FindFlow(core *kernel.Core, resource onramp.ResourceType) (Flow, bool) {
	for _, registered := range kernel.Registered[flowOf](core) {
		if registered.resource == resource {
			return registered.flow, true
		}
	}
	return nil, false
}

func need[T any](core *kernel.Core, constructor string) (port T, err error) {
	if !core.Built() {
		return port, nil // the caller reports that
	}
	port, ok := kernel.Provided[T](core)
	return port, check.That(ok, "core", "lacks a service that this one needs: call "+constructor+" first")
}
