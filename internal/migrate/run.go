package migrate

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/onramp/onramp/store"
)

const (
	// callersShare is how long a call works on the open stage before it is refused,
	// so that a small store is migrated by its first call, worker or no worker.
	callersShare = time.Second
	reportEvery  = 2 * time.Second
)

// Migrate does batches for about the given time, and reports whether none is left.
// It stops early when the open stage ends.
func (g *Gate) Migrate(ctx context.Context, share time.Duration) (done bool, err error) {
	s, err := g.stage(ctx, g.config.Store, false)
	if err != nil || s == stageDone {
		return err == nil, err
	}
	s, err = g.work(ctx, s, share)
	return s == stageDone, err
}

// work does batches of one stage, unless another goroutine is at it, and returns
// the stage that the store is then in.
func (g *Gate) work(ctx context.Context, s stage, share time.Duration) (stage, error) {
	if !g.working.TryLock() {
		return s, nil
	}
	defer g.working.Unlock()
	for began := time.Now(); ; {
		tx := g.begin(ctx, g.config.Store)
		p, err := g.load(tx)
		if err == nil && p.Stage == s {
			if p, err = g.advance(tx, p); err == nil {
				g.report(ctx, p, p.Stage != s)
			}
		}
		switch {
		case errors.Is(err, store.ErrConflict): // with another instance's batch, or with a call
			pause(ctx, g.config.IDs.Jitter(min(share, 100*time.Millisecond)+1))
		case err != nil:
			return s, fmt.Errorf("migrating the store: %w", err)
		case p.Stage != s:
			g.remember(p.Stage)
			return p.Stage, nil
		}
		if time.Since(began) >= share {
			return s, nil
		}
	}
}

// report logs the progress every few seconds, and when a stage has ended.
func (g *Gate) report(ctx context.Context, p progress, ended bool) {
	if !ended && time.Since(g.reported) < reportEvery {
		return
	}
	g.reported = time.Now()
	message := "migrating the open work: calls are refused meanwhile"
	switch p.Stage {
	case stageDone:
		g.config.Log.InfoContext(ctx, "the migration is done", "written", p.Written)
		return
	case stageHistory:
		message = "migrating the history: calls are served meanwhile"
	case stageOpen:
	}
	walks := g.walks(p.Stage)
	g.config.Log.InfoContext(ctx, message, "kind", walks[p.Walk].Kind, "part", p.Walk+1, "parts", len(walks), "written", p.Written)
}

func pause(ctx context.Context, d time.Duration) {
	select {
	case <-ctx.Done():
	case <-time.After(d):
	}
}
