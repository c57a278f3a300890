// Command production is a host to copy. It sells USDC on Polygon for cash, with
// no simulated part: a hot wallet delivers, Chainlink's feeds price, and the SDN
// list screens. It serves the API under /api and the console under /console.
//
// It is set up from the environment; see README.md. To make a caller's token:
//
//	production token ROLE NAME
package main

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"os"
	"os/signal"
	"syscall"
	"time"

	"golang.org/x/sync/errgroup"
)

// shutdownGrace is below the 30 seconds that process managers usually allow.
const shutdownGrace = 20 * time.Second

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second signal ends the process at once

	var err error
	switch args := os.Args[1:]; {
	case len(args) == 0:
		err = run(ctx, os.Getenv, slog.New(slog.NewJSONHandler(os.Stderr, nil)))
	case len(args) == 3 && args[0] == "token":
		err = printToken(os.Stdout, args[1], args[2])
	default:
		err = errors.New("usage: production, or production token ROLE NAME")
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

// run serves until ctx ends. Then it finishes the requests in hand, stops the
// worker and closes the store, in that order.
func run(ctx context.Context, getenv func(string) string, log *slog.Logger) error {
	settings, err := readSettings(getenv)
	if err != nil {
		return err
	}
	st, closeStore, err := openStore(ctx, settings.database, log)
	if err != nil {
		return fmt.Errorf("ONRAMP_DATABASE: %w", err)
	}
	defer closeStore()
	h, err := newHost(st, settings, log)
	if err != nil {
		return err
	}
	handler, err := h.handler(settings.callers, log)
	if err != nil {
		return err
	}
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", settings.addr)
	if err != nil {
		return fmt.Errorf("ONRAMP_ADDR: %w", err)
	}
	log.Info("listening", "addr", listener.Addr().String())

	// The work outlives ctx, since a request in hand may still start a delivery.
	working, stopWork := context.WithCancel(context.WithoutCancel(ctx))
	alarm := alarm{settings.alerts, log}
	group, serving := errgroup.WithContext(ctx)
	if settings.noWorker {
		log.Warn("ONRAMP_NO_WORKER is set, so this process delivers nothing")
	} else {
		group.Go(func() error { return h.core.Run(working) })
	}
	group.Go(func() error { return h.rates.Run(working) })
	group.Go(func() error { return h.sanctions.follow(working, alarm) })
	group.Go(func() error { return alarm.watch(working, h.core.Backlog) })
	group.Go(func() error {
		defer stopWork()
		return serve(serving, listener, handler, log)
	})
	return group.Wait()
}

func serve(ctx context.Context, listener net.Listener, handler http.Handler, log *slog.Logger) error {
	server := &http.Server{
		Handler:           handler,
		ReadHeaderTimeout: 5 * time.Second,
		ReadTimeout:       15 * time.Second,
		WriteTimeout:      time.Minute,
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
	return errors.Join(server.Shutdown(grace), server.Close())
}
