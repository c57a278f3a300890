package shop

import (
	"context"
	"fmt"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/ledger"
)

type books struct{ ledger *ledger.Service }

func (b *books) open(core *onramp.Core) (err error) {
	b.ledger, err = ledger.New(core, ledger.Config{})
	return err
}

// verify checks that custody has paid out for n purchases, if there is a ledger.
func (b *books) verify(ctx context.Context, n int) error {
	if b.ledger == nil {
		return nil
	}
	custody, err := b.ledger.Balances(ctx, ledger.BalancesParams{Account: ledger.Account{Type: "custody"}})
	if err != nil {
		return err
	}
	if want := decimal.NewFromInt(int64(n) * usdc); len(custody.Data) != 1 || !custody.Data[0].Credits.Equal(want) {
		return fmt.Errorf("the books show custody as %+v, want credits of %v", custody.Data, want)
	}
	return nil
}
