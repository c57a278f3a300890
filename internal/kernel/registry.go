package kernel

import (
	"slices"
	"sync"
)

// registry holds what services have told the core about themselves. A type is its
// own key, so nothing can be looked up as the wrong type.
type registry struct {
	ports  sync.Map // by a nil *T, a T
	lists  sync.Map // by a nil *T, a []T that is never changed in place
	shared sync.Map // by a caller's key
	mu     sync.Mutex
}

// Provide makes port the core's one T. It reports false if there is one already.
func Provide[T any](c *Core, port T) bool {
	_, taken := c.registry.ports.LoadOrStore((*T)(nil), port)
	return !taken
}

// Provided returns the core's one T, if it has one.
func Provided[T any](c *Core) (T, bool) {
	provided, _ := c.registry.ports.Load((*T)(nil))
	port, ok := provided.(T)
	return port, ok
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

// Shared returns the core's one T for a key, which starts as the zero value, and
// whether this call made it. The key should be of a type of the caller's own.
func Shared[T any, K comparable](c *Core, key K) (shared *T, made bool) {
	stored, known := c.registry.shared.Load(key)
	if !known {
		stored, known = c.registry.shared.LoadOrStore(key, new(T))
	}
	shared, _ = stored.(*T)
	return shared, !known
}

// First reports whether this is the core's first call with the key.
func First[K comparable](c *Core, key K) bool {
	_, made := Shared[struct{}](c, key)
	return made
}

// BackOffice is the port of package backoffice. Its methods use the types of
// package onramp, which lies above this one and declares them.
type BackOffice any
