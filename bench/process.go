package main

import (
	"archive/zip"
	"bytes"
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

// releasedCommit is the previous release.
const releasedCommit = "af3d30bc1a53e7f934749f9ccb2d84a01c6b1b43"

var errNoHistory = errors.New("the previous release is not in this checkout's history")

// build compiles ./instance in the module at dir.
func (l *lab) build(ctx context.Context, name, dir string, flags ...string) (string, error) {
	program := filepath.Join(l.dir, name+".exe")
	cmd := exec.CommandContext(ctx, "go", append(append([]string{"build", "-buildvcs=false", "-o", program}, flags...), "./instance")...)
	cmd.Dir = dir
	if output, err := cmd.CombinedOutput(); err != nil {
		return "", fmt.Errorf("building %s: %w\n%s", name, err, output)
	}
	return program, nil
}

// buildReleased compiles today's shop against the previous release.
func (l *lab) buildReleased(ctx context.Context) (string, error) {
	archive, err := exec.CommandContext(ctx, "git", "-C", "..", "archive", "--format=zip", releasedCommit, ":!bench").Output()
	if err != nil {
		return "", errNoHistory
	}
	source, err := zip.NewReader(bytes.NewReader(archive), int64(len(archive)))
	if err != nil {
		return "", err
	}
	dir := filepath.Join(l.dir, "released", "bench")
	if err := errors.Join(os.CopyFS(filepath.Dir(dir), source),
		os.CopyFS(filepath.Join(dir, "shop"), os.DirFS("shop")), os.CopyFS(filepath.Join(dir, "instance"), os.DirFS("instance"))); err != nil {
		return "", err
	}
	return l.build(ctx, "released", dir, "-trimpath", "-tags=released")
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
