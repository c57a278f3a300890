package flowtest

import (
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/store/memory"
)

// Backup copies the library's records as they are now, and returns a process on the
// copy. Its simulated providers are still the original's, and forget nothing.
func (e *Env) Backup(customize ...func(*sandbox.Wiring)) *Env {
	e.T.Helper()
	backup := memory.New()
	for _, kind := range kernel.Kinds() {
		for _, record := range Must(e.Store.List(e.T.Context(), store.Query{Kind: kind.Name, Limit: 1 << 20}))(e.T) {
			Must(0, backup.Commit(e.T.Context(), []store.Write{{Record: record}}))(e.T)
		}
	}
	return e.Instance(append(customize, func(w *sandbox.Wiring) { w.Core.Store = backup })...)
}
