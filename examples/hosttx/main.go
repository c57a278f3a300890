// Hosttx writes a row of the host's own and creates a cash-in in one database
// transaction, so that there is never one without the other.
//
// It runs on a temporary SQLite file. On PostgreSQL the steps are the same:
// st.Tx takes a pgx.Tx, and st.SQLTx a *sql.Tx.
package main

import (
	"context"
	"fmt"
	"io"
	"log"
	"os"
	"path/filepath"
)

func main() {
	if err := run(context.Background(), os.Stdout); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context, out io.Writer) error {
	dir, err := os.MkdirTemp("", "onramp-hosttx-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	s, err := openShop(ctx, filepath.Join(dir, "shop.db"))
	if err != nil {
		return err
	}
	defer s.store.Close()
	customer, err := s.system.World.AddCustomer(ctx)
	if err != nil {
		return err
	}

	// The second basket breaks the shop's own rule, after its cash-in was created.
	for _, items := range []int{2, 0} {
		outcome := "committed"
		if err := s.checkout(ctx, customer.ID, items); err != nil {
			outcome = "rolled back"
		}
		var orders, cashIns, events int
		if err := s.store.DB().QueryRowContext(ctx, `SELECT
			(SELECT count(*) FROM orders), (SELECT count(*) FROM onramp_cash_ins), (SELECT count(*) FROM onramp_events)`,
		).Scan(&orders, &cashIns, &events); err != nil {
			return err
		}
		fmt.Fprintf(out, "%d items: %s; orders %d, cash-ins %d, events %d\n", items, outcome, orders, cashIns, events)
	}
	return nil
}
