package httpx

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"reflect"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
)

// MaxBody is the most bytes in a request's body.
const MaxBody = 64 << 10

// Body reads the request's JSON object into a T, a struct with json tags. An
// empty body is an empty object, and a null field an absent one. Anything that
// T has no place for is refused by its JSON path.
//
// The content type is not consulted: JSON is UTF-8 whatever a client calls it.
func Body[T any](r Request) (T, error) {
	var value T
	data, err := read(r.Request)
	if err != nil {
		return value, err
	}
	err = decode(data, reflect.ValueOf(&value).Elem())
	return value, err
}

// NoBody checks the body of a route that takes no input.
func NoBody(r Request) error {
	_, err := Body[struct{}](r)
	return err
}

func read(r *http.Request) (data []byte, err error) {
	if r.Body != nil && r.ContentLength <= MaxBody {
		data, err = io.ReadAll(io.LimitReader(r.Body, MaxBody+1))
	}
	if r.ContentLength > MaxBody || len(data) > MaxBody {
		return nil, &onramp.Error{
			Code: onramp.ErrInvalidArgument, Message: "the body must be at most 64 KiB", Err: &http.MaxBytesError{Limit: MaxBody},
		}
	}
	return data, unread(err)
}

// unread turns the error of reading a body into the one to answer with. A body
// that stalled or broke off in transit is retryable: a till that was told that
// its message is malformed would never report that cash again.
func unread(err error) error {
	switch tooLarge, ok := errors.AsType[*http.MaxBytesError](err); {
	case err == nil:
		return nil
	case ok: // a limit of the host's, which a repeat would meet again
		return &onramp.Error{Code: onramp.ErrInvalidArgument, Message: fmt.Sprintf("the body must be at most %d bytes", tooLarge.Limit), Err: err}
	}
	return check.Unavailable(fmt.Errorf("read the request's body: %w", err))
}

// File is a request's body that a service reads for itself.
type File struct {
	body io.Reader
	err  error
}

// Upload returns the request's body, with no limit on its size.
func Upload(r Request) *File { return &File{body: cmp.Or[io.Reader](r.Body, http.NoBody)} }

func (f *File) Read(p []byte) (int, error) {
	n, err := f.body.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		f.err = err
	}
	return n, err
}

// Err returns the error to answer with if the body did not arrive whole. It
// outranks whatever the service made of the part that did.
func (f *File) Err() error { return unread(f.err) }

func decode(data []byte, into reflect.Value) error {
	const space = " \t\r\n"
	data = bytes.TrimPrefix(data, []byte("\uFEFF"))
	switch text := bytes.TrimLeft(data, space); {
	case len(text) == 0:
		return nil
	case bytes.IndexByte(data[:min(len(data), 4)], 0) >= 0:
		return check.Invalid("", "the body must be JSON in UTF-8, not UTF-16 or binary data")
	case text[0] != '{':
		return check.Invalid("", "the body must be a JSON object")
	}
	d := decoder{data: data, tokens: json.NewDecoder(bytes.NewReader(data))}
	d.tokens.UseNumber()
	if _, err := d.value("", into); err != nil {
		return err
	}
	rest := bytes.TrimLeft(data[d.tokens.InputOffset():], space)
	return check.That(len(rest) == 0, "", "the body has trailing data after its JSON object")
}
