// Package evm reads card payments from an Ethereum-like chain, such as Gnosis
// Chain, over JSON-RPC. Its [Reader] is a [cardorder.Chain] and a
// [cardorder.Scanner].
//
// The reader believes the node about what is on the chain, so use one that you
// trust. It does not believe the node to be up, in step or consistent: in any
// such doubt it returns an error, which neither confirms nor fails an order.
//
// A node's URL often holds an API key. So no error quotes the URL, or anything
// that could repeat it: the text of a network error, or the node's own words.
package evm

import (
	"cmp"
	"errors"
	"net/http"
	"sync/atomic"
	"time"

	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/jsonrpc"
)

// Config sets up a [Reader]. Only URL is required.
type Config struct {
	// URL is the node's http or https endpoint. A user and password in it are
	// sent as basic authentication.
	URL string
	// Confirmations makes a transaction final once it is this many blocks deep,
	// counting its own. With zero, the default and the safe choice, it is final
	// at or below the node's finalized block.
	Confirmations int
	// HTTPClient defaults to one on [http.DefaultTransport]. Redirects are never
	// followed, whatever its policy.
	HTTPClient *http.Client
	// Timeout bounds one look-up or scan, with all its requests: 10 seconds by default.
	Timeout time.Duration
	// MaxReplyBytes bounds each reply, once decompressed: 8 MiB by default.
	MaxReplyBytes int
}

// Reader reads transactions from one node. It is safe for concurrent use.
type Reader struct {
	node          *jsonrpc.Client
	confirmations uint64
	timeout       time.Duration
	// span is how many blocks the next scan asks for.
	span       *atomic.Uint64
	unfinished *unfinished
}

var _ cardorder.Chain = (*Reader)(nil)

// New returns a reader, or an error that lists every bad setting. It does not
// contact the node; [Reader.Check] does.
func New(config Config) (*Reader, error) {
	if err := errors.Join(
		jsonrpc.CheckURL("URL", config.URL),
		check.That(config.Confirmations >= 0, "Confirmations", "must not be negative"),
		check.Duration("Timeout", config.Timeout),
		check.That(config.MaxReplyBytes >= 0, "MaxReplyBytes", "must not be negative"),
	); err != nil {
		return nil, err
	}
	span := new(atomic.Uint64)
	span.Store(widestSpan)
	return &Reader{
		span:          span,
		unfinished:    &unfinished{scans: map[string]*scanState{}},
		node:          jsonrpc.New(config.URL, config.HTTPClient, config.MaxReplyBytes),
		confirmations: uint64(config.Confirmations),
		timeout:       cmp.Or(config.Timeout, 10*time.Second),
	}, nil
}
