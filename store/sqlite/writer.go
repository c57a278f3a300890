package sqlite

import (
	"bytes"
	"context"
	"database/sql"
	"errors"
	"runtime"
	"sync"
	"time"

	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/store/internal/contract"
)

// maxGroup bounds how long the first commit of a group waits for the last.
const maxGroup = 64

var errClosed = errors.New("the store is closed")

// writer owns the one connection that the store writes through. Commits that
// arrive while it is busy go into its next transaction together, so that they
// share one sync.
type writer struct {
	conn     *statements
	turn     turnstile
	requests chan *request
	closing  chan struct{}
	close    func() error
}

type request struct {
	ctx     context.Context
	writes  []store.Write
	arrived time.Time
	outcome error
	done    chan struct{}
}

// startWriter migrates the database and takes charge of db.
func startWriter(ctx context.Context, db *sql.DB, turn turnstile) (*writer, error) {
	var conn *sql.Conn
	err := whileBusy(ctx, time.Now(), func() (err error) {
		if err = migrate(ctx, db); err == nil {
			conn, err = db.Conn(ctx)
		}
		return err
	})
	if err != nil {
		return nil, errors.Join(err, db.Close())
	}
	w := &writer{
		conn:     &statements{source: conn},
		turn:     turn,
		requests: make(chan *request),
		closing:  make(chan struct{}),
	}
	var running sync.WaitGroup
	running.Go(w.run)
	w.close = sync.OnceValue(func() error {
		close(w.closing)
		running.Wait()
		return errors.Join(w.conn.close(), db.Close())
	})
	return w, nil
}

func (w *writer) commit(ctx context.Context, writes []store.Write) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	writes, err := contract.Sorted(writes)
	if err != nil || len(writes) == 0 {
		return err
	}
	// A caller that gives up has its buffers back while the writer may still be at work.
	for i := range writes {
		writes[i].Data = bytes.Clone(writes[i].Data)
	}
	req := &request{ctx: ctx, writes: writes, arrived: time.Now(), done: make(chan struct{})}
	select {
	case w.requests <- req:
	case <-w.closing:
		return errClosed
	case <-ctx.Done():
		return ctx.Err()
	}
	select {
	case <-req.done:
		return req.outcome
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (w *writer) run() {
	for {
		select {
		case first := <-w.requests:
			group, err := w.transact(first)
			for _, req := range group {
				if err != nil {
					req.outcome = err
				}
				close(req.done)
			}
		case <-w.closing:
			return
		}
	}
}

// transact writes first, and whatever else is waiting, in one transaction. An
// error is the outcome of the whole group.
func (w *writer) transact(first *request) ([]*request, error) {
	group := []*request{first}
	if err := w.turn.enter(first.ctx, first.arrived, w.closing); err != nil {
		return group, err
	}
	defer w.turn.leave()
	if err := whileBusy(first.ctx, first.arrived, w.begin); err != nil {
		return group, err
	}
	if err := checkVersion(w.conn); err != nil {
		return group, w.abandon(err)
	}
	for i := 0; i < len(group); i++ {
		req := group[i]
		if req.outcome = req.ctx.Err(); req.outcome == nil {
			var intact bool
			if intact, req.outcome = apply(w.conn, req.writes); !intact {
				return group, w.abandon(req.outcome)
			}
		}
		if group = w.admit(group); i == len(group)-1 {
			runtime.Gosched() // callers that are about to commit can then share this sync
			group = w.admit(group)
		}
	}
	if err := exec(w.conn, `COMMIT`); err != nil {
		return group, w.abandon(err)
	}
	return group, nil
}

func (w *writer) begin() error {
	select {
	case <-w.closing:
		return errClosed
	default:
		return exec(w.conn, `BEGIN IMMEDIATE`)
	}
}

// admit adds a waiting request to group, if there is one and there is room.
func (w *writer) admit(group []*request) []*request {
	if len(group) < maxGroup {
		select {
		case req := <-w.requests:
			return append(group, req)
		default:
		}
	}
	return group
}

// abandon rolls the transaction back, and returns cause.
func (w *writer) abandon(cause error) error {
	_ = exec(w.conn, `ROLLBACK`) // fails when SQLite has rolled back by itself
	return cause
}
