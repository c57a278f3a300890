package jsonrpc

import (
	"bytes"
	"cmp"
	"context"
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"time"
)

// requestID is the id of every request, since each has an HTTP exchange to itself.
const requestID = "1"

// The waits after a rate limit double from firstWait. A node that asks for more
// than longestWait is down, as far as any caller is concerned.
const (
	firstWait   = 250 * time.Millisecond
	longestWait = 30 * time.Second
	mostWaits   = 6
)

// Call makes one request, and returns nil for a null result. If the node limits
// the rate of requests, Call waits and makes the same request again, for as long
// as ctx allows and at most mostWaits times.
func Call[T any](ctx context.Context, c *Client, method string, params ...any) (result *T, err error) {
	body, err := json.Marshal(map[string]any{
		"jsonrpc": "2.0", "id": json.Number(requestID), "method": method, "params": append([]any{}, params...),
	})
	for waits := 0; err == nil; waits++ {
		var answer reply
		if answer, err = c.post(ctx, body); err != nil {
			break
		}
		if result, err = read[T](answer); err == nil {
			return result, nil
		}
		if errors.Is(err, ErrRateLimited) && waits < mostWaits && pause(ctx, answer.delay(waits)) {
			err = nil
		}
	}
	return nil, Safe(fmt.Errorf("%s: %w", method, err))
}

// Need is Call for a method whose result is never null.
func Need[T any](ctx context.Context, c *Client, method string, params ...any) (value T, err error) {
	result, err := Call[T](ctx, c, method, params...)
	if result == nil {
		return value, cmp.Or(err, Safe(fmt.Errorf("%s: the result is null", method)))
	}
	return *result, nil
}

func (c *Client) post(ctx context.Context, body []byte) (reply, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, *c.url, bytes.NewReader(body))
	if err != nil {
		return reply{}, describe(err)
	}
	request.Header.Set("Content-Type", "application/json")
	response, err := c.client.Do(request)
	if err != nil {
		return reply{}, describe(err)
	}
	defer response.Body.Close()
	answer := reply{status: response.StatusCode, retryAfter: response.Header.Get("Retry-After")}
	answer.body, err = io.ReadAll(http.MaxBytesReader(nil, response.Body, c.maxReply))
	if err != nil && answer.status == http.StatusOK { // any other status says enough by itself
		return reply{}, describe(err)
	}
	return answer, nil
}

// pause reports false at once if ctx would end before the delay does, so that
// the caller hears of the rate limit and not of a time-out.
func pause(ctx context.Context, delay time.Duration) bool {
	if deadline, ok := ctx.Deadline(); delay > longestWait || ok && time.Until(deadline) <= delay {
		return false
	}
	select {
	case <-time.After(delay):
		return true
	case <-ctx.Done():
		return false
	}
}

// describe says what kind of failure a network error is, and drops the error:
// it quotes the URL, or the host, which may be a secret too.
func describe(err error) error {
	var (
		tooLong *http.MaxBytesError
		network net.Error
		op      *net.OpError
	)
	switch {
	case errors.Is(err, context.Canceled):
		return context.Canceled
	case errors.Is(err, context.DeadlineExceeded), errors.As(err, &network) && network.Timeout():
		return context.DeadlineExceeded
	case errors.As(err, &tooLong):
		return fmt.Errorf("%w than %d bytes", errTooLong, tooLong.Limit)
	case errors.As(err, new(*net.DNSError)):
		return errors.New("the host's name was not resolved")
	case errors.As(err, new(*tls.CertificateVerificationError)):
		return errors.New("the host's certificate is not trusted")
	case errors.As(err, &op) && op.Op == "dial":
		return errors.New("no connection could be made")
	}
	return errors.New("the exchange broke off")
}
