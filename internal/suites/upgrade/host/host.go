// Command host compiles against every release and against today's build, so it may
// use only what they all export. It reads calls as lines of JSON, and finds each
// method by name.
package main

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

type setup struct {
	// Database is a SQLite file, or a PostgreSQL URL that goes with Schema.
	Database, Schema string
	// Settings is JSON that is laid over the [sandbox.Wiring].
	Settings json.RawMessage
}

// call is every line of input after the setup.
type call struct {
	Now time.Time
	// Method is a path from the [sandbox.System], such as "Till.Deposit".
	Method string
	// Args are the arguments after the context.
	Args []json.RawMessage
}

type reply struct {
	Result json.RawMessage
	Code   onramp.ErrorCode
	Error  string
}

func main() {
	if err := serve(context.Background(), json.NewDecoder(os.Stdin), json.NewEncoder(os.Stdout)); !errors.Is(err, io.EOF) {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func serve(ctx context.Context, in *json.Decoder, out *json.Encoder) error {
	var setup setup
	if err := in.Decode(&setup); err != nil {
		return err
	}
	system, err := setup.start(ctx)
	if err != nil {
		return err
	}
	for reply := (reply{}); ; {
		if err := out.Encode(reply); err != nil {
			return err
		}
		var call call
		if err := in.Decode(&call); err != nil {
			return err
		}
		system.Clock.Advance(call.Now.Sub(system.Clock.Now()))
		if reply, err = call.perform(ctx, system); err != nil {
			return fmt.Errorf("%s: %w", call.Method, err)
		}
	}
}

func (s setup) start(ctx context.Context) (*sandbox.System, error) {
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

func (s setup) open(ctx context.Context) (store.Store, error) {
	if !strings.Contains(s.Database, "://") {
		return sqlite.Open(ctx, s.Database)
	}
	pool, err := pgxpool.New(ctx, s.Database)
	if err != nil {
		return nil, err
	}
	return postgres.New(ctx, pool, postgres.Config{Schema: s.Schema})
}
