package simulation

// This file is compiled into an earlier release's simulation; see upgrade_test.go.

import (
	"encoding/json"
	"math"
	"os"
	"reflect"
	"strings"
	"testing"
	"testing/synctest"

	"github.com/onramp/onramp/store"
)

const everyKind = `cash_in order_template transaction deposit card_order card_payment pause erasure damage wallet settlement break
	ledger ledger_entry event delivery subscriber receipt code reference hash redemption active_templates usage coupon_uses term
	waiting backfill cash_report screening watch card_transaction card_activation scan payout ledger_postings ledger_balance
	settlement_file settlement_lines settlement_match`

// TestHandOver stops each seed at the end of its storm, and prints what it leaves.
func TestHandOver(t *testing.T) {
	out := json.NewEncoder(os.Stdout)
	for seed := *firstSeed; seed < *firstSeed+*seeds; seed++ {
		synctest.Test(t, func(t *testing.T) {
			s, err := newSimulation(seed)
			if err != nil {
				t.Fatal(err)
			}
			var journal []json.RawMessage
			hook := reflect.ValueOf(&s.world.Books.Journal).Elem() // each release keeps an entry's type in another package
			hook.Set(reflect.MakeFunc(hook.Type(), func(args []reflect.Value) []reflect.Value {
				entry, _ := json.Marshal(args[0].Interface())
				journal = append(journal, entry)
				return nil
			}))
			s.storm()
			s.shutDown()
			s.weather, s.leapNext = weather{}, false
			s.play(0, nil)
			s.workers.Wait()
			var records []store.Record
			for _, kind := range strings.Fields(everyKind) {
				some, _ := s.store.List(t.Context(), store.Query{Kind: kind, Limit: math.MaxInt16})
				records = append(records, some...)
			}
			left := map[string]any{"Seed": seed, "Now": s.Now(), "Rules": s.rules, "Journal": journal, "Records": records}
			if err := out.Encode(left); err != nil || s.err != nil {
				t.Fatal(err, s.err)
			}
		})
	}
}
