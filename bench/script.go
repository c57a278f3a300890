package main

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/onramp/onramp/bench/shop"
	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/store/memory"
)

// steps holds a purchase's writes when it is created, paid and delivered.
type steps [3][]store.Write

// script is one real purchase without the worker's own rows, for the sides that
// store purchases without the library.
type script struct {
	steps steps
	ids   *ids.Source
}

func recordScript(ctx context.Context, withLedger bool) (script, error) {
	r := &recorder{Store: memory.New()}
	s, err := shop.New(r, withLedger)
	if err != nil {
		return script{}, err
	}
	if _, err := newFleet(s).purchases(ctx, 1, 1); err != nil {
		return script{}, err
	}
	recorded, step := script{ids: ids.NewSource(nil)}, 0
	for _, writes := range r.commits {
		writes = slices.DeleteFunc(writes, func(w store.Write) bool {
			return slices.Contains([]string{kernel.KindOutbox, kernel.KindSubscriber, kernel.KindBackfill, kernel.KindFormat, kernel.KindScan}, w.Kind)
		})
		// A commit of the ledger's rows alone is its upkeep of balances.
		if slices.ContainsFunc(writes, func(w store.Write) bool { return !strings.HasPrefix(w.Kind, "ledger_") }) {
			recorded.steps[step], step = collapse(recorded.steps[step], writes), min(step+1, 2)
		}
	}
	return recorded, nil
}

// collapse leaves one write for each key, with the effect of them all.
func collapse(commits ...[]store.Write) (writes []store.Write) {
	for _, w := range slices.Concat(commits...) {
		if i := slices.IndexFunc(writes, func(other store.Write) bool { return other.Key == w.Key }); i >= 0 {
			w.Prev = writes[i].Prev
			writes = slices.Delete(writes, i, i+1)
		}
		if !w.Delete || w.Prev != 0 {
			writes = append(writes, w)
		}
	}
	return writes
}

// fresh returns the steps under new ids of the same shapes, so that the indexes
// grow as they do under the library.
func (s script) fresh() (fresh steps) {
	now, customer, renamed := time.Now(), shop.RandomCustomer(), map[string]string{}
	rename := func(id string) string {
		if renamed[id] == "" {
			renamed[id] = ids.Hash(shop.RandomKey())
			for _, prefix := range []ids.Prefix{ids.CashIn, ids.Deposit, ids.Transaction, ids.Event} {
				if prefix.Matches(id) {
					renamed[id] = s.ids.New(prefix, now)
				}
			}
		}
		return renamed[id]
	}
	for i, writes := range s.steps {
		fresh[i] = slices.Clone(writes)
		for j := range fresh[i] {
			w := &fresh[i][j]
			if w.ID = rename(w.ID); w.Kind == kernel.KindEvent {
				w.Owner = rename(w.Owner)
			} else if w.Owner != "" {
				w.Owner = customer
			}
		}
	}
	return fresh
}
