package kernel_test

import (
	"encoding/json"
	"errors"
	"testing"

	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/store"
)

func TestOnlyTodaysFormatIsRead(t *testing.T) {
	today := flowtest.Must(kernel.Encode(kernel.Header{}, struct{}{}))(t)
	flowtest.Equal(t, "known by its start", kernel.IsCurrent(store.Record{Data: today}), true)
	for data, want := range map[string]int{
		string(today): 0, ` {"body": {}, "format": 3}`: 0, `{"format":2,"body":{}}`: 2, `{"format":30,"body":"another shape"}`: 30,
	} {
		_, err := kernel.Decode(store.Record{Data: []byte(data)}, new(struct{}))
		if wrong, ok := errors.AsType[*kernel.WrongFormat](err); want == 0 && err != nil || want != 0 && (!ok || wrong.Format != want) {
			t.Errorf("%s gives %v", data, err)
		}
	}
}

func TestNoTwoKindsShareANameOrAPrefix(t *testing.T) {
	seen := map[string]bool{}
	for _, kind := range kernel.Kinds() {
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
	for _, data := range []string{"", "{", `{"body":{}}`, `{"format":3,"body":"text"}`} {
		record := store.Record{Key: store.Key{Kind: "job", ID: "7"}, Data: []byte(data)}
		_, err := kernel.Decode(record, new(struct{}))
		if bad, ok := errors.AsType[*kernel.Unreadable](err); !ok || bad.Record.Key != record.Key {
			t.Errorf("%q gives %v", data, err)
		}
	}
}
