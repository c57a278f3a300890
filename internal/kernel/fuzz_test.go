package kernel_test

import (
	"encoding/json"
	"errors"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/store"
)

// FuzzEnvelope reads any bytes as an event's record. What is accepted is of this
// format, and is the same once it has been stored again.
func FuzzEnvelope(f *testing.F) {
	f.Add([]byte(`{"format":3,"events":2,"lastEvent":"whk_evt_1","trace":"00-1","body":{"id":"whk_evt_1","name":"a.b","note":"<é>","data":{"a":1}}}`))
	f.Add([]byte(`{"body":[],"format":2}`))
	f.Fuzz(func(t *testing.T, data []byte) {
		var first, again kernel.Event
		header, err := kernel.Decode(store.Record{Data: data}, &first)
		if errors.As(err, new(*kernel.Unreadable)) || errors.As(err, new(*kernel.WrongFormat)) {
			return
		} else if err != nil || !json.Valid(data) {
			t.Fatalf("got %+v, %v", header, err)
		}
		stored, err := kernel.Encode(header, &first)
		if err != nil {
			t.Fatal(err)
		}
		header.Format = kernel.Format
		headerAgain, err := kernel.Decode(store.Record{Data: stored}, &again)
		asJSON := cmp.Transformer("JSON", func(e kernel.Event) string {
			text, _ := json.Marshal(e)
			return string(text)
		})
		if diff := cmp.Diff(header, headerAgain) + cmp.Diff(first, again, asJSON); err != nil || diff != "" {
			t.Fatalf("%s: %v\n%s", stored, err, diff)
		}
	})
}
