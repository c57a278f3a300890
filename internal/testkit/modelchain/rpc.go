package modelchain

import (
	"errors"
	"fmt"
	"strconv"
)

type object = map[string]any

const transferTopic = "0xddf252ad1be2c89b69c2b068fc378daa952ba7f163c4a11628f55a4df523b3ef"

var errReverted = errors.New("execution reverted")

func quantity[N int | int64 | uint64](n N) string { return fmt.Sprintf("%#x", n) }

func word(n int64) string { return fmt.Sprintf("0x%064x", n) }

func topic(address string) string { return fmt.Sprintf("0x%064s", address[2:]) }

// Answer serves a request as a node with that view would. A node that is behind
// sees no pool, but still passes transactions on.
func (c *Chain) Answer(view View, r Request) (any, error) {
	defer c.lock()()
	c.calls[r.Method]++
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
		return c.showBlock(view.at(first)), nil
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
		return c.logs(view, param[struct{ FromBlock, ToBlock string }](r, 0))
	}
	b := view.at(param[string](r, 1))
	switch {
	case b == nil:
		return nil, errors.New("header not found")
	case c.node.Pruned && b.height+16 < uint64(len(view)):
		return nil, errors.New("missing trie node")
	}
	return c.readState(&b.state, pool, r)
}

func (v View) at(name string) *block {
	switch name {
	case "", "latest", "pending":
		return v[len(v)-1]
	case "finalized":
		return v[len(v)-1-FinalityLag]
	}
	if height, err := strconv.ParseUint(name, 0, 64); err == nil && height < uint64(len(v)) {
		return v[height]
	}
	return nil
}

func (c *Chain) readState(s *State, pool map[uint64]*Tx, r Request) (any, error) {
	call := param[struct{ To, Data string }](r, 0)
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
		if c.reverts(s, &Tx{To: call.To, Input: call.Data}) {
			return nil, errReverted
		}
		return quantity(TransferGas), nil
	case "eth_call":
		return c.call(s, call.To, call.Data)
	}
	return nil, errors.New("the method does not exist")
}

func (c *Chain) call(s *State, to, data string) (any, error) {
	flag := map[bool]string{false: word(0), true: word(1)}
	account := "0x" + data[max(len(data)-40, 0):]
	switch selector := data[:10]; {
	case to != Token:
		return "0x", nil
	case selector == "0x313ce567": // decimals()
		return word(6), nil
	case selector == "0x70a08231": // balanceOf(address)
		return word(s.Tokens[account]), nil
	case selector == "0x5c975abb": // paused()
		return flag[s.Paused], nil
	case selector == "0xfe575a87": // isBlacklisted(address)
		return flag[s.Blocked[account]], nil
	case selector == transferSelector && !c.reverts(s, &Tx{To: to, Input: data}):
		return flag[true], nil
	}
	return nil, errReverted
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
		"from": c.sender, "to": r.To, "nonce": quantity(r.Nonce), "input": r.Input,
		"status": map[bool]string{false: "0x1", true: "0x0"}[r.Reverted], "logs": c.logsOf(r),
		"gasUsed": quantity(r.GasUsed), "effectiveGasPrice": quantity(r.Price),
	}
}

func (c *Chain) logsOf(r Receipt) []object {
	if !r.Paid {
		return []object{}
	}
	to, amount, _ := r.Transfer()
	return []object{{"address": Token, "topics": []string{transferTopic, topic(c.sender), topic(to)}, "data": word(amount), "transactionHash": r.Hash}}
}

// logs passes over blocks that the node lacks without a word, as real nodes do.
func (c *Chain) logs(view View, filter struct{ FromBlock, ToBlock string }) (any, error) {
	from, _ := strconv.ParseUint(filter.FromBlock, 0, 64)
	to, _ := strconv.ParseUint(filter.ToBlock, 0, 64)
	if c.node.LogRange > 0 && to-from >= c.node.LogRange {
		return nil, errors.New("block range is too wide")
	}
	logs := []object{}
	for _, b := range view {
		for _, receipt := range b.receipts {
			if from <= b.height && b.height <= to {
				logs = append(logs, c.logsOf(receipt)...)
			}
		}
	}
	return logs, nil
}
