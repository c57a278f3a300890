package main

import (
	"context"
	"errors"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cashin"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/store/sqlite"
)

// shop is a host that keeps its own table in the library's database.
type shop struct {
	store  *sqlite.Store
	system *sandbox.System
}

func openShop(ctx context.Context, path string) (*shop, error) {
	st, err := sqlite.Open(ctx, path)
	if err != nil {
		return nil, err
	}
	_, tableErr := st.DB().ExecContext(ctx, `CREATE TABLE orders (cash_in TEXT PRIMARY KEY, items INTEGER CHECK (items > 0))`)
	system, err := sandbox.New(sandbox.Config{Store: st})
	if err := errors.Join(tableErr, err); err != nil {
		return nil, errors.Join(err, st.Close())
	}
	return &shop{store: st, system: system}, nil
}

func (s *shop) checkout(ctx context.Context, customerID string, items int) error {
	tx, err := s.store.DB().BeginTx(ctx, nil)
	if err != nil {
		return err
	}
	defer tx.Rollback() //nolint:errcheck // does nothing after Commit

	cashIn, err := s.system.CashIns.Create(onramp.WithTx(ctx, s.store.Tx(tx)), cashInParams(customerID))
	if err != nil {
		return err
	}
	if _, err := tx.ExecContext(ctx, `INSERT INTO orders VALUES (?, ?)`, cashIn.ID, items); err != nil {
		return err
	}
	return tx.Commit() // only now may the customer be shown the code
}

func cashInParams(customerID string) cashin.CreateParams {
	at := sandbox.Locations(sandbox.GreenDot)[0]
	return cashin.CreateParams{
		CustomerID:  customerID,
		Location:    cashin.Location{ID: at.ID, Reference: at.Reference},
		Destination: onramp.Destination{Asset: "usdc", Network: "polygon", Wallet: onramp.Wallet{ID: "wlt_customer"}},
	}
}
