package webhook

import (
	"errors"
	"fmt"
	"net/http"
	"strconv"
	"time"

	"github.com/onramp/onramp"
)

// longestRetryAfter caps what an endpoint can ask for, at the standard schedule's longest wait.
const longestRetryAfter = 24 * time.Hour

// refusal is an endpoint's answer other than a success.
type refusal struct {
	status     int
	retryAfter time.Duration
}

func (r refusal) Error() string { return fmt.Sprintf("HTTP %d", r.status) }
func (r refusal) Unwrap() error { return onramp.SafeError(r.Error()) }

// refusalOf returns nil for an answer that is a success.
func refusalOf(reply *http.Response) error {
	switch status := reply.StatusCode; {
	case status >= 200 && status < 300:
		return nil
	case status == http.StatusGone:
		return fmt.Errorf("%w: %w", refusal{status: status}, ErrPermanent)
	default:
		return refusal{status, retryAfter(reply.Header)}
	}
}

// retryAfter reads the header in either of its forms: seconds, or a date.
func retryAfter(header http.Header) time.Duration {
	text := header.Get("Retry-After")
	if seconds, err := strconv.ParseUint(text, 10, 32); err == nil || errors.Is(err, strconv.ErrRange) {
		return min(time.Duration(seconds)*time.Second, longestRetryAfter)
	}
	until, err := http.ParseTime(text)
	if err != nil {
		return 0
	}
	now, err := http.ParseTime(header.Get("Date")) // the clock that the date was taken from
	if err != nil {
		now = time.Now()
	}
	return min(until.Sub(now), longestRetryAfter)
}

// askedToWait is the least wait that a failure allows before the next attempt.
func askedToWait(failure error) time.Duration {
	r, _ := errors.AsType[refusal](failure)
	return r.retryAfter
}
