// Package jsonrpc is a client for the JSON-RPC interface of an Ethereum-like node.
//
// A node's URL often holds an API key. So errors are made of this package's own
// words and of numbers: scrubbing would miss a key that was cut or re-encoded.
package jsonrpc

import (
	"cmp"
	"net/http"
	"net/url"

	"github.com/onramp/onramp/internal/check"
)

// Client talks to one node. It is safe for concurrent use.
type Client struct {
	url      *string // a pointer, so that printing a Client does not show it
	client   *http.Client
	maxReply int64
}

// New returns a client for a URL that [CheckURL] accepts. The HTTP client may be
// nil. A reply may have maxReplyBytes once decompressed, or 8 MiB if that is zero.
func New(url string, httpClient *http.Client, maxReplyBytes int) *Client {
	client := *cmp.Or(httpClient, &http.Client{})
	// A redirect would hand the URL to another server, as the Referer.
	client.CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	return &Client{url: &url, client: &client, maxReply: int64(cmp.Or(maxReplyBytes, 8<<20))}
}

// CheckURL refuses a setting that is not an http or https URL, without quoting it.
func CheckURL(param, text string) error {
	u, err := url.Parse(text) // its error quotes the text
	ok := err == nil && (u.Scheme == "http" || u.Scheme == "https") && u.Hostname() != ""
	return check.That(ok, param, "must be an http or https URL")
}
