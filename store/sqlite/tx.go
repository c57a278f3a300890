package sqlite

import (
	"context"
	"database/sql"
	"errors"
	"sync"

	sqlite3 "modernc.org/sqlite/lib"

	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/store/internal/contract"
)

// Tx returns, for onramp.WithTx, a store that works inside tx, a transaction from
// [Store.DB]. Its reads see what tx has written, and its commits last only if tx
// commits. A conflict undoes that one commit and leaves tx usable.
//
// Until tx ends, commits outside it wait for it.
func (s *Store) Tx(tx *sql.Tx) store.Tx { return store.Tx{Store: joined{tx, &s.joined}} }

type joined struct {
	tx *sql.Tx
	mu *sync.Mutex
}

// hold keeps other calls out of the transaction while use runs, so that none
// sees half of a commit or undoes another's savepoint.
func (j joined) hold(ctx context.Context, use func() error) error {
	if j.tx == nil {
		return errors.New("sqlite: the transaction is nil")
	}
	j.mu.Lock()
	defer j.mu.Unlock()
	if err := ctx.Err(); err != nil {
		return err
	}
	return use()
}

func (j joined) Get(ctx context.Context, key store.Key) (record store.Record, err error) {
	err = j.hold(ctx, func() error {
		record, err = get(context.WithoutCancel(ctx), j.tx, key) // an interrupt could hit the host's next write
		return err
	})
	return record, err
}

func (j joined) List(ctx context.Context, query store.Query) (records []store.Record, err error) {
	err = j.hold(ctx, func() error {
		records, err = list(context.WithoutCancel(ctx), j.tx, query)
		return err
	})
	return records, err
}

func (j joined) Commit(ctx context.Context, writes []store.Write) error {
	writes, err := contract.Sorted(writes)
	if err != nil {
		return failure("commit", err)
	}
	return j.hold(ctx, func() error {
		intact, err := false, j.checkOpen()
		if err == nil {
			intact, err = true, checkVersion(j.tx)
		}
		if err == nil {
			intact, err = apply(j.tx, writes)
		}
		if !intact {
			// SQLite may have left the transaction already. If the host went on
			// with it, each later statement would commit on its own.
			_ = j.tx.Rollback()
		}
		return failure("commit", err)
	})
}

var errDropped = errors.New("SQLite has rolled the host's transaction back, so nothing more can join it")

// checkOpen fails if SQLite has dropped the transaction, as it does after an
// interrupted write or OR ROLLBACK. database/sql does not notice, and a savepoint
// outside a transaction would commit on its own. Only outside one can BEGIN succeed.
func (j joined) checkOpen() error {
	switch err := exec(j.tx, `BEGIN`); {
	case err == nil:
		return errDropped
	case hasCode(err, sqlite3.SQLITE_ERROR):
		return nil
	default:
		return err
	}
}
