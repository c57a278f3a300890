package webhook

import (
	"bytes"
	"context"
	"crypto/tls"
	"encoding/json"
	"errors"
	"io"
	"net"
	"net/http"
	"net/url"
	"os"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
)

// maxReply bounds the reading of a reply, whose body is read only so that the
// connection can be used again.
const maxReply = 64 << 10

// Endpoint is a [Handler] that posts each event as JSON, signed as Standard
// Webhooks. Only a 2xx answer is a success. Neither field is ever stored or
// logged, and nor is the body of a reply.
type Endpoint struct {
	// URL is http or https. It is trusted: see [Config.HTTPClient] to restrict it.
	URL string
	// Secrets each sign every request, so that one can be replaced without a
	// gap. At least one is required; [NewSecret] makes them.
	Secrets []string
}

func (e Endpoint) receiver(client *http.Client) (receiver, []error) {
	target, err := url.Parse(e.URL)
	valid := err == nil && (target.Scheme == "http" || target.Scheme == "https") && target.Hostname() != ""
	keys, faults := parseSecrets("Handler.Secrets", e.Secrets, shortestSigningKey)
	return receiver{receive: poster{client, e.URL, keys}.post},
		append(faults, check.That(valid, "Handler.URL", "must be an absolute http or https URL"))
}

// newClient returns a client that follows no redirect, and leaves the host's as it is.
func newClient(host *http.Client) *http.Client {
	client := http.Client{Transport: &http.Transport{
		Proxy:                  http.ProxyFromEnvironment,
		ForceAttemptHTTP2:      true,
		MaxIdleConnsPerHost:    32,
		IdleConnTimeout:        90 * time.Second,
		TLSHandshakeTimeout:    10 * time.Second,
		MaxResponseHeaderBytes: maxReply,
	}}
	if host != nil {
		client = *host
	}
	client.CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	return &client
}

type poster struct {
	client *http.Client
	url    string
	keys   keyring
}

func (p poster) post(ctx context.Context, event onramp.Event) error {
	body, err := json.Marshal(event)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, p.url, bytes.NewReader(body))
	if err != nil {
		return withoutURL(err)
	}
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("User-Agent", "onramp-webhook")
	// The receiver checks the time against its own clock, not against the core's.
	p.keys.sign(request.Header, event.ID, time.Now(), body)

	reply, err := p.client.Do(request)
	if err != nil {
		return withoutURL(err)
	}
	defer reply.Body.Close()
	// The status is the answer, so a body that stalls must not run out the deadline.
	cutOff := time.AfterFunc(100*time.Millisecond, cancel)
	defer cutOff.Stop()
	_, _ = io.CopyN(io.Discard, reply.Body, maxReply)
	return refusalOf(reply)
}

// withoutURL says why a request failed in words of its own. A client's errors
// quote the URL and the host name, and either may hold a token.
func withoutURL(err error) error {
	var timeout net.Error
	var system *os.SyscallError
	switch {
	case errors.Is(err, context.Canceled):
		return context.Canceled
	case errors.As(err, new(*net.DNSError)):
		return onramp.SafeError("the host name did not resolve")
	case errors.As(err, &timeout) && timeout.Timeout():
		return context.DeadlineExceeded
	case errors.As(err, new(*tls.CertificateVerificationError)):
		return onramp.SafeError("the TLS certificate was not accepted")
	case errors.Is(err, http.ErrSchemeMismatch):
		return onramp.SafeError(http.ErrSchemeMismatch.Error())
	case errors.As(err, &system):
		return onramp.SafeError(system.Error())
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return onramp.SafeError("the connection closed before an answer")
	}
	return onramp.SafeError("the request failed")
}
