package kernel

import (
	"slices"
	"sync"
)

// The ports that the core itself uses.
const (
	PortCustomers  = "customers"
	PortBackOffice = "back office"
	// PortEventView is a func(*Event, onramp.View) (onramp.Event, bool).
	PortEventView = "event view"
)

// registry holds what services have told the core about themselves.
type registry struct {
	ports sync.Map // by name
	lists sync.Map // by a nil *T, a []T that is never changed in place
	mu    sync.Mutex
}

// Provide registers the port that other services find under name. It reports
// false if the name is taken.
func (c *Core) Provide(name string, port any) bool {
	_, taken := c.registry.ports.LoadOrStore(name, port)
	return !taken
}

// Port returns what was provided under name, if it is a T.
func Port[T any](c *Core, name string) (T, bool) {
	provided, _ := c.registry.ports.Load(name)
	port, ok := provided.(T)
	return port, ok
}

// Shared returns the core's one T of this name, which starts as the zero value.
func Shared[T any](c *Core, name string) *T {
	if shared, ok := Port[*T](c, name); ok {
		return shared
	}
	c.Provide(name, new(T))
	shared, _ := Port[*T](c, name)
	return shared
}

// Register adds to the core's list of values of type T.
func Register[T any](c *Core, values ...T) {
	c.registry.mu.Lock()
	defer c.registry.mu.Unlock()
	c.registry.lists.Store((*T)(nil), slices.Concat(Registered[T](c), values))
}

// Registered returns that list, in order. The caller must not change it.
func Registered[T any](c *Core) []T {
	stored, _ := c.registry.lists.Load((*T)(nil))
	list, _ := stored.([]T)
	return list
}
