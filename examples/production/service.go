package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/url"

	"github.com/onramp/onramp"
)

// service is one of the host's own HTTP endpoints. Its errors never quote the URL,
// which may hold a key, so staff may see them.
type service struct {
	name   string
	url    url.URL
	client *http.Client
}

func newService(name, address string, client *http.Client) (service, error) {
	u, err := url.Parse(address)
	if err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Host == "" {
		return service{}, errors.New("must be an http or https URL")
	}
	return service{name, *u, client}, nil
}

// call sends and reads JSON. Only a 404 is [onramp.ErrNotFound]: an outage must
// not read as "there is none".
func (s service) call(ctx context.Context, method string, query url.Values, body, result any) error {
	all := s.url.Query()
	maps.Copy(all, query)
	s.url.RawQuery = all.Encode()
	var sent bytes.Buffer
	if body != nil {
		if err := json.NewEncoder(&sent).Encode(body); err != nil {
			return err
		}
	}
	request, err := http.NewRequestWithContext(ctx, method, s.url.String(), &sent)
	if err != nil {
		return err
	}
	request.Header.Set("Content-Type", "application/json")
	reply, err := s.client.Do(request)
	if err != nil {
		return fmt.Errorf("%w: %w", s.fault("did not answer"), errors.Unwrap(err))
	}
	defer reply.Body.Close()
	switch {
	case reply.StatusCode == http.StatusNotFound && method == http.MethodGet:
		return onramp.ErrNotFound
	case reply.StatusCode/100 != 2:
		return s.fault(fmt.Sprint("answered ", reply.StatusCode))
	case result != nil && json.NewDecoder(io.LimitReader(reply.Body, 1<<20)).Decode(result) != nil:
		return s.fault("did not answer with the expected JSON")
	}
	return nil
}

func (s service) fault(what string) error { return onramp.SafeError("the " + s.name + " " + what) }
