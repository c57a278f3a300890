package postgres

import (
	"context"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
)

// modeKey is where a connection remembers its execMode.
const modeKey = "onramp.execMode"

type pgxPool struct{ pool *pgxpool.Pool }

func (p pgxPool) size() int { return int(p.pool.Stat().MaxConns()) }

func (p pgxPool) query(ctx context.Context, st statement, each func(row) error) error {
	conn, err := p.pool.Acquire(ctx)
	if err != nil {
		return err
	}
	defer conn.Release()
	if err = queryConn(ctx, conn.Conn(), st, each); readOnly(err) {
		_ = conn.Conn().Close(ctx) // the pool then forgets it
	}
	return err
}

func (p pgxPool) transact(ctx context.Context, run func(session, func(string) error) error) error {
	return pgx.BeginTxFunc(ctx, p.pool, pgx.TxOptions{IsoLevel: pgx.ReadCommitted}, func(tx pgx.Tx) error {
		return run(pgxTx{tx}, func(script string) error {
			_, err := tx.Exec(ctx, script)
			return err
		})
	})
}

type pgxTx struct{ tx pgx.Tx }

func (t pgxTx) query(ctx context.Context, st statement, each func(row) error) error {
	// Once a transaction has ended, its connection may be in other hands, and
	// only its own methods know. So this does not look at the connection.
	return queryPgx(ctx, t.tx, pgx.QueryExecModeExec, st, each)
}

// queryConn runs st as a transaction of its own, and prepares it if it can.
func queryConn(ctx context.Context, conn *pgx.Conn, st statement, each func(row) error) error {
	mode, err := execMode(ctx, conn)
	if err != nil {
		return err
	}
	if !st.durable {
		return queryPgx(ctx, conn, mode, st, each)
	}
	watch := commitWatch{conn: conn.PgConn()}
	return watch.end(queryPgx(ctx, conn, mode, st, func(r row) error {
		watch.begin()
		return each(r)
	}))
}

type pgxQuerier interface {
	Query(ctx context.Context, sql string, args ...any) (pgx.Rows, error)
}

func queryPgx(ctx context.Context, db pgxQuerier, mode pgx.QueryExecMode, st statement, each func(row) error) error {
	rows, err := db.Query(ctx, st.sql, arguments(mode, st)...)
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

// execMode says how to send statements on conn. A prepared statement is the
// fastest, but belongs to one server process, and a pooler may pick another for
// each transaction. A pooler shows itself by announcing a made-up process id.
func execMode(ctx context.Context, conn *pgx.Conn) (pgx.QueryExecMode, error) {
	notes := conn.PgConn().CustomData()
	if mode, ok := notes[modeKey].(pgx.QueryExecMode); ok {
		return mode, nil
	}
	mode, config := pgx.QueryExecModeExec, conn.Config()
	if config.DescriptionCacheCapacity > 0 {
		mode = pgx.QueryExecModeCacheDescribe // binary values, and no state on the server
	}
	if config.DefaultQueryExecMode == pgx.QueryExecModeCacheStatement && config.StatementCacheCapacity > 0 {
		var pid int64
		if err := conn.QueryRow(ctx, `SELECT pg_backend_pid()`, mode).Scan(&pid); err != nil {
			return mode, err
		}
		if pid == int64(conn.PgConn().PID()) {
			mode = pgx.QueryExecModeCacheStatement
		}
	}
	notes[modeKey] = mode
	return mode, nil
}
