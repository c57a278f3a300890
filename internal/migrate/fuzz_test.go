package migrate

import (
	"slices"
	"testing"

	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/store"
)

// FuzzOldRecord migrates a release's frozen store with part of one record replaced.
// The migration must end, and leave that record upgraded, moved or damaged.
func FuzzOldRecord(f *testing.F) {
	var stores [][]store.Write
	for _, name := range []string{"format1-sqlite1-postgres1/sqlite.gz", "format2-sqlite1-postgres1/sqlite.gz", "format2-sqlite1-postgres1/wallet.sqlite.gz"} {
		// One record of each kind and status keeps a run short.
		seen := map[[2]string]bool{}
		stores = append(stores, slices.DeleteFunc(frozen(f, name), func(w store.Write) bool {
			sort := [2]string{w.Kind, w.Status}
			repeat := seen[sort] && !slices.Contains([]string{"hash", "card_transaction", "code"}, w.Kind)
			seen[sort] = true
			return repeat
		}))
	}
	for i := range uint8(12) {
		f.Add(i, i*7, uint16(i)*30, i, []byte(`0`))
	}
	f.Fuzz(func(t *testing.T, release, at uint8, offset uint16, cut uint8, patch []byte) {
		writes := slices.Clone(stores[int(release)%len(stores)])
		w := &writes[int(at)%len(writes)]
		from := int(offset) % len(w.Data)
		w.Data = slices.Concat(w.Data[:from], patch, w.Data[min(from+int(cut), len(w.Data)):])
		st := oldStore(t)
		if st.Commit(t.Context(), writes) != nil || parse(w.Record).Format >= kernel.Format {
			t.Skip("no earlier release could have left this")
		}
		finish(t, New(configOf(st)))
		if stored, err := st.Get(t.Context(), w.Key); err == nil && parse(stored).Old() {
			t.Errorf("%v is still %s", w.Key, stored.Data)
		}
	})
}
