package main

import (
	"context"
	"fmt"
	"log/slog"
	"net/http"
	"strings"
	"time"

	"github.com/onramp/onramp"
)

const (
	// patience is how long an item may wait before somebody is told.
	patience = 5 * time.Minute
	// repeatAfter is how long the same alert stays quiet.
	repeatAfter = time.Hour
)

// alarm posts {"text": …} to a chat room or a pager. A text names queues and counts,
// and no customer. Each instance alerts by itself.
type alarm struct {
	to  service
	log *slog.Logger
}

func (a alarm) raise(ctx context.Context, text string) (sent bool) {
	err := a.to.call(ctx, http.MethodPost, nil, map[string]string{"text": text}, nil)
	if err != nil && ctx.Err() == nil {
		a.log.ErrorContext(ctx, "an alert was not sent", "alert", text, "error", err)
	}
	return err == nil
}

// watch reads the backlog every minute, until ctx ends.
func (a alarm) watch(ctx context.Context, backlog func(context.Context) ([]onramp.QueueSummary, error)) error {
	alerted := map[onramp.Queue]time.Time{}
	return every(ctx, time.Minute, func() {
		var lines []string
		var named []onramp.Queue
		add := func(queue onramp.Queue, line string) {
			if time.Since(alerted[queue]) >= repeatAfter {
				lines, named = append(lines, line), append(named, queue)
			}
		}
		queues, err := backlog(ctx)
		if err != nil {
			add("", "The backlog cannot be read.")
		}
		for _, q := range queues {
			if q.Count == 0 {
				delete(alerted, q.Queue)
			} else if q.Age >= patience || q.Queue == onramp.QueueWalletAlerts || q.Queue == onramp.QueueContradictions {
				add(q.Queue, fmt.Sprintf("%s has %d waiting, the oldest for %v.", q.Queue, q.Count, q.Age.Round(time.Minute)))
			}
		}
		if len(lines) > 0 && a.raise(ctx, strings.Join(lines, "\n")) {
			for _, queue := range named {
				alerted[queue] = time.Now()
			}
		}
	})
}

// every does a job after each interval, until ctx ends.
func every(ctx context.Context, interval time.Duration, job func()) error {
	ticker := time.NewTicker(interval)
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return nil
		case <-ticker.C:
			job()
		}
	}
}
