// Instance is one process of the benchmark's shop. It takes orders from the
// benchmark on its standard input, and ends when that closes.
package main

import (
	"context"
	"flag"
	"io"
	"log"
	"net/rpc"
	"os"

	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/onramp/onramp/bench/shop"
	"github.com/onramp/onramp/store/postgres"
)

func main() {
	schema := flag.String("schema", "", "the store's schema, in the database at $DATABASE_URL")
	ledger := flag.Bool("ledger", false, "keep a ledger")
	flag.Parse()
	if err := serve(context.Background(), *schema, *ledger); err != nil {
		log.Fatal(err)
	}
}

func serve(ctx context.Context, schema string, ledger bool) error {
	pool, err := pgxpool.New(ctx, os.Getenv("DATABASE_URL"))
	if err != nil {
		return err
	}
	defer pool.Close()
	st, err := postgres.New(ctx, pool, postgres.Config{Schema: schema})
	if err != nil {
		return err
	}
	s, err := shop.New(st, ledger)
	if err != nil {
		return err
	}
	if err := rpc.RegisterName("Shop", &orders{ctx: ctx, shop: s}); err != nil {
		return err
	}
	rpc.ServeConn(struct {
		io.Reader
		io.WriteCloser
	}{os.Stdin, os.Stdout})
	return nil
}

// orders has the shop's methods in the form that net/rpc needs.
type orders struct {
	ctx  context.Context
	shop *shop.Shop
	stop func()
}

func (o *orders) Start(_ int, _ *int) (err error) {
	o.stop, err = o.shop.Start(o.ctx)
	return err
}

func (o *orders) Stop(_ int, _ *int) error { //nolint:unparam // net/rpc needs this signature
	o.stop()
	return nil
}

func (o *orders) Load(callersAndCount [2]int, _ *int) error {
	return o.shop.Load(o.ctx, callersAndCount[0], callersAndCount[1])
}

func (o *orders) Counts(_ int, counts *shop.Counts) (err error) {
	*counts, err = o.shop.Counts()
	return err
}

func (o *orders) Settle(_ int, _ *int) error { return o.shop.Settle(o.ctx) }

func (o *orders) Verify(n int, _ *int) error { return o.shop.Verify(o.ctx, n) }
