// Command server serves every flow over HTTP, to try with curl or to test a
// client against. Its providers are simulated: no money moves in it, unless
// -payout-rpc gives it a hot wallet.
//
//	go run ./examples/server
//
// It prints a link to the console and a first command to try. The routes under
// /sandbox make customers, script the providers and move the clock.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"os"
	"os/signal"
	"syscall"
	"time"
)

// The environment variables, which keep secrets off the command line.
const (
	envAPIKey        = "ONRAMP_API_KEY"
	envWebhookSecret = "ONRAMP_WEBHOOK_SECRET"
	envPayoutKey     = "ONRAMP_PAYOUT_KEY"
)

const shutdownGrace = 15 * time.Second

type options struct {
	addr, store, webhook, chainRPC, sdn string
	payoutRPC, payoutToken              string
	apiKey, webhookSecret, payoutKey    string
	demo                                bool
}

func main() {
	o := options{apiKey: os.Getenv(envAPIKey), webhookSecret: os.Getenv(envWebhookSecret), payoutKey: os.Getenv(envPayoutKey)}
	flag.StringVar(&o.addr, "addr", "127.0.0.1:8080", "the `address` to listen on")
	flag.StringVar(&o.store, "store", "onramp.db", "`where` state is kept: memory, a SQLite file or a postgres:// URL")
	flag.StringVar(&o.webhook, "webhook", "", "a `URL` that gets every event, signed with "+envWebhookSecret)
	flag.StringVar(&o.chainRPC, "chain-rpc", "", "the `URL` of a Gnosis Chain node, in place of the simulated chain")
	flag.StringVar(&o.sdn, "sdn", "", "a `folder` with sdn.csv and sdn_comments.csv, to screen destinations against")
	flag.StringVar(&o.payoutRPC, "payout-rpc", "", "the `URL` of a node on which a hot wallet delivers usdc, from the key in "+envPayoutKey)
	flag.StringVar(&o.payoutToken, "payout-token", "", "the `address` of the token that the hot wallet delivers")
	flag.BoolVar(&o.demo, "demo", false, "fill an empty store with a month of activity")
	flag.Parse()
	if flag.NArg() > 0 {
		fmt.Fprintln(os.Stderr, "server: takes only flags")
		flag.Usage()
		os.Exit(2)
	}

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second signal ends the process at once
	if err := run(ctx, o, os.Stdout, slog.Default()); err != nil {
		fmt.Fprintln(os.Stderr, "server:", err)
		os.Exit(1)
	}
}

// run serves until ctx ends. Then it finishes the requests in hand, stops the
// worker and closes the store, in that order.
func run(ctx context.Context, o options, out io.Writer, log *slog.Logger) error {
	st, closeStore, err := openStore(ctx, o.store)
	if err != nil {
		return fmt.Errorf("-store: %w", err)
	}
	defer closeStore()
	s, err := newServer(ctx, st, o, log)
	if err != nil {
		return err
	}
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", o.addr)
	if err != nil {
		return fmt.Errorf("-addr: %w", err)
	}
	s.greet(out, listener.Addr(), o)

	working, stopWork := context.WithCancel(context.WithoutCancel(ctx))
	worked := make(chan error, 1)
	go func() { worked <- s.control.Run(working) }()
	err = serve(ctx, listener, s.handler, log)
	stopWork()
	return errors.Join(err, <-worked)
}

func serve(ctx context.Context, listener net.Listener, handler http.Handler, log *slog.Logger) error {
	server := &http.Server{
		Handler:           handler,
		ReadHeaderTimeout: 5 * time.Second,
		ReadTimeout:       15 * time.Second,
		WriteTimeout:      125 * time.Second, // a move of the clock may take two minutes
		IdleTimeout:       time.Minute,
		MaxHeaderBytes:    64 << 10,
		ErrorLog:          slog.NewLogLogger(log.Handler(), slog.LevelError),
	}
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(listener) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), shutdownGrace)
	defer cancel()
	if err := server.Shutdown(grace); err != nil {
		log.Warn("requests were cut off at shutdown", "after", shutdownGrace)
		return server.Close()
	}
	return nil
}

// greet prints a secret only if the server made it up.
func (s *server) greet(out io.Writer, addr net.Addr, o options) {
	text := fmt.Sprintf("The onramp sandbox is at http://%s\n", addr)
	if s.Wallet == nil {
		text += "Its providers are simulated: no money moves and no card is made.\n"
	} else {
		text += "The hot wallet sends REAL tokens on the chain at -payout-rpc, for cash that is only simulated.\n"
	}
	if o.chainRPC != "" {
		text += "Card payments are read from the node at -chain-rpc.\n"
	}
	text += fmt.Sprintf("\nOpen the console and the playground:\n\n  http://%s%s\n", addr, s.signInPath)
	key := "$" + envAPIKey
	if o.apiKey == "" {
		key = s.control.APIKey()
		text += fmt.Sprintf("\nThe backend's token:\n\n  export %s=%s\n", envAPIKey, key)
	}
	if o.webhookSecret == "" {
		text += fmt.Sprintf("\nThe secret that signs webhooks:\n\n  export %s=%s\n", envWebhookSecret, s.control.WebhookSecret())
	}
	_, _ = fmt.Fprintf(out, "%s\nMake a customer:\n\n  curl -X POST -H \"Authorization: Bearer %s\" http://%s/sandbox/customers\n\n", text, key, addr)
}
