package storetest_test

import (
	"context"
	"errors"
	"fmt"
	"testing"

	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/store/memory"
	"github.com/onramp/onramp/store/storetest"
)

func TestMyStore(t *testing.T) {
	storetest.Run(t, func(*testing.T) store.Store {
		return memory.New() // your store, empty
	})
}

// One of the promises that Run holds a store to: a commit with one stale write
// changes nothing.
func Example() {
	ctx, st := context.Background(), memory.New()
	fresh := store.Record{Key: store.Key{Kind: "note", ID: "fresh"}, Version: 1}
	stale := store.Record{Key: store.Key{Kind: "note", ID: "stale"}, Version: 2}

	err := st.Commit(ctx, []store.Write{{Record: fresh}, {Record: stale, Prev: 1}})
	fmt.Println(errors.Is(err, store.ErrConflict))
	_, err = st.Get(ctx, fresh.Key)
	fmt.Println(errors.Is(err, store.ErrNotFound))
	// Output:
	// true
	// true
}
