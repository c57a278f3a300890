package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"testing"
	"testing/synctest"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/onramp/onramp"
)

type transport func(*http.Request) int

func (answer transport) RoundTrip(r *http.Request) (*http.Response, error) {
	reply := httptest.NewRecorder()
	reply.WriteHeader(answer(r))
	return reply.Result(), nil
}

func TestTheBacklogRaisesAnAlertOnceAnHour(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		began := time.Now()
		minute := func() int { return int(time.Since(began).Minutes()) }
		var got []string
		pager, _ := newService("alert service", "http://127.0.0.1", &http.Client{Transport: transport(func(r *http.Request) int {
			var alert struct{ Text string }
			if json.NewDecoder(r.Body).Decode(&alert) != nil || minute() == 5 {
				return http.StatusBadGateway
			}
			got = append(got, fmt.Sprint(minute(), ": ", alert.Text))
			return http.StatusNoContent
		})})
		ctx, cancel := context.WithTimeout(t.Context(), 70*time.Minute+time.Second)
		defer cancel()
		_ = alarm{pager, slog.New(slog.DiscardHandler)}.watch(ctx, func(context.Context) ([]onramp.QueueSummary, error) {
			if minute() == 30 || minute() == 31 {
				return nil, errors.New("the store is down")
			}
			wallets := map[int]int{2: 1, 3: 1, 10: 1}[minute()]
			return []onramp.QueueSummary{{Queue: onramp.QueueRefundsOwed, Count: 2, Age: time.Since(began)}, {Queue: onramp.QueueWalletAlerts, Count: wallets}}, nil
		})
		if diff := cmp.Diff([]string{
			"2: wallet_alerts has 1 waiting, the oldest for 0s.",
			"6: refunds_owed has 2 waiting, the oldest for 6m0s.",
			"10: wallet_alerts has 1 waiting, the oldest for 0s.",
			"30: The backlog cannot be read.",
			"66: refunds_owed has 2 waiting, the oldest for 1h6m0s.",
		}, got); diff != "" {
			t.Error(diff)
		}
	})
}
