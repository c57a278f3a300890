package sandbox

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/eth"
	"github.com/onramp/onramp/pricing"
	"github.com/onramp/onramp/store"
)

// Payer is the address that [World.Pay] pays from, for a customer with no wallet.
const Payer = "0x1111111111111111111111111111111111111111"

// Recipient is where card orders are paid. It is the address in Gnosis Pay's
// description of the flow, so never send real money to a sandbox's order.
const Recipient = "0x3D4FD6a1A7a1382ae1d62C3DD7247254a0236847"

// kindBlock holds the hash of a transaction that has become final, under its height.
const kindBlock = "sandbox.block"

// blocksPerScan is how many blocks one scan reads.
const blocksPerScan = 100

// usualDecimals is that of EURe, and of any token that the card terms do not list.
const usualDecimals = 18

// ChainTransaction is a transaction for the simulated chain.
type ChainTransaction struct {
	Transfers []Transfer
	Reverted  bool
	// Pending leaves it mined but not final, until [World.SetFinal].
	Pending bool
}

// Transfer moves an amount of a token, such as 30.23 EURe.
type Transfer struct {
	Token  string
	From   string
	To     string
	Amount decimal.Decimal
	// Decimals are the token's. By default they are those in the card terms, or else 18.
	Decimals int32
}

func (w *World) decimalsOf(t Transfer) int32 {
	for _, token := range w.tokens {
		if eth.SameAddress(token.Address, t.Token) {
			return cmp.Or(t.Decimals, token.Decimals)
		}
	}
	return cmp.Or(t.Decimals, usualDecimals)
}

// Mine adds a transaction to the chain now, and returns its hash.
func (w *World) Mine(ctx context.Context, tx ChainTransaction) (string, error) {
	if w.store == nil {
		return "", errNoWorld()
	}
	receipt := cardorder.Receipt{Final: !tx.Pending, Reverted: tx.Reverted, MinedAt: w.clock.Now()}
	for i, t := range tx.Transfers {
		if t.Decimals < 0 || t.Decimals > 36 {
			return "", check.Invalid(fmt.Sprintf("transfers[%d].decimals", i), "must be from 0 to 36")
		}
		amount, err := pricing.Asset{Decimals: w.decimalsOf(t)}.BaseUnits(t.Amount)
		if err := cmp.Or(checkAddress("token", t.Token), checkAddress("from", t.From), checkAddress("to", t.To), err); err != nil {
			return "", check.Under(fmt.Sprintf("transfers[%d]", i), err)
		}
		if !tx.Reverted {
			receipt.Transfers = append(receipt.Transfers, cardorder.Transfer{Token: t.Token, From: t.From, To: t.To, Amount: amount})
		}
	}
	hash := hashOf(w.ids.New("", receipt.MinedAt))
	if err := set(ctx, w, kindChain, hash, receipt); err != nil || tx.Pending {
		return hash, err
	}
	return hash, w.addBlock(ctx, hash)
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
	transfer := Transfer{Token: due.Token, From: append(customer.Wallets, Payer)[0], To: due.Recipient, Amount: due.AmountDue.Decimal, Decimals: due.Decimals}
	return w.Mine(ctx, ChainTransaction{Transfers: []Transfer{transfer}})
}

// SetFinal says whether a mined transaction is final.
func (w *World) SetFinal(ctx context.Context, hash string, final bool) error {
	_, err := change(ctx, w, kindChain, check.Fold(hash), func(r *cardorder.Receipt) error {
		r.Final = final
		return nil
	})
	if err != nil || !final {
		return err
	}
	return w.addBlock(ctx, check.Fold(hash))
}

func (p providers) Receipt(ctx context.Context, _ uint64, hash string) (cardorder.Receipt, error) {
	if err := p.reach(ctx, ProviderChain); err != nil {
		return cardorder.Receipt{}, err
	}
	receipt, _, err := load[cardorder.Receipt](ctx, p.World, kindChain, hash)
	return receipt, err
}

func blockID(height uint64) string { return fmt.Sprintf("%020d", height) }

// addBlock gives a transaction the next block. It gets one only once it is final,
// so that a transaction left pending holds up no scan.
func (w *World) addBlock(ctx context.Context, hash string) error {
	for range maxSaves {
		last, err := w.store.List(ctx, store.Query{Kind: kindBlock, Limit: 1})
		if err != nil {
			return check.Unavailable(err)
		}
		var height uint64
		if len(last) > 0 {
			if height, err = strconv.ParseUint(last[0].ID, 10, 64); err != nil {
				return check.Unavailable(err)
			}
		}
		holds, err := save(ctx, w, at(kindBlock, blockID(height+1)), func(holds *string, _ bool) error {
			*holds = cmp.Or(*holds, hash)
			return nil
		})
		if err != nil || holds == hash {
			return err
		}
	}
	return check.Unavailable(store.ErrConflict)
}

// Scan starts at the first block by default, so that a test misses nothing that
// it mined before the worker first ran.
func (p providers) Scan(ctx context.Context, request cardorder.ScanRequest) (cardorder.ScanResult, error) {
	if err := cmp.Or(p.reach(ctx, ProviderChain), p.reach(ctx, ProviderScanner)); err != nil {
		return cardorder.ScanResult{}, err
	}
	if request.From == 0 {
		return cardorder.ScanResult{Next: 1, More: true}, nil
	}
	result := cardorder.ScanResult{Next: request.From}
	for range blocksPerScan {
		hash, _, err := load[string](ctx, p.World, kindBlock, blockID(result.Next))
		if errors.Is(err, onramp.ErrNotFound) {
			return result, nil
		} else if err != nil {
			return cardorder.ScanResult{}, err
		}
		receipt, _, err := load[cardorder.Receipt](ctx, p.World, kindChain, hash)
		if err != nil {
			return cardorder.ScanResult{}, err
		}
		if receipt.Final && len(receipt.Transfers) > 0 {
			result.Transactions = append(result.Transactions,
				cardorder.ScannedTransaction{Hash: hash, Block: result.Next, MinedAt: receipt.MinedAt, Transfers: receipt.Transfers})
		}
		result.Next++
	}
	result.More = true
	return result, nil
}
