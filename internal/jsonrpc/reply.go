package jsonrpc

import (
	"bytes"
	"encoding/json"
	"fmt"
	"net/http"
	"strconv"
	"time"
)

// reply is a node's HTTP response.
type reply struct {
	status     int
	retryAfter string
	body       []byte
}

// statusError is an HTTP status other than 200.
type statusError int

func (s statusError) Error() string {
	return fmt.Sprintf("HTTP %d %s", int(s), http.StatusText(int(s)))
}

// read takes the result out of a reply. Hosted nodes send their refusals under
// many statuses, but a result counts only under 200.
func read[T any](r reply) (*T, error) {
	result, err := decode[T](r.body)
	switch status := statusError(r.status); {
	case status == http.StatusTooManyRequests:
		return nil, fmt.Errorf("%w: %w", status, ErrRateLimited)
	case status == http.StatusUnauthorized, status == http.StatusPaymentRequired: // these concern the account, not the request
		return nil, status
	case ClassOf(err) == rateLimited:
		return nil, ErrRateLimited
	case status == http.StatusOK:
		return result, err
	case Refused(err):
		return nil, fmt.Errorf("%w: %w", status, err)
	default:
		return nil, status
	}
}

// delay is how long to wait after a rate limit, having waited so often before.
// It is spread out, so that callers who were refused together do not return together.
func (r reply) delay(waits int) time.Duration {
	wait := firstWait << waits
	spread := time.Duration(time.Now().Nanosecond()) * 1009 % (wait / 4) // not random, so that a simulation replays
	seconds, _ := strconv.ParseUint(r.retryAfter, 10, 16)                // a date counts as zero, and an overflow as the largest value
	return max(wait+spread, time.Duration(seconds)*time.Second)
}

// decode reads a reply's body. A null result gives nil, but a missing one is a fault.
func decode[T any](body []byte) (*T, error) {
	var envelope struct {
		ID     json.RawMessage `json:"id"`
		Result json.RawMessage `json:"result"`
		Error  *Error          `json:"error"`
	}
	var result *T
	switch {
	case json.Unmarshal(body, &envelope) != nil:
		return nil, errMalformed
	case envelope.Error != nil:
		return nil, *envelope.Error
	case string(bytes.Trim(envelope.ID, `"`)) != requestID, json.Unmarshal(envelope.Result, &result) != nil:
		return nil, errMalformed
	}
	return result, nil
}
