package postgres

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"log/slog"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgproto3"
)

// checkServer refuses a database that could not hold every key, or would sort
// them in another order. A read-only one may serve reports, so it gets a warning.
func checkServer(ctx context.Context, db session, log *slog.Logger) error {
	var encoding, readOnly string
	settings := statement{sql: `SELECT current_setting('server_encoding'), current_setting('transaction_read_only')`}
	if err := db.query(ctx, settings, func(r row) error { return r.Scan(&encoding, &readOnly) }); err != nil {
		return err
	}
	if encoding != "UTF8" {
		return fmt.Errorf("the database's encoding must be UTF8, not %s", encoding)
	}
	if readOnly == "on" {
		log.WarnContext(ctx, "the database is read-only, so every commit will fail; "+
			"connect to the primary, with target_session_attrs=read-write if the URL names several hosts")
	}
	return nil
}

// readOnly reports whether a write was refused because the connection leads to a
// standby. A new connection may find the primary.
func readOnly(err error) bool {
	e, ok := errors.AsType[*pgconn.PgError](err)
	return ok && e.Code == "25006"
}

var errUnconfirmed = errors.New("the server warned as it committed, which it does when its wait for a standby is cancelled")

// commitWatch notices a commit whose wait for a synchronous standby was cancelled,
// as by pg_cancel_backend. The server reports such a commit as a success, with a
// warning between the statement's row and the end of its reply.
//
// pgx gives warnings only to a handler in the host's own configuration, so the
// watch reads pgx's trace of those last few messages.
type commitWatch struct {
	conn   *pgconn.PgConn
	warned bool
}

func (w *commitWatch) begin() {
	w.conn.Frontend().Trace(w, pgproto3.TracerOptions{SuppressTimestamps: true})
}

// Write takes one line of the trace.
func (w *commitWatch) Write(line []byte) (int, error) {
	if bytes.Contains(line, []byte("NoticeResponse")) {
		w.warned = true
	}
	return len(line), nil
}

// end returns the commit's outcome, given the statement's.
func (w *commitWatch) end(err error) error {
	if !w.conn.IsClosed() { // a broken connection belongs to the goroutine that closes it
		w.conn.Frontend().Untrace()
	}
	if err == nil && w.warned {
		return errUnconfirmed
	}
	return err
}
