package modelchain

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"io"
	"net/http"
)

// URL stands in for a node's. A chain's client never opens a connection.
const URL = "http://127.0.0.1/secret-api-key"

// ErrLost makes an Intercept break off the exchange. Any other error is sent as
// the node's refusal, with the code -32000 unless it is a Refusal.
var ErrLost = errors.New("connection reset")

// Request is a JSON-RPC request.
type Request struct {
	Method string
	Params []json.RawMessage
}

// Intercept answers a request in the chain's place, usually by way of Chain.Answer.
type Intercept func(context.Context, Request) (result any, err error)

// Client returns an HTTP client whose requests go to intercept.
func Client(intercept Intercept) *http.Client { return &http.Client{Transport: intercept} }

// RoundTrip implements http.RoundTripper.
func (intercept Intercept) RoundTrip(r *http.Request) (*http.Response, error) {
	defer r.Body.Close()
	var request Request
	if err := errors.Join(r.Context().Err(), json.NewDecoder(r.Body).Decode(&request)); err != nil {
		return nil, err
	}
	result, err := intercept(r.Context(), request)
	reply, refusal := object{"id": 1, "result": result}, Refusal{}
	if errors.Is(err, ErrLost) {
		return nil, err
	} else if err != nil {
		errors.As(err, &refusal)
		reply = object{"id": 1, "error": object{"code": cmp.Or(refusal.Code, -32000), "message": err.Error()}}
	}
	body, err := json.Marshal(reply)
	return &http.Response{StatusCode: cmp.Or(refusal.Status, http.StatusOK), Body: io.NopCloser(bytes.NewReader(body))}, err
}

func param[T any](r Request, i int) (value T) {
	if i < len(r.Params) {
		_ = json.Unmarshal(r.Params[i], &value) // a wrong type reads as zero, which the method then refuses
	}
	return value
}
