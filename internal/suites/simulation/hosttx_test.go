package simulation

import (
	"context"
	"slices"

	"github.com/onramp/onramp/store"
)

// hostTx is a host's own database transaction. It keeps its writes to itself,
// and its commit fails if any record that it wrote has changed meanwhile.
type hostTx struct {
	faultyStore
	// writes has one entry for each key, whose Prev is the version in the store.
	writes []store.Write
}

func (tx *hostTx) written(key store.Key) int {
	return slices.IndexFunc(tx.writes, func(w store.Write) bool { return w.Key == key })
}

func (tx *hostTx) Get(ctx context.Context, key store.Key) (store.Record, error) {
	switch i := tx.written(key); {
	case i < 0:
		return tx.faultyStore.Get(ctx, key)
	case tx.writes[i].Delete:
		return store.Record{}, store.ErrNotFound
	default:
		return tx.writes[i].Record, nil
	}
}

// Commit is a savepoint. List does not see what it wrote, which no one call needs.
func (tx *hostTx) Commit(ctx context.Context, writes []store.Write) error {
	if s := tx.simulation; s.park(ctx, toReader, "Savepoint", describe(writes)) == refused {
		return errStore
	}
	for _, write := range writes {
		current, _ := tx.store.Get(context.WithoutCancel(ctx), write.Key) // absent is version zero
		if i := tx.written(write.Key); i >= 0 {
			current = tx.writes[i].Record
		}
		if current.Version != write.Prev {
			return store.ErrConflict
		}
	}
	for _, write := range writes {
		if i := tx.written(write.Key); i >= 0 {
			write.Prev = tx.writes[i].Prev
			tx.writes = slices.Delete(tx.writes, i, i+1)
		}
		if !write.Delete || write.Prev != 0 {
			tx.writes = append(tx.writes, write)
		}
	}
	return nil
}

// end commits, or rolls back as a host does whose own work has failed.
func (tx *hostTx) end(ctx context.Context, rollBack bool) (committed bool) {
	switch {
	case len(tx.writes) == 0:
		return true
	case rollBack:
		tx.tally["host's transaction: rolled back"]++
		return false
	}
	tx.tally["host's transaction: committed"]++
	return tx.faultyStore.Commit(ctx, tx.writes) == nil
}
