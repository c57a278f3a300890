package main

import (
	"context"
	"log/slog"
	"time"

	"github.com/dbos-inc/dbos-transact-golang/dbos"
	"github.com/jackc/pgx/v5/pgxpool"
)

// threeSteps is create, deposit and deliver at their lightest: each step
// checkpoints one short id, and stores no rows of its own.
func threeSteps(ctx dbos.Context, id string) (string, error) {
	for _, name := range []string{"create", "deposit", "deliver"} {
		if _, err := dbos.RunAsStep(ctx, func(context.Context) (string, error) { return id, nil }, dbos.WithStepName(name)); err != nil {
			return "", err
		}
	}
	return id, nil
}

// dbos starts workflows directly, which is cheaper than through a DBOS queue.
func (l *lab) dbos(n int) func(context.Context) (float64, error) {
	total := 0
	return func(ctx context.Context) (float64, error) {
		pool, err := pgxpool.NewWithConfig(ctx, l.pool.Config()) // DBOS closes the pool that it is given
		if err != nil {
			return 0, err
		}
		defer pool.Close()
		app, err := dbos.NewContext(ctx, dbos.Config{AppName: "bench", SystemDBPool: pool, Logger: slog.New(slog.DiscardHandler)})
		if err != nil {
			return 0, err
		}
		dbos.RegisterWorkflow(app, threeSteps)
		if err := dbos.Launch(app); err != nil {
			return 0, err
		}
		defer dbos.Shutdown(app, 10*time.Second) //nolint:errcheck // the round has been verified by then
		purchase := func(context.Context) error {
			key := randomKey()
			handle, err := dbos.RunWorkflow(app, threeSteps, key, dbos.WithWorkflowID(key))
			if err == nil {
				_, err = handle.GetResult()
			}
			return err
		}
		warmUp := n / 10 // the other sides' pool is already open, and has its statements prepared
		if err := share(ctx, callers, warmUp, purchase); err != nil {
			return 0, err
		}
		began := time.Now()
		if err := share(ctx, callers, n, purchase); err != nil {
			return 0, err
		}
		rate := perSecond(n, began)
		total += warmUp + n
		succeeded, err := l.number(ctx, "SELECT count(*) FROM dbos.workflow_status WHERE status = 'SUCCESS'")
		if err != nil {
			return 0, err
		}
		return rate, expect("successful workflows", succeeded, total)
	}
}
