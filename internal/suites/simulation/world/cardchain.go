package world

import (
	"context"
	"fmt"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
)

// Receipt tells the opposite of a transaction's fate until it is final, as a
// block that is about to be reorganised away may.
func (p providers) Receipt(ctx context.Context, _ uint64, hash string) (cardorder.Receipt, error) {
	return serve(ctx, p, "Receipt", hash, func(Trip) (cardorder.Receipt, error) {
		transfer, known := p.Books.Transfer(hash)
		final := !p.stage.Now().Before(transfer.FinalAt)
		if !known || transfer.Lost || !final && p.chance(30) {
			return cardorder.Receipt{}, onramp.ErrNotFound
		}
		receipt := cardorder.Receipt{Final: final, Reverted: transfer.Reverted == final, MinedAt: transfer.FinalAt}
		if !receipt.Reverted {
			receipt.Transfers = transfer.logs()
		}
		return receipt, nil
	})
}

// Scan puts each transaction in a block of its own, and reads only a few.
func (p providers) Scan(ctx context.Context, request cardorder.ScanRequest) (cardorder.ScanResult, error) {
	return serve(ctx, p, "Scan", fmt.Sprint(request.From), func(Trip) (cardorder.ScanResult, error) {
		if request.From == 0 {
			return cardorder.ScanResult{Next: 1, More: true}, nil
		}
		result := cardorder.ScanResult{Next: request.From}
		for _, transfer := range p.Books.Transfers[request.From-1:] {
			if p.stage.Now().Before(transfer.FinalAt) {
				break
			}
			if result.More = result.Next == request.From+8; result.More {
				break
			}
			// A block that is too young is asked for again anyway, so that reading does not count.
			counts := !transfer.FinalAt.After(request.Until)
			if counts && transfer.Overlooked && !p.Books.Marks.Has(overlooked, transfer.Hash) {
				p.mark(overlooked, transfer.Hash)
			} else if transfer.Received() != nil {
				result.Transactions = append(result.Transactions,
					cardorder.ScannedTransaction{Hash: transfer.Hash, Block: result.Next, MinedAt: transfer.FinalAt, Transfers: transfer.logs()})
			}
			result.Next++
		}
		return result, nil
	})
}

func (t Transfer) logs() (logs []cardorder.Transfer) {
	add := func(from string, cents int64) {
		if cents == 0 {
			return
		}
		log := cardorder.Transfer{Token: token, From: Address(from), To: recipient, Amount: Cents(cents).Shift(18).BigInt()}
		if logs = append(logs, log); t.LoggedTwice {
			log.Token = twinToken
			logs = append(logs, log)
		}
	}
	add(Stranger, t.Bundled)
	add(t.Customer, t.Tip)
	add(t.Customer, t.Cents)
	return logs
}
