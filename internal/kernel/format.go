package kernel

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"time"

	"github.com/onramp/onramp/store"
)

const (
	// Format is the stored format of every record, and of the store as a whole.
	Format = 3
	// formatPrefix is how Encode starts every record.
	formatPrefix = `{"format":3,`

	// KindFormat is the kind of the records that say which format a store has.
	KindFormat = "format"
)

// Header is what every stored record carries beside its body.
type Header struct {
	Format int `json:"format"`
	// Events and LastEvent number a resource's history and keep its ids in order.
	Events    int64  `json:"events,omitempty"`
	LastEvent string `json:"lastEvent,omitempty"`
	// Trace is that of the commit which made the record due; see Core.Trace.
	Trace string `json:"trace,omitempty"`
}

// WrongFormat is a sound record that this build must not read. Unlike an
// [Unreadable] one, it is never passed over.
type WrongFormat struct {
	Key    store.Key
	Format int
}

func (e *WrongFormat) Error() string {
	advice := "upgrade the library"
	if e.Format < Format {
		advice = "it was written after the store's migration, so stop whatever wrote it"
	}
	return fmt.Sprintf("%s %s has stored format %d, and this build reads only %d: %s", e.Key.Kind, e.Key.ID, e.Format, Format, advice)
}

type envelope struct {
	Header
	Body any `json:"body"`
}

// Encode returns the Data of a record.
func Encode(header Header, body any) ([]byte, error) {
	header.Format = Format
	if event, ok := body.(*Event); ok {
		return event.encode(header)
	}
	if header.Events > 0 { // a resource has many omitzero fields, and through a pointer each would be copied
		body = reflect.Indirect(reflect.ValueOf(body)).Interface()
	}
	return json.Marshal(envelope{header, body})
}

// IsCurrent reports, without decoding it, whether a record starts as Encode starts one.
func IsCurrent(record store.Record) bool { return bytes.HasPrefix(record.Data, []byte(formatPrefix)) }

// Decode reads a record's Data into body, which is a pointer. Its error is a
// *WrongFormat or an *Unreadable.
func Decode(record store.Record, body any) (Header, error) {
	if !IsCurrent(record) { // the body may be of any shape
		var header Header
		switch err := json.Unmarshal(record.Data, &header); {
		case err != nil:
			return Header{}, &Unreadable{record, err}
		case header.Format <= 0:
			return Header{}, &Unreadable{record, errors.New("it names no stored format")}
		case header.Format != Format:
			return Header{}, &WrongFormat{record.Key, header.Format}
		}
	}
	e := envelope{Body: body}
	if err := json.Unmarshal(record.Data, &e); err != nil {
		return Header{}, &Unreadable{record, err}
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
