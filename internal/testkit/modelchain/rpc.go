package modelchain

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"
)

type object = map[string]any

func quantity[N int | int64 | uint64](n N) string { return fmt.Sprintf("%#x", n) }

func word(n int64) string { return fmt.Sprintf("0x%064x", n) }

func topic(address string) string { return fmt.Sprintf("0x%064s", address[2:]) }

func (c *Chain) answer(view View, r Request) (any, error) {
	pool := c.pool
	if view != nil {
		pool = nil
	} else {
		view = c.blocks
	}
	switch first := param[string](r, 0); r.Method {
	case "eth_chainId":
		return quantity(ChainID), nil
	case "eth_maxPriorityFeePerGas":
		return quantity(Gwei), nil
	case "eth_sendRawTransaction":
		tx, err := decode(first)
		if err != nil {
			return nil, err
		}
		return tx.Hash, c.submit(tx)
	case "eth_getBlockByNumber":
		return c.showBlock(c.at(view, first)), nil
	case "eth_getBlockByHash":
		return c.showBlock(c.byHash[first]), nil
	case "eth_getTransactionReceipt", "eth_getTransactionByHash":
		for _, b := range view {
			for _, receipt := range b.receipts {
				if receipt.Hash == first {
					return c.show(b, receipt), nil
				}
			}
		}
		return nil, nil
	case "eth_getLogs":
		return c.logs(view, param[filter](r, 0))
	}
	b := c.at(view, param[string](r, 1))
	switch {
	case b == nil:
		return nil, errors.New("header not found")
	case c.node.Pruned && b.height+16 < uint64(len(view)):
		return nil, errors.New("missing trie node")
	}
	return c.readState(&b.state, pool, r)
}

func (c *Chain) at(v View, name string) *block {
	switch name {
	case "", "latest", "pending":
		return v[len(v)-1]
	case "finalized":
		return v[c.finalized(v)]
	}
	if height, err := strconv.ParseUint(name, 0, 64); err == nil && height < uint64(len(v)) {
		return v[height]
	}
	return nil
}

func (c *Chain) readState(s *State, pool map[uint64]*Tx, r Request) (any, error) {
	message := param[struct{ To, Data string }](r, 0)
	tx := &Tx{To: message.To, Input: message.Data}
	if tx.Call().Nonce != "" {
		c.simulated = append(c.simulated, tx)
	}
	switch r.Method {
	case "eth_getBalance":
		return quantity(s.Wei), nil
	case "eth_getTransactionCount":
		count := s.Nonce
		for param[string](r, 1) == "pending" && pool[count] != nil {
			count++
		}
		return quantity(count), nil
	case "eth_estimateGas":
		if c.reverts(s, tx.Call(), c.now()) {
			return nil, c.node.revert()
		}
		return quantity(s.gas(tx.Call())), nil
	case "eth_call":
		return c.call(s, tx)
	}
	return nil, errors.New("the method does not exist")
}

func (c *Chain) showBlock(b *block) any {
	if b == nil {
		return nil
	}
	transactions := []object{}
	for _, receipt := range b.receipts {
		transactions = append(transactions, c.show(b, receipt))
	}
	shown := object{
		"number": quantity(b.height), "hash": b.hash, "timestamp": quantity(b.time.Unix()),
		"baseFeePerGas": quantity(b.state.BaseFee), "transactions": transactions,
	}
	if b.parent != "" {
		shown["parentHash"] = b.parent
	}
	return shown
}

// show has the fields of both a transaction and its receipt.
func (c *Chain) show(b *block, r Receipt) object {
	return object{
		"hash": r.Hash, "transactionHash": r.Hash, "blockHash": b.hash, "blockNumber": quantity(b.height),
		"from": map[bool]string{false: c.sender, true: stranger}[r.Carried], "to": r.To, "nonce": quantity(r.Nonce), "input": r.Input,
		"status": map[bool]string{false: "0x1", true: "0x0"}[r.Reverted], "logs": c.logsOf(r),
		"gasUsed": quantity(r.GasUsed), "effectiveGasPrice": quantity(r.Price),
	}
}

// filter has, for each place among the topics, one value or a list of them.
type filter struct {
	FromBlock, ToBlock string
	Topics             []json.RawMessage
}

func (f filter) matches(log object) bool {
	topics, _ := log["topics"].([]string)
	for i, wanted := range f.Topics {
		if !bytes.Contains(wanted, []byte(topics[i])) {
			return false
		}
	}
	return true
}

// logs passes over blocks that the node lacks without a word, as real nodes do.
func (c *Chain) logs(view View, f filter) (any, error) {
	from, _ := strconv.ParseUint(f.FromBlock, 0, 64)
	to, _ := strconv.ParseUint(f.ToBlock, 0, 64)
	if c.node.LogRange > 0 && to-from >= c.node.LogRange {
		return nil, errors.New("block range is too wide")
	}
	logs := []object{}
	for height := from; height <= to && height < uint64(len(view)) && !c.node.NoLogs; height++ {
		for _, receipt := range view[height].receipts {
			logs = append(logs, slices.DeleteFunc(c.logsOf(receipt), func(log object) bool { return !f.matches(log) })...)
		}
	}
	return logs, nil
}
