package postgres_test

import (
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/onramp/onramp/store"
)

func TestAHostsOutputSettingsChangeNoRecord(t *testing.T) {
	const settings = `SET DateStyle = 'SQL, DMY'; SET TimeZone = 'Asia/Kolkata'; SET bytea_output = escape; SET extra_float_digits = -15`
	for name, begin := range map[string]beginner{"pgx.Tx": beginPgx, "sql.Tx": beginSQL} {
		t.Run(name, func(t *testing.T) {
			tx := begin(t, server.URL(t), server.Schema(t), "READ COMMITTED")
			must(t, tx.exec(settings))
			w := put("a", 0, 1)
			w.Due, w.Data = time.Date(2031, 2, 3, 4, 5, 6, 789012000, time.UTC), []byte("\\x41\x00\xff é")
			must(t, commit(t, tx, w))
			got, err := tx.Get(t.Context(), w.Key)
			must(t, err)
			listed, err := tx.List(t.Context(), store.Query{Kind: w.Kind, DueBy: w.Due, ByDue: true, Limit: 9})
			must(t, err)
			if diff := cmp.Diff([]store.Record{w.Record, w.Record}, append(listed, got)); diff != "" {
				t.Errorf("records (-want +got):\n%s", diff)
			}
		})
	}
}
