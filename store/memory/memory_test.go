package memory_test

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/store/memory"
	"github.com/onramp/onramp/store/storetest"
)

func TestConformance(t *testing.T) {
	storetest.Run(t, func(*testing.T) store.Store { return memory.New() })
}

// Whole stretches of ids come and go, so that runs of the index split and empty.
func TestIndexFollowsChurn(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		st, present := memory.New(), map[string]bool{}
		for range 4 {
			from := rapid.IntRange(1000, 1500).Draw(t, "from")
			var writes []store.Write
			for n := range rapid.IntRange(0, 400).Draw(t, "count") {
				w := store.Write{Record: store.Record{Key: store.Key{Kind: "k", ID: strconv.Itoa(from + n)}, Version: 1}}
				if present[w.ID] {
					w.Prev, w.Delete = 1, true
				}
				present[w.ID], writes = !w.Delete, append(writes, w)
			}
			if err := st.Commit(t.Context(), writes); err != nil {
				t.Fatal(err)
			}
		}
		before := strconv.Itoa(rapid.IntRange(1000, 2000).Draw(t, "before"))
		var want, got []string
		for id, ok := range present {
			if ok && id < before {
				want = append(want, id)
			}
		}
		slices.Sort(want)
		records, err := st.List(t.Context(), store.Query{Kind: "k", Before: before, Limit: 9999})
		for _, r := range slices.Backward(records) {
			got = append(got, r.ID)
		}
		if err != nil || !slices.Equal(want, got) {
			t.Fatalf("List: %v (-want +got):\n%s", err, cmp.Diff(want, got))
		}
	})
}

func ExampleNew() {
	ctx, st := context.Background(), memory.New()
	due := time.Date(2030, 1, 1, 0, 0, 0, 0, time.UTC)
	note := store.Record{Key: store.Key{Kind: "note", ID: "1"}, Version: 7, Due: due}

	fmt.Println(st.Commit(ctx, []store.Write{{Record: note}}))
	fmt.Println(st.Commit(ctx, []store.Write{{Record: note}}))
	// Output:
	// <nil>
	// store: version conflict
}
