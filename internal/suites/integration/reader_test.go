package integration

import (
	"errors"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/sandbox"
)

func TestAReaderOfAViewNeedsNoRightToTheTable(t *testing.T) {
	t.Parallel()
	denied := func(err error) bool {
		server, ok := errors.AsType[*pgconn.PgError](err)
		return ok && server.Code == "42501"
	}
	st, db := openPostgres(t)
	env := flowtest.New(t, st)
	env.CashIn(env.Customer(), sandbox.GreenDot)
	name := value[string](t, db, "SELECT current_schema()") // of the role too

	tx := flowtest.Must(db.BeginTx(t.Context(), nil))(t)
	defer tx.Rollback() //nolint:errcheck // it only drops the role
	_, err := tx.ExecContext(t.Context(), "CREATE ROLE "+name+"; GRANT USAGE ON SCHEMA "+name+" TO "+name+
		"; GRANT SELECT ON onramp_cash_ins TO "+name+"; SET LOCAL ROLE "+name)
	if denied(err) {
		t.Skip("this user may not create and take a role")
	}
	check(t, err)

	var cents int
	check(t, tx.QueryRowContext(t.Context(), "SELECT gross_cents FROM onramp_cash_ins WHERE created_at IS NOT NULL").Scan(&cents))
	flowtest.Equal(t, "cents", cents, 20000)
	_, err = tx.ExecContext(t.Context(), "SELECT FROM onramp_records")
	flowtest.Equal(t, "the table is denied", denied(err), true)
}
