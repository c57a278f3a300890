// Package host is a program that compiles against both the previous release and
// today's build. It reads calls as lines of JSON and finds each method by name,
// so a test can also call what only today's build has.
//
// It may use only what the previous release exported.
package host

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/store/postgres"
	"github.com/onramp/onramp/store/sqlite"
	"github.com/onramp/onramp/webhook"
)

// Setup is the first line of input.
type Setup struct {
	// Database is a SQLite file, or a PostgreSQL URL that goes with Schema.
	Database, Schema string
	// Settings is JSON that is laid over the [sandbox.Wiring].
	Settings json.RawMessage
}

// Call is every later line of input.
type Call struct {
	Now time.Time
	// Method is a path from the [sandbox.System], such as "Till.Deposit".
	Method string
	// Args are the arguments after the context.
	Args []json.RawMessage
}

// Reply answers the Setup or a Call.
type Reply struct {
	Result json.RawMessage
	Code   onramp.ErrorCode
	Error  string
}

// Main serves calls until its input ends, and returns the exit code.
func Main() int {
	if err := serve(context.Background(), json.NewDecoder(os.Stdin), json.NewEncoder(os.Stdout)); !errors.Is(err, io.EOF) {
		fmt.Fprintln(os.Stderr, err)
		return 1
	}
	return 0
}

func serve(ctx context.Context, in *json.Decoder, out *json.Encoder) error {
	var setup Setup
	if err := in.Decode(&setup); err != nil {
		return err
	}
	system, err := setup.start(ctx)
	if err != nil {
		return err
	}
	for reply := (Reply{}); ; {
		if err := out.Encode(reply); err != nil {
			return err
		}
		var call Call
		if err := in.Decode(&call); err != nil {
			return err
		}
		system.Clock.Advance(call.Now.Sub(system.Clock.Now()))
		if reply, err = call.perform(ctx, system); err != nil {
			return fmt.Errorf("%s: %w", call.Method, err)
		}
	}
}

func (s Setup) start(ctx context.Context) (*sandbox.System, error) {
	st, err := s.open(ctx)
	if err != nil {
		return nil, err
	}
	var badSettings error
	system, err := sandbox.New(sandbox.Config{Store: st, Customize: func(w *sandbox.Wiring) {
		badSettings = json.Unmarshal(s.Settings, w)
	}})
	if err := errors.Join(badSettings, err); err != nil {
		return nil, err
	}
	_, err = webhook.New(system.Core, webhook.Config{})
	return system, err
}

func (s Setup) open(ctx context.Context) (store.Store, error) {
	if !strings.Contains(s.Database, "://") {
		return sqlite.Open(ctx, s.Database)
	}
	pool, err := pgxpool.New(ctx, s.Database)
	if err != nil {
		return nil, err
	}
	return postgres.New(ctx, pool, postgres.Config{Schema: s.Schema})
}
