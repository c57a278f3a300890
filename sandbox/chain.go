package sandbox

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/eth"
	"github.com/onramp/onramp/pricing"
)

// Payer is the address that [World.Pay] pays from, for a customer with no wallet.
const Payer = "0x1111111111111111111111111111111111111111"

// Recipient is where card orders are paid. It is the address in Gnosis Pay's
// description of the flow, so never send real money to a sandbox's order.
const Recipient = "0x3D4FD6a1A7a1382ae1d62C3DD7247254a0236847"

// tokenDecimals is that of EURe, and of every token on the simulated chain.
const tokenDecimals = 18

// ChainTransaction is a transaction for the simulated chain.
type ChainTransaction struct {
	Transfers []Transfer
	Reverted  bool
	// Pending leaves it mined but not final, until [World.SetFinal].
	Pending bool
}

// Transfer moves an amount of a token with 18 decimals, such as 30.23 EURe.
type Transfer struct {
	Token  string
	From   string
	To     string
	Amount decimal.Decimal
}

// Mine adds a transaction to the chain now, and returns its hash.
func (w *World) Mine(ctx context.Context, tx ChainTransaction) (string, error) {
	if w.store == nil {
		return "", errNoWorld()
	}
	receipt := cardorder.Receipt{Final: !tx.Pending, Reverted: tx.Reverted, MinedAt: w.clock.Now()}
	for i, t := range tx.Transfers {
		amount, err := pricing.Asset{Decimals: tokenDecimals}.BaseUnits(t.Amount)
		if err := cmp.Or(checkAddress("token", t.Token), checkAddress("from", t.From), checkAddress("to", t.To), err); err != nil {
			return "", check.Under(fmt.Sprintf("transfers[%d]", i), err)
		}
		if !tx.Reverted {
			receipt.Transfers = append(receipt.Transfers, cardorder.Transfer{Token: t.Token, From: t.From, To: t.To, Amount: amount})
		}
	}
	hash := hashOf(w.ids.New("", receipt.MinedAt))
	return hash, set(ctx, w, kindChain, hash, receipt)
}

func checkAddress(param, address string) error {
	return check.That(eth.CheckAddress(strings.ToLower(address)) == nil, param, "must be an address: 0x and 40 hexadecimal digits")
}

// Pay mines a final transfer of what an order has due, from the customer's
// first wallet or else from [Payer], and returns its hash.
func (w *World) Pay(ctx context.Context, order cardorder.Order) (string, error) {
	customer, err := providers{w}.scriptOf(ctx, order.CustomerID)
	if err != nil {
		return "", err
	}
	due := order.Payment
	transfer := Transfer{Token: due.Token, From: append(customer.Wallets, Payer)[0], To: due.Recipient, Amount: due.AmountDue.Decimal}
	return w.Mine(ctx, ChainTransaction{Transfers: []Transfer{transfer}})
}

// SetFinal says whether a mined transaction is final.
func (w *World) SetFinal(ctx context.Context, hash string, final bool) error {
	_, err := change(ctx, w, kindChain, check.Fold(hash), func(r *cardorder.Receipt) error {
		r.Final = final
		return nil
	})
	return err
}

func (p providers) Receipt(ctx context.Context, _ uint64, hash string) (cardorder.Receipt, error) {
	if err := p.reach(ctx, ProviderChain); err != nil {
		return cardorder.Receipt{}, err
	}
	receipt, _, err := load[cardorder.Receipt](ctx, p.World, kindChain, hash)
	return receipt, err
}
