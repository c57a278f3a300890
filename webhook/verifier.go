package webhook

import (
	"cmp"
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"strconv"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
)

// VerifierConfig sets up a [Verifier]. Only Secrets is required.
type VerifierConfig struct {
	// Secrets are those that the sender may be using. Any one is enough.
	Secrets []string
	// Tolerance is how far a request's timestamp may be from now, either way:
	// five minutes by default.
	Tolerance time.Duration
	// MaxBodyBytes is the most bytes in a request's body: 1 MiB by default.
	MaxBodyBytes int
	// Clock defaults to the system's, which is the one that senders use.
	Clock onramp.Clock
}

// Verifier checks requests on the receiving side. It is safe for concurrent use.
//
// It refuses with [onramp.ErrInvalidArgument], naming the header at fault or
// "body". It does not remember ids: an event may arrive twice.
type Verifier struct {
	keys      keyring
	tolerance time.Duration
	maxBody   int
	now       func() time.Time
}

// NewVerifier returns a verifier, or an error that lists every bad setting.
func NewVerifier(config VerifierConfig) (*Verifier, error) {
	keys, faults := parseSecrets("Secrets", config.Secrets, 1) // the sender chose their length
	if err := errors.Join(append(faults,
		check.Duration("Tolerance", config.Tolerance),
		check.That(config.MaxBodyBytes >= 0 && config.MaxBodyBytes <= 1<<30, "MaxBodyBytes", "must be from zero to 1 GiB"),
	)...); err != nil {
		return nil, err
	}
	v := &Verifier{keys: keys, tolerance: cmp.Or(config.Tolerance, 5*time.Minute), maxBody: cmp.Or(config.MaxBodyBytes, 1<<20), now: time.Now}
	if config.Clock != nil {
		v.now = config.Clock.Now
	}
	return v, nil
}

// Event reads a request's body, verifies it, and returns the event in it.
func (v *Verifier) Event(request *http.Request) (onramp.Event, error) {
	if request == nil || request.Body == nil {
		return onramp.Event{}, check.Invalid("body", "is required")
	}
	body, err := io.ReadAll(io.LimitReader(request.Body, int64(v.maxBody)+1))
	if err != nil {
		return onramp.Event{}, &onramp.Error{Code: onramp.ErrInvalidArgument, Param: "body", Message: "could not be read", Err: err}
	}
	if err := v.Verify(request.Header, body); err != nil {
		return onramp.Event{}, err
	}
	var event onramp.Event
	if err := json.Unmarshal(body, &event); err != nil || event.ID == "" || event.Name == "" {
		return onramp.Event{}, check.Invalid("body", "is not an event")
	}
	return event, nil
}

// Verify checks the headers against a body that has already been read, and that
// must be byte for byte as it arrived.
func (v *Verifier) Verify(header http.Header, body []byte) error {
	if err := cmp.Or(
		check.That(v.now != nil, "verifier", "must come from webhook.NewVerifier"),
		check.That(len(body) <= v.maxBody, "body", "is too large"),
		check.That(header.Get(headerID) != "", headerID, "is required"),
		check.That(header.Get(headerSignature) != "", headerSignature, "is required"),
	); err != nil {
		return err
	}
	sent, err := strconv.ParseInt(header.Get(headerTimestamp), 10, 64)
	if err != nil {
		return check.Invalid(headerTimestamp, "must be whole seconds since 1970")
	}
	if now := v.now(); sent < now.Add(-v.tolerance).Unix() || sent > now.Add(v.tolerance).Unix() {
		return check.Invalid(headerTimestamp, "is more than %s from now", v.tolerance)
	}
	return check.That(v.keys.signed(header, body), headerSignature, "does not match")
}
