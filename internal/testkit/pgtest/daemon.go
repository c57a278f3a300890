package pgtest

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
)

// daemon is a server process with a directory and a port of its own.
type daemon struct {
	dir      string
	port     int
	account  account
	watchdog *watchdog
	signal   syscall.Signal // ends the process at once
	process  *os.Process
	exited   chan struct{}
}

func newDaemon(signal syscall.Signal) (*daemon, error) {
	account, err := findAccount()
	if err != nil {
		return nil, err
	}
	dir, err := os.MkdirTemp("", "onramp-pgtest-")
	if err != nil {
		return nil, err
	}
	d := &daemon{dir: dir, account: account, signal: signal}
	if err = account.own(dir); err == nil {
		d.watchdog, err = startWatchdog(dir, signal)
	}
	if err != nil {
		return nil, errors.Join(err, os.RemoveAll(dir))
	}
	return d, nil
}

func (d *daemon) writeFile(name, text string) (string, error) {
	path := filepath.Join(d.dir, name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		return "", err
	}
	return path, d.account.own(path)
}

func (d *daemon) command(ctx context.Context, program string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Dir = d.dir
	cmd.SysProcAttr = d.account.attributes()
	return cmd
}

// startOnFreePort tries a few ports, as another process may take one first.
func (d *daemon) startOnFreePort(ctx context.Context, launch func(context.Context) error) error {
	return retry(ctx, func() error {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		if err != nil {
			return err
		}
		d.port = listener.Addr().(*net.TCPAddr).Port
		if err := listener.Close(); err != nil {
			return err
		}
		return launch(ctx)
	})
}

// start runs the program, and waits until it accepts a connection to url.
func (d *daemon) start(ctx context.Context, url, program string, args ...string) error {
	log, err := os.OpenFile(filepath.Join(d.dir, "log"), os.O_CREATE|os.O_WRONLY|os.O_APPEND, 0o600)
	if err != nil {
		return err
	}
	defer log.Close()
	cmd := d.command(context.WithoutCancel(ctx), program, args...)
	cmd.Stdout, cmd.Stderr = log, log
	if err := cmd.Start(); err != nil {
		return err
	}
	d.watchdog.watch(cmd.Process.Pid)
	exited := make(chan struct{})
	d.process, d.exited = cmd.Process, exited
	go func() {
		_ = cmd.Wait() // the log says why it ended
		d.watchdog.watch(0)
		close(exited)
	}()
	if err := d.await(ctx, url); err != nil {
		d.halt()
		return fmt.Errorf("%w\n%s", err, d.log())
	}
	return nil
}

func (d *daemon) await(ctx context.Context, url string) error {
	ctx, cancel := context.WithTimeout(ctx, time.Minute)
	defer cancel()
	for {
		conn, err := pgconn.Connect(ctx, url)
		if err == nil {
			return conn.Close(ctx)
		}
		select {
		case <-d.exited:
			return errors.New("the server exited")
		case <-ctx.Done():
			return errors.Join(ctx.Err(), err)
		case <-time.After(20 * time.Millisecond):
		}
	}
}

func (d *daemon) halt() {
	if d.process == nil {
		return
	}
	if d.process.Signal(d.signal) != nil {
		_ = d.process.Kill() // Windows has no signals; elsewhere it has ended already
	}
	<-d.exited
	d.process = nil
}

func (d *daemon) remove() error {
	d.halt()
	d.watchdog.stop()
	return os.RemoveAll(d.dir)
}

func (d *daemon) log() string {
	text, err := os.ReadFile(filepath.Join(d.dir, "log"))
	if err != nil {
		return err.Error()
	}
	return string(text)
}

func retry(ctx context.Context, try func() error) error {
	for attempt := 1; ; attempt++ {
		err := try()
		if err == nil || attempt == 5 || errors.Is(err, context.DeadlineExceeded) {
			return err
		}
		select {
		case <-ctx.Done():
			return err
		case <-time.After(time.Duration(attempt) * 100 * time.Millisecond):
		}
	}
}
