package transaction_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/transaction"
)

func TestAnUnknownOutcomeIsAskedAgainOnScheduleAndNeverRefunded(t *testing.T) {
	longest := []time.Duration{5, 10, 20, 40, 80, 160, 320, 600, 600, 600, 600, 600, 600, 600, 600} // seconds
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
		hour := e.Clock.Now().Add(time.Hour)
		for i, most := range longest {
			next := get(e, id).NextAttemptAt
			wait := next.Sub(e.Clock.Now())
			// One wait is cut short, so that an attempt falls on the hour.
			if most *= time.Second; wait > most || wait < most*9/10 && !next.Equal(hour) {
				t.Errorf("wait %d is %v, want up to a tenth less than %v", i+1, wait, most)
			}
			worker.Wait(wait - instant)
			ft.Equal(t, "attempts just before", []int{len(asked), get(e, id).Attempts}, []int{i + 1, i + 1})
			worker.Wait(instant)
			ft.Equal(t, "delayed", strings.HasSuffix(e.Happenings(id), "delayed"), !next.Before(hour))
		}
		ft.Equal(t, "requests", asked, slices.Repeat([]string{get(e, id).DeliveryKey + " 192000000 wlt_customer"}, len(longest)+1))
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
