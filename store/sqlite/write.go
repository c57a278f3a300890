package sqlite

import (
	"context"
	"database/sql"

	"github.com/onramp/onramp/store"
)

const (
	insertSQL = `INSERT INTO onramp_records (kind, id, revision, owner, status, due, data)
		VALUES (?, ?, ?, ?, ?, ?, ?) ON CONFLICT DO NOTHING`
	updateSQL = `UPDATE onramp_records SET revision = ?, owner = ?, status = ?, due = ?, data = ?
		WHERE kind = ? AND id = ? AND revision = ?`
	deleteSQL = `DELETE FROM onramp_records WHERE kind = ? AND id = ? AND revision = ?`
)

// apply makes all the writes or none inside the open transaction, and returns
// why not as err. If intact is false, the transaction itself is lost, as it can
// be on a full disk, and the caller must roll it back.
//
// It takes no context, because interrupting a write rolls back the whole
// transaction, which holds other people's work.
func apply(db session, writes []store.Write) (intact bool, err error) {
	if err := exec(db, `SAVEPOINT onramp`); err != nil {
		return false, err
	}
	for _, w := range writes {
		if err := write(db, w); err != nil {
			return exec(db, `ROLLBACK TO onramp`) == nil && exec(db, `RELEASE onramp`) == nil, err
		}
	}
	err = exec(db, `RELEASE onramp`)
	return err == nil, err
}

func write(db session, w store.Write) error {
	query, args := writeSQL(w)
	result, err := db.ExecContext(context.Background(), query, args...)
	if err != nil {
		return err
	}
	changed, err := result.RowsAffected()
	if err == nil && changed == 0 {
		return store.ErrConflict
	}
	return err
}

func writeSQL(w store.Write) (string, []any) {
	due := sql.NullInt64{Int64: w.Due.UnixMicro(), Valid: !w.Due.IsZero()}
	if w.Data == nil {
		w.Data = []byte{} // nil would be NULL
	}
	switch {
	case w.Delete:
		return deleteSQL, []any{w.Kind, w.ID, w.Prev}
	case w.Prev == 0:
		return insertSQL, []any{w.Kind, w.ID, w.Version, w.Owner, w.Status, due, w.Data}
	default:
		return updateSQL, []any{w.Version, w.Owner, w.Status, due, w.Data, w.Kind, w.ID, w.Prev}
	}
}

func exec(db session, query string) error {
	_, err := db.ExecContext(context.Background(), query)
	return err
}
