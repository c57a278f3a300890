package kernel_test

import (
	"encoding/json"
	"errors"
	"testing"

	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/store"
)

type stamped int

func (s stamped) Format() int { return int(s) }

func TestARecordIsStampedByItsBodyAndNotByItsPast(t *testing.T) {
	for _, tt := range []struct {
		body any
		want int
	}{{"plain", 1}, {stamped(0), 1}, {stamped(1), 1}, {stamped(2), 2}, {&kernel.Event{}, 1}, {&kernel.Event{Override: true}, 2}} {
		data := flowtest.Must(kernel.Encode(kernel.Header{Format: 2}, tt.body))(t)
		flowtest.Equal(t, string(data), flowtest.Must(kernel.Decode(store.Record{Data: data}, new(any)))(t).Format, tt.want)
	}
}

func TestEachKindIsWritableUpToItsOwnFormat(t *testing.T) {
	seen := map[string]bool{}
	for _, kind := range kernel.Kinds() {
		key := store.Key{Kind: kind.Name}
		if (kernel.Header{Format: kind.Format}).Writable(key) != nil || (kernel.Header{Format: kind.Format + 1}).Writable(key) == nil {
			t.Errorf("%s is not writable up to exactly format %d", kind.Name, kind.Format)
		}
		if seen[kind.Name] || kind.Prefix != "" && seen[string(kind.Prefix)] {
			t.Errorf("%s repeats a name or a prefix", kind.Name)
		}
		seen[kind.Name], seen[string(kind.Prefix)] = true, true
	}
}

func TestAnEventSurvivesItsSplicedEncoding(t *testing.T) {
	for _, event := range []kernel.Event{
		{ID: "no data"},
		{ID: "both views", Note: `"}}`, Data: json.RawMessage(`{"a":{"b":"}}"}}`), CustomerData: json.RawMessage(`{}`)},
	} {
		var got kernel.Event
		flowtest.Must(kernel.Decode(store.Record{Data: flowtest.Must(kernel.Encode(kernel.Header{}, &event))(t)}, &got))(t)
		flowtest.Equal(t, event.ID, got, event)
	}
}

func TestWhatCannotBeDecodedNamesItsRecord(t *testing.T) {
	for _, data := range []string{"", "{", `{"body":{}}`, `{"format":1,"body":"text"}`} {
		record := store.Record{Key: store.Key{Kind: "job", ID: "7"}, Data: []byte(data)}
		_, err := kernel.Decode(record, new(struct{}))
		if bad, ok := errors.AsType[*kernel.Unreadable](err); !ok || bad.Record.Key != record.Key {
			t.Errorf("%q gives %v", data, err)
		}
	}
}
