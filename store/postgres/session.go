package postgres

import (
	"context"
	"errors"
)

// session sends a statement once, never again, and calls each for every row. It
// returns only after the server's last word, so that a transaction that fails
// as it commits is an error even though its rows have arrived.
type session interface {
	query(ctx context.Context, st statement, each func(row) error) error
}

type statement struct {
	sql  string
	args []any
	// durable marks a statement that writes, and returns one row. As a
	// transaction of its own, it succeeds only if the standby has confirmed it.
	durable bool
}

type row interface{ Scan(dest ...any) error }

// pool is a session that takes a connection for each statement.
type pool interface {
	session
	// size is the most connections that the pool opens, or zero for no limit.
	size() int
	// transact commits if run returns nil. The transaction is READ COMMITTED,
	// and exec takes several statements at once.
	transact(ctx context.Context, run func(tx session, exec func(script string) error) error) error
}

// queryValue runs a statement that returns exactly one value.
func queryValue[T any](ctx context.Context, db session, sql string, args ...any) (T, error) {
	return valueOf[T](ctx, db, statement{sql: sql, args: args})
}

func valueOf[T any](ctx context.Context, db session, st statement) (T, error) {
	var value T
	var answered bool
	err := db.query(ctx, st, func(r row) error {
		answered = true
		return r.Scan(&value)
	})
	if err == nil && !answered {
		err = errors.New("the server sent no result")
	}
	return value, err
}

// limited lets only so many statements into a session at once.
type limited struct {
	db    session
	turns chan struct{}
}

func limit(db session, atOnce int) limited { return limited{db, make(chan struct{}, atOnce)} }

func (l limited) query(ctx context.Context, st statement, each func(row) error) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	select {
	case l.turns <- struct{}{}:
		defer func() { <-l.turns }()
		return l.db.query(ctx, st, each)
	case <-ctx.Done():
		return ctx.Err()
	}
}

type noTx struct{}

func (noTx) query(context.Context, statement, func(row) error) error {
	return errors.New("the transaction is nil")
}
