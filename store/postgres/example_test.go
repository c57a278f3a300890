package postgres_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/store/postgres"
)

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func ExampleNew() {
	ctx := context.Background()
	pool, err := pgxpool.New(ctx, os.Getenv("DATABASE_URL"))
	check(err)
	defer pool.Close()

	st, err := postgres.New(ctx, pool, postgres.Config{Schema: "payments"})
	check(err)

	// The host's rows and the store's commit together, or not at all.
	check(pgx.BeginFunc(ctx, pool, func(tx pgx.Tx) error {
		if _, err := tx.Exec(ctx, `INSERT INTO orders (id) VALUES ('789')`); err != nil {
			return err
		}
		joined := st.Tx(tx) // hand this to onramp.WithTx
		note := store.Record{Key: store.Key{Kind: "note", ID: "789"}, Version: 7}
		return joined.Commit(ctx, []store.Write{{Record: note}})
	}))
}

func ExampleMigrations() {
	migrations, err := postgres.Migrations(postgres.Config{Schema: "payments"})
	check(err)
	for _, m := range migrations {
		fmt.Println(m.Name + ".up.sql") // save m.SQL under this name
	}
	// Output:
	// 0001_initial.up.sql
	// 0002_fence.up.sql
}
