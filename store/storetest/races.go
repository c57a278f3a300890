package storetest

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"sync"

	"github.com/onramp/onramp/store"
)

const racers = 8

// race runs the racers at once, and returns the result of each.
func race(run func(racer int) error) []error {
	results := make([]error, racers)
	start := make(chan struct{})
	var wg sync.WaitGroup
	for i := range racers {
		wg.Go(func() {
			<-start
			results[i] = run(i)
		})
	}
	close(start)
	wg.Wait()
	return results
}

// oneWinner races commits that exclude each other, and returns the one that landed.
func (s subject) oneWinner(writes func(racer int) []store.Write) (int, error) {
	var winners []int
	for i, err := range race(func(i int) error { return s.Commit(s.ctx, writes(i)) }) {
		if err == nil {
			winners = append(winners, i)
		} else if err := wantError("a commit that lost a race", err, store.ErrConflict); err != nil {
			return 0, err
		}
	}
	if len(winners) != 1 {
		return 0, fmt.Errorf("%d of %d commits on the same versions landed, want 1", len(winners), racers)
	}
	return winners[0], nil
}

// checkOneWinner races inserts, then updates, then deletes of one key. Each
// racer also writes a record of its own, which only the winner may leave.
func checkOneWinner(s subject) error {
	var prev int64
	for round := range 15 {
		own := func(i int) store.Record {
			return store.Record{Key: store.Key{Kind: "round" + strconv.Itoa(round), ID: strconv.Itoa(i)}, Version: 1}
		}
		contested := func(i int) store.Write {
			return store.Write{Record: record("a", int64(round*racers+i+1)), Prev: prev, Delete: round%3 == 2}
		}
		winner, err := s.oneWinner(func(i int) []store.Write { return []store.Write{insert(own(i)), contested(i)} })
		if err != nil {
			return err
		}
		if w := contested(winner); w.Delete {
			prev, err = 0, s.lacks(w.Key)
		} else {
			prev, err = w.Version, s.has(w.Record)
		}
		if err := first(err, s.lists(all(own(0).Kind), own(winner))); err != nil {
			return err
		}
	}
	return nil
}

// checkOppositeOrders races commits that insert, update and delete the same
// keys in different orders, which deadlocks a store that locks as it goes.
func checkOppositeOrders(s subject) error {
	for round := range 10 {
		var existing []store.Record
		var writes []store.Write
		for i := range 24 {
			r := record(fmt.Sprintf("%d-%02d", round, i), 1)
			if i%3 == 0 {
				writes = append(writes, insert(r))
				continue
			}
			existing = append(existing, r)
			writes = append(writes, store.Write{Record: record(r.ID, 2), Prev: 1, Delete: i%3 == 2})
		}
		if err := s.commit(inserts(existing)...); err != nil {
			return err
		}
		if _, err := s.oneWinner(func(i int) []store.Write {
			mine := slices.Concat(writes[i:], writes[:i])
			if i%2 == 1 {
				slices.Reverse(mine)
			}
			return mine
		}); err != nil {
			return err
		}
	}
	return nil
}

// checkIsolation has every racer count up a pair of records in step. No list
// may show half of a commit, no read may be stale, and no count may be lost.
func checkIsolation(s subject) error {
	const turns = 8
	if err := s.commit(inserts(pair(1))...); err != nil {
		return err
	}
	results := race(func(int) error {
		for done := 0; done < turns; {
			switch err := s.countUp(); {
			case err == nil:
				done++
			case !errors.Is(err, store.ErrConflict):
				return err
			}
		}
		return nil
	})
	return first(first(results...), s.has(pair(1+racers*turns)...))
}

// pair returns two records at one count, which swap statuses with each step.
func pair(count int64) []store.Record {
	b, a := record("b", count), record("a", count)
	b.Status, a.Status = strconv.FormatInt(count%2, 10), strconv.FormatInt(1-count%2, 10)
	return []store.Record{b, a}
}

func (s subject) countUp() error {
	seen, err := s.List(s.ctx, store.Query{Kind: kind, Statuses: []string{"0", "1"}, Limit: 9})
	if err != nil {
		return err
	}
	if len(seen) != 2 || same(pair(seen[0].Version), seen) != nil {
		return fmt.Errorf("a list showed part of a commit: %+v", seen)
	}
	count := seen[0].Version
	next := pair(count + 1)
	if err := s.commit(update(next[0], count), update(next[1], count)); err != nil {
		return err
	}
	got, err := s.Get(s.ctx, next[0].Key)
	if err == nil && got.Version <= count {
		return fmt.Errorf("a read returned version %d after version %d was committed", got.Version, count+1)
	}
	return err
}
