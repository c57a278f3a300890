package evm

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/internal/eth"
	"github.com/onramp/onramp/internal/jsonrpc"
)

// scannedTx is a transaction as its logs describe it.
type scannedTx struct {
	cardorder.ScannedTransaction
	blockHash jsonrpc.Word
}

// transactionsIn groups the logs of the blocks up to a height by transaction,
// oldest first. It leaves out a transaction whose transfers are all under the minimum.
func transactionsIn(logs []wireLog, request cardorder.ScanRequest, to uint64) ([]scannedTx, error) {
	type position struct {
		tx    jsonrpc.Word
		index jsonrpc.Quantity
	}
	byHash, worthwhile, seen := map[jsonrpc.Word]*scannedTx{}, map[jsonrpc.Word]bool{}, map[position]bool{}
	for _, log := range logs {
		if log.TransactionHash == nil || log.BlockHash == nil || log.BlockNumber == nil || log.Index == nil {
			return nil, errors.New("a log does not say where it is")
		}
		hash, height, at := *log.TransactionHash, uint64(*log.BlockNumber), position{*log.TransactionHash, *log.Index}
		tx := cmp.Or(byHash[hash], &scannedTx{cardorder.ScannedTransaction{Hash: hash.String(), Block: height}, *log.BlockHash})
		switch err := log.check(log.origin); {
		case err != nil:
			return nil, err
		case height < request.From || height > to || tx.Block != height || tx.blockHash != *log.BlockHash || seen[at]:
			return nil, errors.New("a log is repeated, or is of another block than it should be")
		}
		byHash[hash], seen[at] = tx, true
		transfer, ok := log.transfer()
		token := slices.IndexFunc(request.Tokens, func(t cardorder.Token) bool { return eth.SameAddress(t.Address, transfer.Token) })
		if !ok || token < 0 || !eth.SameAddress(transfer.To, request.Recipient) {
			continue
		}
		tx.Transfers = append(tx.Transfers, transfer)
		if decimal.NewFromBigInt(transfer.Amount, -request.Tokens[token].Decimals).GreaterThanOrEqual(request.Minimum) {
			worthwhile[hash] = true
		}
	}
	found := make([]scannedTx, 0, len(worthwhile))
	for hash := range worthwhile {
		found = append(found, *byHash[hash])
	}
	slices.SortFunc(found, func(a, b scannedTx) int {
		return cmp.Or(cmp.Compare(a.Block, b.Block), strings.Compare(a.Hash, b.Hash))
	})
	return found, nil
}
