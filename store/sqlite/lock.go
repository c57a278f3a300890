package sqlite

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"time"

	sqlite3 "modernc.org/sqlite/lib"
)

// busyTimeout is the longest wait for the write lock.
const busyTimeout = 30 * time.Second

var errLocked = errors.New("another transaction has held the write lock for too long")

// turnstile queues this store's write transactions in order of arrival. SQLite's
// own lock is only polled, so under load the writer would starve the host.
type turnstile chan struct{}

func (t turnstile) enter(ctx context.Context, since time.Time, closing <-chan struct{}) error {
	select {
	case t <- struct{}{}:
		return nil
	default:
	}
	select {
	case t <- struct{}{}:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	case <-closing:
		return errClosed
	case <-time.After(busyTimeout - time.Since(since)):
		return errLocked
	}
}

func (t turnstile) leave() { <-t }

// whileBusy repeats try while another connection has the file locked. SQLite's
// busy handler is not enough: it backs off too far to find a gap between a busy
// process's commits, and is skipped when two processes switch on WAL at once.
func whileBusy(ctx context.Context, since time.Time, try func() error) error {
	for {
		err := try()
		if !hasCode(err, sqlite3.SQLITE_BUSY) {
			return err
		}
		if time.Since(since) > busyTimeout {
			return fmt.Errorf("%w: %w", errLocked, err)
		}
		select {
		case <-time.After(rand.N(2 * time.Millisecond)):
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}
