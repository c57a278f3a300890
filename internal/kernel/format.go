package kernel

import (
	"encoding/json"
	"fmt"
	"time"

	"github.com/onramp/onramp/store"
)

// Format is the version of the stored JSON that this build writes. Raise it
// whenever a record gains a field: an older build, which would drop that
// field, then refuses to rewrite the record.
const Format = 1

// The kinds of record.
const (
	KindCashIn      = "cash_in"
	KindTemplate    = "order_template"
	KindTransaction = "transaction"
	KindDeposit     = "deposit"
	KindCardOrder   = "card_order"
	KindEvent       = "event"
	KindWebhook     = "delivery"

	KindReceipt         = "receipt"
	KindCode            = "code"
	KindReference       = "reference"
	KindHash            = "hash"
	KindRedemption      = "redemption"
	KindActiveTemplates = "active_templates"
	KindUsage           = "usage"
	KindCouponUses      = "coupon_uses"
)

// Header is what every stored record carries beside its body.
type Header struct {
	Format int `json:"format"`
	// Events and LastEvent number a resource's history and keep its ids in order.
	Events    int64  `json:"events,omitempty"`
	LastEvent string `json:"lastEvent,omitempty"`
}

// Writable refuses a record that a newer build wrote.
func (h Header) Writable(key store.Key) error {
	if h.Format > Format {
		return fmt.Errorf("%s %s has stored format %d, newer than this build's %d: upgrade the library", key.Kind, key.ID, h.Format, Format)
	}
	return nil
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
	return json.Marshal(envelope{header, body})
}

// Decode reads a record's Data into body, which is a pointer.
func Decode(record store.Record, body any) (Header, error) {
	e := envelope{Body: body}
	if err := json.Unmarshal(record.Data, &e); err != nil {
		return Header{}, fmt.Errorf("%s %s is unreadable: %w", record.Kind, record.ID, err)
	}
	if e.Format < 1 {
		return Header{}, fmt.Errorf("%s %s is unreadable: it names no stored format", record.Kind, record.ID)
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
