package migrate

import (
	"context"
	"encoding/json"
	"errors"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/store"
)

const cutShort = `{"id":`

// A record that today's code found absent would let a key or a hash be used again.
func TestDamageFollowsARecordToItsNewKey(t *testing.T) {
	order := row{Kind: "card_order", ID: "co_1", Status: "READY", Derived: true, Body: `{"hash":"0xa","paid":"30.23"}`}
	for name, test := range map[string]struct {
		old      []row
		kind, id string
		left     int
	}{
		"a wallet's transfer": {[]row{order, {Kind: "payout", ID: "po_1", Body: cutShort}}, "wallet_transfer", "po_1", 0},
		"a card transaction":  {[]row{order, {Kind: "hash", ID: "0xa", Body: `{}`}, {Kind: "card_transaction", ID: "0xa", Body: cutShort}}, "hash", "0xa", 0},
		"a hash, whose card transaction is kept": {
			[]row{order, {Kind: "hash", ID: "0xa", Body: cutShort}, {Kind: "card_transaction", ID: "0xa", Body: `{"spentBy":"cp_1"}`}}, "hash", "0xa", 1,
		},
	} {
		t.Run(name, func(t *testing.T) {
			st := oldStore(t, test.old...)
			g := New(configOf(st))
			finish(t, g)
			if _, err := read(t, g, test.kind, test.id); !errors.As(err, new(*kernel.Unreadable)) {
				t.Errorf("reading it gives %v", err)
			}
			rows := rowsOf(t, st)
			if left := only(rows, "payout", "card_transaction"); len(left) != test.left {
				t.Errorf("left behind: %v", left)
			}
			if made := only(rows, "card_payment"); test.kind == "hash" && len(made) > 0 {
				t.Errorf("made without knowing the hash's payments: %v", made)
			}
		})
	}
}

// Tills wait for the migration, so no record may hold it up.
func TestNoDamagedFieldStopsTheMigration(t *testing.T) {
	finish(t, New(configOf(oldStore(t,
		row{Kind: "subscriber", ID: "roster", Body: `{"declared":[{"name":"crm"}]}`},
		row{Kind: "card_order", ID: "co_1", Status: "CANCELLED", Body: `{"hash":"0xa","paid":"1"}`},
		row{Kind: "card_transaction", ID: "0xa", Body: `{"spentBy":"cp_1"}`},
		row{Kind: "card_payment", ID: "cp_1", Status: "applied", Body: `{"hash":"0xa","moves":[{"amount":"x"}]}`},
	))))

	sound := frozen(t, "format1-sqlite1-postgres1/sqlite.gz")
	for _, w := range slices.Concat(frozen(t, "format2-sqlite1-postgres1/sqlite.gz"), frozen(t, "format2-sqlite1-postgres1/wallet.sqlite.gz")) {
		if w.Kind != "event" && !slices.ContainsFunc(sound, func(other store.Write) bool { return other.Key == w.Key }) {
			sound = append(sound, w)
		}
	}
	junk := []string{`"x"`, `7`, `null`, `[{}]`, `[7]`, `{"at":7}`}
	for seed := range uint64(10) {
		random, st := rand.New(rand.NewPCG(seed, 0)), oldStore(t)
		for _, w := range sound {
			r := parse(w.Record)
			fields := slices.Sorted(maps.Keys(Field[map[string]any](r, "")))
			r.Set(append(fields, "")[random.IntN(len(fields)+1)], json.RawMessage(junk[random.IntN(len(junk))]))
			w.Data, _ = json.Marshal(envelope{r.header, r.Derived, r.body})
			if err := st.Commit(t.Context(), []store.Write{w}); err != nil {
				t.Fatal(err)
			}
		}
		finish(t, New(configOf(st)))
	}
}

// snapshot is a host's transaction that began before another process upgraded a record.
type snapshot struct {
	store.Store
	commits int
}

func (s *snapshot) Commit(context.Context, []store.Write) error {
	if s.commits++; s.commits > 1000 {
		return errors.New("the read never gives up")
	}
	return store.ErrConflict
}

func TestAReadInAStaleSnapshotGivesUp(t *testing.T) {
	st := oldStore(t, row{Kind: "deposit", ID: "dep_1", Body: `{}`})
	g := New(configOf(st))
	if err := g.Ready(t.Context()); err != nil {
		t.Fatal(err)
	}
	_, err := g.Join(&snapshot{Store: st}).Get(t.Context(), store.Key{Kind: "deposit", ID: "dep_1"})
	wantError(t, err, "kept changing")
}
