package contract_test

import (
	"strings"
	"testing"
	"time"

	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/store/internal/contract"
)

func TestBadWritesNameTheField(t *testing.T) {
	for _, tt := range []struct {
		field string
		spoil func(*store.Write)
	}{
		{"Key", func(w *store.Write) { w.Kind = "\xff" }},
		{"Key", func(w *store.Write) { w.ID = strings.Repeat("x", 256) }},
		{"twice", func(w *store.Write) { w.ID = "a" }},
		{"Version", func(w *store.Write) { w.Version = 0 }},
		{"Prev", func(w *store.Write) { w.Delete = true }},
		{"Owner", func(w *store.Write) { w.Owner = "a\x00" }},
		{"Status", func(w *store.Write) { w.Status = "\xff" }},
		{"Due", func(w *store.Write) { w.Due = time.Date(10000, 1, 1, 0, 0, 0, 0, time.UTC) }},
	} {
		var writes []store.Write
		for _, id := range []string{"a", "b", "c"} {
			writes = append(writes, store.Write{Record: store.Record{Key: store.Key{Kind: "k", ID: id}, Version: 1}})
		}
		tt.spoil(&writes[2])
		if _, err := contract.Sorted(writes); err == nil || !strings.Contains(err.Error(), tt.field) {
			t.Errorf("got error %v, want one about %s", err, tt.field)
		}
	}
}

func TestBadQueriesNameTheField(t *testing.T) {
	for field, q := range map[string]store.Query{
		"Limit":    {},
		"DueBy":    {Limit: 1, DueBy: time.Unix(1<<50, 0)},
		"Owner":    {Limit: 1, Owner: "\x00"},
		"Before":   {Limit: 1, Before: "\xff"},
		"Statuses": {Limit: 1, Statuses: []string{"ok", "\xff"}},
	} {
		if _, err := contract.Normalize(q); err == nil || !strings.Contains(err.Error(), field) {
			t.Errorf("got error %v, want one about %s", err, field)
		}
	}
}
