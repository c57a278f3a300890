package store_test

import (
	"context"
	"errors"
	"fmt"

	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/store/memory"
)

// A commit with one stale write changes nothing at all.
func ExampleStore() {
	ctx, st := context.Background(), memory.New()
	first := store.Record{Key: store.Key{Kind: "note", ID: "1"}, Version: 71}
	second := store.Record{Key: store.Key{Kind: "note", ID: "2"}, Version: 72}

	fmt.Println(st.Commit(ctx, []store.Write{{Record: first}}))
	fmt.Println(st.Commit(ctx, []store.Write{{Record: second}, {Record: first, Prev: 5}}))
	_, err := st.Get(ctx, second.Key)
	fmt.Println(errors.Is(err, store.ErrNotFound))
	// Output:
	// <nil>
	// store: version conflict
	// true
}
