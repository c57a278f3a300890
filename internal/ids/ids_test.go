package ids_test

import (
	"math/rand/v2"
	"testing"
	"time"

	"github.com/onramp/onramp/internal/ids"
)

func TestIdsAscendWithinAMillisecondAndAgainstASlowClock(t *testing.T) {
	fast, slow := ids.NewSource(rand.NewPCG(1, 1)), ids.NewSource(rand.NewPCG(2, 2))
	now, previous := time.Unix(1_700_000_000, 0), ""
	for range 100_000 {
		id := fast.New(ids.Event, now)
		if raised := slow.After(ids.Event, now.Add(-time.Hour), id); id <= previous || raised <= id || !ids.Event.Matches(raised) {
			t.Fatalf("%s, %s and %s are out of order", previous, id, raised)
		}
		previous = id
	}
}

func TestBoundsIncludeExactlyTheirTimes(t *testing.T) {
	made := time.UnixMilli(1_700_000_000_123)
	id := ids.NewSource(nil).New(ids.CashIn, made)
	for _, bound := range []time.Time{
		made, made.Add(-1), made.Add(1), made.Add(-time.Millisecond), made.Add(time.Millisecond),
		time.Unix(-1, 0), time.Date(20000, 1, 1, 0, 0, 0, 0, time.UTC),
	} {
		if got, want := id > ids.CashIn.Floor(bound), !made.Before(bound); got != want {
			t.Errorf("made at or after %v: got %t", bound, got)
		}
		if got, want := id < ids.CashIn.Ceiling(bound), !made.After(bound); got != want {
			t.Errorf("made at or before %v: got %t", bound, got)
		}
	}
}

func TestHashTellsPartsApart(t *testing.T) {
	seen := map[string]bool{}
	for _, parts := range [][]string{{"ab", "c"}, {"a", "bc"}, {"abc"}, {"abc", ""}, {"", "abc"}} {
		id := ids.Hash(parts...)
		if seen[id] || len(id) != 32 {
			t.Errorf("%q gives %q", parts, id)
		}
		seen[id] = true
	}
}
