package postgres

import (
	"context"
	"errors"
)

// session sends a statement once, never again, and calls each for every row. It
// returns only after the server's last word, so that a transaction that fails
// as it commits is an error even though its rows have arrived.
type session interface {
	query(ctx context.Context, sql string, args []any, each func(row) error) error
}

type row interface{ Scan(dest ...any) error }

// pool is a session that can also run a transaction, for migrations.
type pool interface {
	session
	// transact commits if run returns nil. The transaction is READ COMMITTED,
	// and exec takes several statements at once.
	transact(ctx context.Context, run func(tx session, exec func(script string) error) error) error
}

// queryValue runs a statement that returns exactly one value.
func queryValue[T any](ctx context.Context, db session, sql string, args ...any) (T, error) {
	var value T
	var answered bool
	err := db.query(ctx, sql, args, func(r row) error {
		answered = true
		return r.Scan(&value)
	})
	if err == nil && !answered {
		err = errors.New("the server sent no result")
	}
	return value, err
}

// serial makes a transaction, which has one connection, safe for concurrent use.
type serial struct {
	tx   session
	turn chan struct{}
}

func inTurn(tx session) serial { return serial{tx, make(chan struct{}, 1)} }

func (s serial) query(ctx context.Context, sql string, args []any, each func(row) error) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	select {
	case s.turn <- struct{}{}:
		defer func() { <-s.turn }()
		return s.tx.query(ctx, sql, args, each)
	case <-ctx.Done():
		return ctx.Err()
	}
}

type noTx struct{}

func (noTx) query(context.Context, string, []any, func(row) error) error {
	return errors.New("the transaction is nil")
}
