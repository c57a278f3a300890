package integration

import (
	"context"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/internal/testkit/pgtest"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
)

const waitingForStandby = ` FROM pg_stat_activity WHERE wait_event = 'SyncRep'`

// The standby goes down under load, and the primary's waits for it are cancelled,
// so the primary shows commits that the standby lacks. Then the primary is lost.
// A caller that has its answer never asks again, so an answer given too soon
// leaves the audit a record short.
func TestAFailoverUnderLoadLosesNothingAcknowledgedAndPaysNothingTwice(t *testing.T) {
	t.Parallel()
	const visits = 40
	ctx, cancel := context.WithTimeout(t.Context(), 3*time.Minute)
	defer cancel()
	primary, standby := pgtest.Pair(t)
	url := pgtest.URLOf(primary, standby) + "&target_session_attrs=read-write&pool_max_conns=16"
	c := newCluster(t, url)
	load, loadCtx := errgroup.WithContext(ctx)
	load.SetLimit(9)
	for n := range visits {
		load.Go(func() error { return c.visit(loadCtx, n) })
		if n != visits/2 {
			continue
		}
		standby.Crash()
		for range 10 {
			check(t, primary.Await(ctx, `SELECT count(pg_cancel_backend(pid)) > 0`+waitingForStandby))
		}
		primary.Crash()
		check(t, standby.Restart(ctx))
		check(t, standby.Promote(ctx))
	}
	check(t, load.Wait())
	c.finish(ctx, t)
	c.audit(t, pgtest.Connect(t, url), visits)
}

func TestARepeatIsNotAcknowledgedUntilTheStandbyHasIt(t *testing.T) {
	t.Parallel()
	primary, standby := pgtest.Pair(t)
	st := openAt(t, primary.URL())
	env := flowtest.New(t, flowtest.Memory(t), func(w *sandbox.Wiring) { w.Core.Store = st })
	calls := writes(env)
	void := retail.VoidParams{Network: sandbox.GreenDot, Reference: "never seen"}
	calls["void"] = func(ctx context.Context) error { return errOf(env.Till.Void(ctx, void)) }
	names := []string{"cash-in", "template", "card order", "authorize", "deposit", "void"}

	standby.Crash()
	for _, name := range names {
		for range 2 { // the second finds what the first wrote
			answered := make(chan error, 1)
			go func() { answered <- calls[name](t.Context()) }()
			for len(answered) == 0 {
				check(t, primary.Await(t.Context(), `SELECT count(pg_cancel_backend(pid)) >= 0`+waitingForStandby))
			}
			if err := <-answered; err == nil {
				t.Errorf("%s was acknowledged with the standby down", name)
			} else {
				flowtest.Refused(t, err, onramp.ErrUnavailable)
			}
		}
	}

	check(t, standby.Restart(t.Context()))
	for _, name := range names {
		check(t, calls[name](t.Context()))
	}
	primary.Crash()
	check(t, standby.Promote(t.Context()))
	check(t, standby.Await(t.Context(), `SELECT count(*) = 1 FROM onramp.onramp_deposits WHERE status = 'applied'`))
}
