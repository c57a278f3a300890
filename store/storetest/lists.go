package storetest

import (
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/onramp/onramp/store"
)

func checkOrder(s subject) error {
	var records []store.Record
	for i, id := range awkwardText() {
		r := record(id, 1)
		r.Due = noon().Add(time.Duration(i%2) * time.Microsecond)
		records = append(records, r)
	}
	err := first(s.keeps(records...), s.agrees(records, store.Query{Kind: kind, ByDue: true, Limit: 99}))
	for _, r := range records {
		err = first(err,
			s.agrees(records, store.Query{Kind: kind, After: r.ID, Limit: 99}),
			s.agrees(records, store.Query{Kind: kind, Before: r.ID, Limit: 3}),
		)
	}
	return err
}

// checkFilters tries every combination of filters, before and after a round of
// updates and deletes.
func checkFilters(s subject) error {
	rng := rand.New(rand.NewPCG(1, 2))
	// The library lists "delivery" by owner and due time, so a store may index it apart.
	kinds := []string{kind, "delivery"}
	var records, changed []store.Record
	var changes []store.Write
	for i := range 240 {
		r := randomRecord(rng, store.Key{Kind: kinds[i%2], ID: fmt.Sprintf("%03d", i/2)})
		records = append(records, r)
		switch rng.IntN(4) {
		case 0:
			changes = append(changes, remove(r.Key, r.Version))
		case 1:
			next := randomRecord(rng, r.Key)
			changes, changed = append(changes, update(next, r.Version)), append(changed, next)
		default:
			changed = append(changed, r)
		}
	}
	sweep := func(records []store.Record) error {
		for filters := range 1 << 6 {
			for i := range 6 {
				if err := s.agrees(records, randomQuery(rng, kinds[i%2], filters)); err != nil {
					return err
				}
			}
		}
		return nil
	}
	return first(s.commit(inserts(records)...), sweep(records), s.commit(changes...), sweep(changed))
}

func pick[T any](rng *rand.Rand, options ...T) T { return options[rng.IntN(len(options))] }

func randomDue(rng *rand.Rand) time.Time {
	return noon().Add(time.Duration(rng.IntN(6)) * time.Microsecond)
}

func randomRecord(rng *rand.Rand, key store.Key) store.Record {
	return store.Record{
		Key:     key,
		Version: int64(rng.Uint64() | 1),
		Owner:   pick(rng, "", "ann", "bob"),
		Status:  pick(rng, "", "open", "held", "done"),
		Due:     pick(rng, time.Time{}, randomDue(rng), randomDue(rng)),
	}
}

// randomQuery sets one filter for each bit of filters.
func randomQuery(rng *rand.Rand, kind string, filters int) store.Query {
	q := store.Query{Kind: kind, Statuses: []string{}, ByDue: filters&1 != 0, Limit: pick(rng, 1, 4, 25, 1000)}
	if filters&2 != 0 {
		q.Owner = pick(rng, "ann", "ann", "bob", "bob", "nobody")
	}
	if filters&4 != 0 {
		for range 1 + rng.IntN(3) {
			q.Statuses = append(q.Statuses, pick(rng, "open", "held", "done", "", "unknown"))
		}
	}
	if filters&8 != 0 {
		q.After = fmt.Sprintf("%03d", rng.IntN(70))
	}
	if filters&16 != 0 {
		q.Before = fmt.Sprintf("%03d", 50+rng.IntN(80))
	}
	if filters&32 != 0 {
		q.DueBy = randomDue(rng)
	}
	return q
}

// checkLongLists catches a store that filters after it has cut a page, or that
// has a page size of its own.
func checkLongLists(s subject) error {
	records := make([]store.Record, 1200)
	for i := range records {
		records[i] = record(fmt.Sprintf("%04d", i*7%len(records)), 1)
		records[i].Status, records[i].Due = "common", noon().Add(time.Duration(i)*time.Second)
	}
	records[0].Status, records[0].Owner = "rare", "ann"
	records[1199].Status, records[1199].Owner = "rare", "ann"
	err := first(s.commit(inserts(records[:600])...), s.commit(inserts(records[600:])...))
	for _, q := range []store.Query{
		{Limit: 1100},
		{Before: "0700", After: "0100", Limit: 1100},
		{Statuses: []string{"rare"}, Limit: 2},
		{Statuses: []string{"rare"}, ByDue: true, Limit: 2},
		{Owner: "ann", ByDue: true, Limit: 2},
		{DueBy: noon().Add(10 * time.Second), Limit: 5},
		{DueBy: noon().Add(900 * time.Second), Statuses: []string{"common", "rare"}, Before: "0900", Limit: 300},
		{DueBy: noon().Add(900 * time.Second), ByDue: true, Limit: 1100},
	} {
		q.Kind = kind
		err = first(err, s.agrees(records, q))
	}
	return err
}
