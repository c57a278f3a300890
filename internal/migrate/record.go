package migrate

import (
	"encoding/json"
	"fmt"
	"strings"
	"time"

	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/store"
)

// Record is a stored record in the hands of a step. A path names a field of its
// body, as in "order.customerId", and the empty path names the whole body. A field
// that is absent, or of another type than asked for, reads as the zero value.
type Record struct {
	// Key must not be changed: see [Tx.Move].
	store.Key
	Owner, Status string
	Due           time.Time
	// Format is 1 or 2 until the record's steps have run. Release 3ab37d4 wrote most
	// records as 1. It is 0 for a damaged record, which reads as empty and keeps
	// its bytes.
	Format int
	// Derived means that 3ab37d4 was the last to write this resource, and so its
	// search terms are stored. Without it, af3d30b was.
	Derived bool

	damage  []byte // the Data of a damaged record
	header  kernel.Header
	body    json.RawMessage
	fields  map[string]json.RawMessage // of body, once a step has asked for one
	version int64                      // as read; zero for a new record
	edited  bool
	deleted bool
	err     error
}

// envelope is the Data of a record, in every format so far.
type envelope struct {
	kernel.Header
	Derived bool            `json:"derived,omitempty"`
	Body    json.RawMessage `json:"body"`
}

func parse(stored store.Record) *Record {
	r := &Record{Key: stored.Key, Owner: stored.Owner, Status: stored.Status, Due: stored.Due, version: stored.Version}
	var e envelope
	if json.Unmarshal(stored.Data, &e) == nil && e.Format > 0 {
		r.Format, r.Derived, r.header, r.body = e.Format, e.Derived, e.Header, e.Body
	} else {
		r.damage = stored.Data
	}
	return r
}

// Old reports whether the record is still in an earlier release's format.
func (r *Record) Old() bool { return r.Format > 0 && r.Format < kernel.Format }

func (r *Record) damaged() bool { return r.Format == 0 }

// Raw returns the JSON at a path, or nil.
func (r *Record) Raw(path string) json.RawMessage {
	if path == "" {
		return r.body
	}
	if r.fields == nil {
		_ = json.Unmarshal(r.body, &r.fields) // what is no object has no fields
	}
	name, rest, _ := strings.Cut(path, ".")
	return (&Record{body: r.fields[name]}).Raw(rest)
}

// Has reports whether there is a value other than null at a path.
func (r *Record) Has(path string) bool {
	value := r.Raw(path)
	return value != nil && string(value) != "null"
}

// Text returns the string at a path.
func (r *Record) Text(path string) string { return Field[string](r, path) }

// Bool returns the boolean at a path.
func (r *Record) Bool(path string) bool { return Field[bool](r, path) }

// Time returns the time at a path.
func (r *Record) Time(path string) time.Time { return Field[time.Time](r, path) }

// Field decodes the value at a path. To read many fields, decode the whole body
// into a struct. A list that is to be written back is best read as raw messages.
func Field[T any](r *Record, path string) (value T) {
	_ = json.Unmarshal(r.Raw(path), &value) // the flow reports the damage when it reads the record
	return value
}

// Set puts a value at a path, and makes any object that is missing on the way.
func (r *Record) Set(path string, value any) {
	data, err := json.Marshal(value)
	if err != nil {
		r.err = fmt.Errorf("setting %s of %s %s: %w", path, r.Kind, r.ID, err)
		return
	}
	r.body, r.fields = replace(r.body, path, data), nil
}

// Unset removes the fields at these paths.
func (r *Record) Unset(paths ...string) {
	for _, path := range paths {
		if r.Raw(path) != nil {
			r.body, r.fields = replace(r.body, path, nil), nil
		}
	}
}

// Rename moves a field, if it is there.
func (r *Record) Rename(from, to string) {
	if value := r.Raw(from); value != nil {
		r.Unset(from)
		r.Set(to, value)
	}
}

// Delete removes the record from the store. No later step runs on it.
func (r *Record) Delete() { r.deleted = true }

// replace keeps the bytes of every other field, so that no number is rounded. It
// leaves alone what is not an object, for the flow to report as damaged.
func replace(object json.RawMessage, path string, value json.RawMessage) json.RawMessage {
	if path == "" {
		return value
	}
	fields := map[string]json.RawMessage{}
	if len(object) > 0 && string(object) != "null" && json.Unmarshal(object, &fields) != nil {
		return object
	}
	name, rest, _ := strings.Cut(path, ".")
	if fields[name] = replace(fields[name], rest, value); fields[name] == nil {
		delete(fields, name)
	}
	changed, _ := json.Marshal(fields) // of valid JSON, so it cannot fail
	return changed
}

func (r *Record) write(version int64) (store.Write, error) {
	if r.deleted {
		return store.Write{Record: store.Record{Key: r.Key}, Prev: r.version, Delete: true}, r.err
	}
	if r.err != nil {
		return store.Write{}, r.err
	}
	data, err := r.damage, error(nil)
	if !r.damaged() {
		data, err = kernel.Encode(r.header, r.body)
	}
	return store.Write{Record: store.Record{Key: r.Key, Version: version, Owner: r.Owner, Status: r.Status, Due: r.Due, Data: data}, Prev: r.version}, err
}
