package postgres

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"fmt"

	"github.com/jackc/pgx/v5"
)

type sqlPool struct{ db *sql.DB }

func (p sqlPool) size() int { return p.db.Stats().MaxOpenConnections }

// query takes one connection, because a *sql.DB would send a statement again on
// another if the driver called the first one bad.
func (p sqlPool) query(ctx context.Context, st statement, each func(row) error) error {
	conn, err := p.db.Conn(ctx)
	if err != nil {
		return err
	}
	defer conn.Close()
	var wrapped bool
	err = conn.Raw(func(driverConn any) error {
		native, ok := driverConn.(interface{ Conn() *pgx.Conn })
		if wrapped = !ok; wrapped {
			return nil
		}
		return queryConn(ctx, native.Conn(), st, each)
	})
	if wrapped {
		err = sqlSession{conn}.query(ctx, st, each)
	}
	if readOnly(err) {
		_ = conn.Raw(func(any) error { return driver.ErrBadConn }) // the pool then closes it
	}
	return err
}

func (p sqlPool) transact(ctx context.Context, run func(session, func(string) error) error) error {
	tx, err := p.db.BeginTx(ctx, &sql.TxOptions{Isolation: sql.LevelReadCommitted})
	if err != nil {
		return err
	}
	defer tx.Rollback() //nolint:errcheck // does nothing after Commit
	if err := run(sqlSession{tx}, func(script string) error {
		_, err := tx.ExecContext(ctx, script)
		return err
	}); err != nil {
		return err
	}
	return tx.Commit()
}

// sqlSession is a *sql.Conn or a *sql.Tx. The pgx driver takes a mode and
// slices as arguments.
type sqlSession struct {
	db interface {
		QueryContext(ctx context.Context, query string, args ...any) (*sql.Rows, error)
	}
}

func (s sqlSession) query(ctx context.Context, st statement, each func(row) error) error {
	rows, err := s.db.QueryContext(ctx, st.sql, arguments(pgx.QueryExecModeExec, st)...)
	if err != nil {
		return err
	}
	defer rows.Close()
	for rows.Next() {
		if err := each(rows); err != nil {
			return err
		}
	}
	return rows.Err()
}

// checkDriver sends arguments that only pgx understands.
func checkDriver(ctx context.Context, db *sql.DB) error {
	if err := db.PingContext(ctx); err != nil {
		return err
	}
	if _, err := queryValue[int](ctx, sqlSession{db}, `SELECT cardinality($1::text[])`, []string{""}); err != nil {
		return fmt.Errorf("db must use the driver github.com/jackc/pgx/v5/stdlib: %w", err)
	}
	return nil
}
