package modelchain

import (
	"cmp"
	"errors"
	"net/http"
	"time"
)

// Node holds the settings of the node in front of the chain.
type Node struct {
	// MinTip is the lowest tip that the pool takes, and Bump is by how many
	// percent a replacement must raise both fees.
	MinTip, Bump int64
	// Pruned drops the state of all but the latest 16 blocks.
	Pruned bool
	// Finality is how far the finalized block is behind the latest, if that is more
	// than FinalityLag.
	Finality uint64
	// LogRange, unless zero, is the most blocks that one request for logs may span.
	LogRange uint64
	// NoLogs answers every request for logs with an empty list.
	NoLogs bool
	// Status, unless zero, is the HTTP status of every refusal, as at a hosted node.
	Status int
	// PerSecond, unless zero, is how many requests are served before HTTP 429.
	PerSecond int
	// Revert, unless zero, is how the node reports a revert.
	Revert Refusal
}

// Refusal is an error with a JSON-RPC code, an HTTP status or both.
type Refusal struct {
	Status, Code int
	Message      string
}

func (r Refusal) Error() string { return r.Message }

func (n Node) revert() error { return cmp.Or(n.Revert, Refusal{Message: "execution reverted"}) }

// Serves reports whether the node takes a request for the logs of so many blocks.
func (c *Chain) Serves(blocks uint64) bool {
	defer c.lock()()
	return c.node.LogRange == 0 || blocks <= c.node.LogRange
}

// Answer serves a request as a node with that view would. A node that is behind
// sees no pool, but still passes transactions on.
func (c *Chain) Answer(view View, r Request) (any, error) {
	defer c.lock()()
	c.calls[r.Method]++
	if second := c.now().Truncate(time.Second); !second.Equal(c.second) {
		c.second, c.served = second, 0
	}
	if c.served++; c.node.PerSecond > 0 && c.served > c.node.PerSecond {
		return nil, Refusal{Status: http.StatusTooManyRequests, Code: -32005, Message: "slow down"}
	}
	result, err := c.answer(view, r)
	if err == nil {
		return result, nil
	}
	refusal := Refusal{Message: err.Error()}
	errors.As(err, &refusal)
	refusal.Status = c.node.Status
	return nil, refusal
}
