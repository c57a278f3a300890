package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/rpc"
	"os"
	"os/exec"
	"path/filepath"

	"github.com/onramp/onramp/bench/shop"
)

// build compiles ./instance.
func (l *lab) build(ctx context.Context) (string, error) {
	program := filepath.Join(l.dir, "instance.exe")
	if output, err := exec.CommandContext(ctx, "go", "build", "-buildvcs=false", "-o", program, "./instance").CombinedOutput(); err != nil {
		return "", fmt.Errorf("building the instance: %w\n%s", err, output)
	}
	return program, nil
}

// process is an instance in a process of its own, and so with a heap of its own.
type process struct{ client *rpc.Client }

// launch starts a program, which ends when the lab closes.
func (l *lab) launch(ctx context.Context, program, schema string, ledger bool) (process, error) {
	cmd := exec.CommandContext(ctx, program, "-schema="+schema, fmt.Sprint("-ledger=", ledger))
	cmd.Env, cmd.Stderr = append(os.Environ(), "DATABASE_URL="+l.url()), os.Stderr
	in, inErr := cmd.StdinPipe()
	out, outErr := cmd.StdoutPipe()
	if err := errors.Join(inErr, outErr, cmd.Start()); err != nil {
		return process{}, err
	}
	p := process{rpc.NewClient(struct {
		io.Reader
		io.WriteCloser
	}{out, in})}
	l.cleanups = append(l.cleanups, func() { _, _ = p.client.Close(), cmd.Wait() })
	return p, nil
}

func (p process) order(method string, argument any) error {
	return p.client.Call("Shop."+method, argument, new(int))
}

func (p process) Start(context.Context) (stop func(), err error) {
	return func() { _ = p.order("Stop", 0) }, p.order("Start", 0)
}

func (p process) Load(_ context.Context, callers, n int) error {
	return p.order("Load", [2]int{callers, n})
}

func (p process) Counts() (counts shop.Counts, err error) {
	err = p.client.Call("Shop.Counts", 0, &counts)
	return counts, err
}

func (p process) Settle(context.Context) error { return p.order("Settle", 0) }

func (p process) Verify(_ context.Context, n int) error { return p.order("Verify", n) }
