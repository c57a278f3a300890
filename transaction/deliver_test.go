package transaction_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/transaction"
)

type result = transaction.DeliveryResult

type deliverer func(transaction.Delivery) (result, error)

func (f deliverer) Deliver(_ context.Context, d transaction.Delivery) (result, error) { return f(d) }

func (f deliverer) wire(w *sandbox.Wiring) { w.Transactions.Deliverer = f }

func TestAnUnknownOutcomeIsAskedAgainOnScheduleAndNeverRefunded(t *testing.T) {
	// In seconds. The short wait makes an attempt fall on the hour.
	waits := []time.Duration{5, 10, 20, 40, 80, 160, 320, 600, 600, 600, 600, 565, 600, 600}
	unknown := []func() (result, error){
		func() (result, error) { return result{Outcome: transaction.Pending}, nil },
		func() (result, error) { return result{Outcome: transaction.Failed}, errors.New("reply lost") },
		func() (result, error) { return result{Outcome: transaction.Delivered}, context.DeadlineExceeded },
		func() (result, error) { return result{Outcome: "FAILED"}, nil },
		func() (result, error) { return result{}, nil },
		func() (result, error) { panic("broken") },
	}
	stores.InSandbox(t, func(t *testing.T, e *ft.Env) {
		var asked []string
		worker := e.Instance(deliverer(func(d transaction.Delivery) (result, error) {
			asked = append(asked, fmt.Sprint(d.Key, " ", d.BaseUnits, " ", d.Destination.Wallet.ID))
			return unknown[len(asked)%len(unknown)]()
		}).wire)
		id := start(e)
		worker.Wait(0)
		for i, wait := range waits {
			worker.Wait(wait*time.Second - instant)
			ft.Equal(t, "attempts just before", len(asked), i+1)
			worker.Wait(instant)
			ft.Equal(t, "delayed", strings.HasSuffix(e.Happenings(id), "delayed"), i >= 11)
		}
		ft.Equal(t, "requests", asked, slices.Repeat([]string{id + " 192000000 wlt_customer"}, len(waits)+1))
		e.Wait(10 * time.Minute)
		ft.Equal(t, "history", e.Happenings(id), "processing delayed completed")
	})
}

func TestWhatADelivererSaysIsRecordedHoweverItIsPut(t *testing.T) {
	stores.InSandbox(t, func(t *testing.T, e *ft.Env) {
		id, arrival := start(e), e.Clock.Now().Add(time.Hour)
		answer := func(r result) transaction.Transaction {
			e.Instance(deliverer(func(transaction.Delivery) (result, error) { return r, nil }).wire).Wait(time.Minute)
			return get(e, id)
		}
		answer(result{Outcome: transaction.Pending, Reference: "ref", EstimatedArrival: arrival})
		got := answer(result{Outcome: transaction.Pending, EstimatedArrival: arrival.AddDate(9000, 0, 0)})
		ft.Equal(t, "pending", []any{got.DeliveryReference, got.EstimatedArrival}, []any{"ref", arrival})
		got = answer(result{Outcome: transaction.Failed, Failure: transaction.Failure{Message: "\x00" + strings.Repeat("é", 200)}})
		ft.Equal(t, "failure", got.Failure, &transaction.Failure{Code: "not_delivered", Message: "\uFFFD" + strings.Repeat("é", 126)})
		ft.Equal(t, "failed", []any{got.DeliveryReference, got.CustomerView().DeliveryReference, got.EstimatedArrival}, []any{"ref", "", time.Time{}})
	})
}

func TestADelivererThatContradictsItselfIsReported(t *testing.T) {
	e := ft.New(t, ft.Memory(t))
	id, logged := start(e, delivery(sandbox.Refuse)), new(bytes.Buffer)
	e.Instance(deliverer(func(transaction.Delivery) (result, error) {
		e.Wait(time.Minute) // the lease runs out, and another worker hears of a failure
		return result{Outcome: transaction.Delivered}, nil
	}).wire, func(w *sandbox.Wiring) { w.Core.Logger = slog.New(slog.NewTextHandler(logged, nil)) }).Wait(0)
	ft.Equal(t, "history", e.Happenings(id), "processing failed")
	ft.Equal(t, logged.String(), regexp.MustCompile("ERROR.*contradicted.*"+id).Match(logged.Bytes()), true)
}

// verdicts gives its first caller one verdict, and every other the opposite.
type verdicts struct {
	first, others transaction.Verdict
	asked         atomic.Bool
}

func (v *verdicts) Screen(context.Context, transaction.Transaction) (transaction.ScreeningResult, error) {
	if v.asked.Swap(true) {
		return transaction.ScreeningResult{Verdict: v.others}, nil
	}
	return transaction.ScreeningResult{Verdict: v.first}, nil
}

func TestRaceOfTwoWorkersWithDifferentVerdicts(t *testing.T) {
	t.Parallel()
	for first, others := range map[transaction.Verdict]transaction.Verdict{"hold": "clear", "clear": "hold"} {
		t.Run(string(first), func(t *testing.T) {
			stores.Each(t, func(t *testing.T, open ft.Open) {
				screener := &verdicts{first: first, others: others}
				ft.Interleave(t, open, func(e *ft.Env) ft.Race {
					screener.asked.Store(false)
					// The lost reply leaves crypto sent but not on record, when a late hold would do harm.
					id := start(e, delivery(sandbox.TimeOut))
					work := func(e *ft.Env) { e.Wait(time.Minute) } // outlasts the other's lease
					return ft.Race{A: work, B: work, Check: func(t *testing.T) {
						work(e)
						got := fmt.Sprint(e.Happenings(id), " ", ft.Must(e.World.Tally(t.Context(), get(e, id).CustomerID))(t).Deliveries)
						if got != "processing underReview 0" && got != "processing completed 1" {
							t.Errorf("history and deliveries: %s", got)
						}
					}}
				}, func(w *sandbox.Wiring) { w.Transactions.Screener = screener })
			})
		})
	}
}
