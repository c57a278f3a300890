// Quickstart runs each of the three flows once, on a temporary SQLite file and
// simulated providers, and tells what the library returned.
package main

import (
	"context"
	"fmt"
	"io"
	"log"
	"os"
	"path/filepath"

	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/store/sqlite"
)

func main() {
	if err := run(context.Background(), os.Stdout); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context, out io.Writer) error {
	dir, err := os.MkdirTemp("", "onramp-quickstart-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	st, err := sqlite.Open(ctx, filepath.Join(dir, "onramp.db"))
	if err != nil {
		return err
	}
	defer st.Close()

	sys, err := sandbox.New(sandbox.Config{Store: st})
	if err != nil {
		return err
	}
	customer, err := sys.World.AddCustomer(ctx)
	if err != nil {
		return err
	}

	fmt.Fprintln(out, "onramp on a temporary SQLite file. The providers are simulated, so no real money moves.")
	s := story{System: sys, out: out, customerID: customer.ID}
	for _, tell := range []func(context.Context) error{s.cashIn, s.templates, s.cardOrder} {
		if err := tell(ctx); err != nil {
			return err
		}
	}
	return nil
}
