package kernel

import (
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/onramp/onramp/store"
)

// FirstFormat is the stored format that every build can rewrite.
const FirstFormat = 1

// Formatted is a body that an older build cannot always rewrite safely.
type Formatted interface {
	// Format returns the lowest format whose builds would lose nothing that
	// matters, and break no rule, by rewriting the body as it now stands.
	Format() int
}

// Header is what every stored record carries beside its body.
type Header struct {
	Format int `json:"format"`
	// Events and LastEvent number a resource's history and keep its ids in order.
	Events    int64  `json:"events,omitempty"`
	LastEvent string `json:"lastEvent,omitempty"`
	// Derived says that the writer also stored the rows that derive from this
	// one. A build that knows no such rows drops the flag when it rewrites.
	Derived bool `json:"derived,omitempty"`
}

// Writable refuses a record that only a newer build may rewrite.
func (h Header) Writable(key store.Key) error {
	if known := KindOf(key.Kind).Format; h.Format > known {
		return fmt.Errorf("%s %s has stored format %d, newer than this build's %d: upgrade the library", key.Kind, key.ID, h.Format, known)
	}
	return nil
}

type envelope struct {
	Header
	Body any `json:"body"`
}

// Encode returns the Data of a record, stamped with the body's format.
func Encode(header Header, body any) ([]byte, error) {
	header.Format = FirstFormat
	if body, ok := body.(Formatted); ok {
		header.Format = max(FirstFormat, body.Format())
	}
	if event, ok := body.(*Event); ok {
		return event.encode(header)
	}
	return json.Marshal(envelope{header, body})
}

// Decode reads a record's Data into body, which is a pointer. Its only error is
// an *Unreadable.
func Decode(record store.Record, body any) (Header, error) {
	e := envelope{Body: body}
	if err := json.Unmarshal(record.Data, &e); err != nil {
		return Header{}, &Unreadable{record, err}
	}
	if e.Format < FirstFormat {
		return Header{}, &Unreadable{record, errors.New("it names no stored format")}
	}
	return e.Header, nil
}

// Place is where a record is kept, and what queries select it by.
type Place struct {
	Kind, ID, Owner, Status string
	Due                     time.Time
}

// Key is the record's key in the store.
func (p Place) Key() store.Key { return store.Key{Kind: p.Kind, ID: p.ID} }
