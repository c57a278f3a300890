package sqlite

import (
	"context"
	"database/sql/driver"
	"errors"
	"fmt"
	"time"
)

// hostConnector makes connections whose write transactions queue at the
// store's turnstile.
type hostConnector struct {
	driver.Connector
	turn turnstile
}

// driverConn is all that database/sql asks of the driver's connection.
type driverConn interface {
	driver.Conn
	driver.ConnBeginTx
	driver.ConnPrepareContext
	driver.ExecerContext
	driver.QueryerContext
	driver.Pinger
	driver.SessionResetter
	driver.Validator
}

func (c hostConnector) Connect(ctx context.Context) (driver.Conn, error) {
	conn, err := c.Connector.Connect(ctx)
	if err != nil {
		return nil, err
	}
	full, ok := conn.(driverConn)
	if !ok {
		return nil, errors.Join(fmt.Errorf("sqlite: unsupported driver connection %T", conn), conn.Close())
	}
	return hostConn{full, c.turn}, nil
}

type hostConn struct {
	driverConn
	turn turnstile
}

func (c hostConn) BeginTx(ctx context.Context, opts driver.TxOptions) (driver.Tx, error) {
	if opts.ReadOnly {
		return c.driverConn.BeginTx(ctx, opts)
	}
	if err := c.turn.enter(ctx, time.Now(), nil); err != nil {
		return nil, failure("begin", err)
	}
	tx, err := c.driverConn.BeginTx(ctx, opts)
	if err != nil {
		c.turn.leave()
		return nil, err
	}
	return hostTx{tx, c.turn}, nil
}

// hostTx relies on database/sql to end a transaction exactly once.
type hostTx struct {
	tx   driver.Tx
	turn turnstile
}

func (t hostTx) Commit() error {
	defer t.turn.leave()
	return t.tx.Commit()
}

func (t hostTx) Rollback() error {
	defer t.turn.leave()
	return t.tx.Rollback()
}
