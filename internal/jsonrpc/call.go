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
)

// requestID is the id of every request, since each has an HTTP exchange to itself.
const requestID = "1"

var errMalformed = errors.New("the reply is not what JSON-RPC prescribes")

// Call makes one request, and returns nil for a null result.
func Call[T any](ctx context.Context, c *Client, method string, params ...any) (result *T, err error) {
	reply, err := c.post(ctx, method, params)
	if err == nil {
		result, err = decode[T](reply)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", method, err)
	}
	return result, nil
}

// Need is Call for a method whose result is never null.
func Need[T any](ctx context.Context, c *Client, method string, params ...any) (value T, err error) {
	result, err := Call[T](ctx, c, method, params...)
	if result == nil {
		return value, cmp.Or(err, fmt.Errorf("%s: the result is null", method))
	}
	return *result, nil
}

func (c *Client) post(ctx context.Context, method string, params []any) ([]byte, error) {
	body, err := json.Marshal(map[string]any{
		"jsonrpc": "2.0", "id": json.Number(requestID), "method": method, "params": append([]any{}, params...),
	})
	if err != nil {
		return nil, err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, *c.url, bytes.NewReader(body))
	if err != nil {
		return nil, describe(err)
	}
	request.Header.Set("Content-Type", "application/json")
	response, err := c.client.Do(request)
	if err != nil {
		return nil, describe(err)
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return nil, fmt.Errorf("HTTP %d %s", response.StatusCode, http.StatusText(response.StatusCode))
	}
	reply, err := io.ReadAll(http.MaxBytesReader(nil, response.Body, c.maxReply))
	if err != nil {
		return nil, describe(err)
	}
	return reply, nil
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
		return fmt.Errorf("the reply is longer than %d bytes", tooLong.Limit)
	case errors.As(err, new(*net.DNSError)):
		return errors.New("the host's name was not resolved")
	case errors.As(err, new(*tls.CertificateVerificationError)):
		return errors.New("the host's certificate is not trusted")
	case errors.As(err, &op) && op.Op == "dial":
		return errors.New("no connection could be made")
	}
	return errors.New("the exchange broke off")
}

// decode reads a reply. A null result gives nil, but a missing one is a fault.
func decode[T any](reply []byte) (*T, error) {
	var envelope struct {
		ID     json.RawMessage `json:"id"`
		Result json.RawMessage `json:"result"`
		Error  *Error          `json:"error"`
	}
	var result *T
	switch {
	case json.Unmarshal(reply, &envelope) != nil:
		return nil, errMalformed
	case envelope.Error != nil:
		return nil, *envelope.Error
	case string(bytes.Trim(envelope.ID, `"`)) != requestID, json.Unmarshal(envelope.Result, &result) != nil:
		return nil, errMalformed
	}
	return result, nil
}
