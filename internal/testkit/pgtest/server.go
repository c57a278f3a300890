// Package pgtest gives tests and benchmarks a PostgreSQL server.
//
// Most tests want [Shared]. One that restarts the server or reads its log wants
// [Private], and a program that is not a test calls [Start].
package pgtest

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"syscall"
)

// ErrNotInstalled is wrapped by the error for a program that cannot be found.
var ErrNotInstalled = errors.New("not installed")

// Options set up a private server.
type Options struct {
	// Fsync makes commits wait for the disk, as a benchmark needs. Without it
	// they still survive [Server.Restart].
	Fsync bool
	// Settings are further server settings, each as name=value.
	Settings []string
}

// Server is a private PostgreSQL server on loopback, in a temporary directory.
// On Unix both go away with this process, however it ends. Its methods, except
// URL and Log, are for one goroutine at a time.
type Server struct {
	daemon   *daemon
	bin      string
	password string
	options  Options
}

// Start creates and starts a server from the binaries on PATH, or else from
// Debian's newest.
func Start(ctx context.Context, options Options) (*Server, error) {
	bin, err := findBinaries()
	if err != nil {
		return nil, err
	}
	d, err := newDaemon(syscall.SIGQUIT) // an immediate shutdown, with no checkpoint
	if err != nil {
		return nil, fmt.Errorf("pgtest: %w", err)
	}
	s := &Server{daemon: d, bin: bin, password: rand.Text(), options: options}
	if err = s.initdb(ctx); err == nil {
		err = d.startOnFreePort(ctx, s.launch)
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("pgtest: start PostgreSQL: %w", err), d.remove())
	}
	return s, nil
}

// URL returns the superuser's connection string, which a restart does not change.
func (s *Server) URL() string {
	return fmt.Sprintf("postgres://postgres:%s@127.0.0.1:%d/postgres?sslmode=disable", s.password, s.daemon.port)
}

// Log returns what the server has logged so far.
func (s *Server) Log() string { return s.daemon.log() }

// Crash ends the server as a failure would, and keeps its data for Restart.
func (s *Server) Crash() { s.daemon.halt() }

// Restart crashes the server if it is up, and waits until it has recovered.
func (s *Server) Restart(ctx context.Context) error {
	s.Crash()
	// A client that is reconnecting can hold the port for a moment.
	return retry(ctx, func() error { return s.launch(ctx) })
}

// Stop ends the server and deletes its data.
func (s *Server) Stop() error { return s.daemon.remove() }

func (s *Server) data() string { return filepath.Join(s.daemon.dir, "data") }

func (s *Server) initdb(ctx context.Context) error {
	passwordFile, err := s.daemon.writeFile("password", s.password)
	if err != nil {
		return err
	}
	run := func(more ...string) error {
		args := append([]string{
			"--pgdata", s.data(), "--username=postgres", "--pwfile", passwordFile, "--auth=scram-sha-256",
			"--encoding=UTF8", "--locale=C", "--no-sync",
		}, more...)
		out, err := s.daemon.command(ctx, filepath.Join(s.bin, "initdb"), args...).CombinedOutput()
		if err != nil {
			return fmt.Errorf("initdb: %w\n%s", err, out)
		}
		return nil
	}
	// Sort as a real database does, not bytewise, wherever the build allows.
	if run("--locale-provider=icu", "--icu-locale=en-US") == nil {
		return nil
	}
	return run()
}

func (s *Server) launch(ctx context.Context) error {
	args := []string{"-D", s.data(), "-p", strconv.Itoa(s.daemon.port)}
	for _, setting := range append([]string{
		"listen_addresses=127.0.0.1", "unix_socket_directories=", "max_connections=200",
		"fsync=" + strconv.FormatBool(s.options.Fsync),
	}, s.options.Settings...) {
		args = append(args, "-c", setting)
	}
	return s.daemon.start(ctx, s.URL(), filepath.Join(s.bin, "postgres"), args...)
}

func findBinaries() (string, error) {
	debian, _ := filepath.Glob("/usr/lib/postgresql/[1-9][0-9]/bin/initdb") // the pattern is valid
	slices.Reverse(debian)
	initdb, err := findProgram(append([]string{"initdb"}, debian...)...)
	if err != nil {
		return "", err
	}
	initdb, err = filepath.EvalSymlinks(initdb)
	return filepath.Dir(initdb), err
}

func findProgram(names ...string) (string, error) {
	for _, name := range names {
		if path, err := exec.LookPath(name); err == nil {
			return path, nil
		}
	}
	return "", fmt.Errorf("pgtest: %s is %w", names[0], ErrNotInstalled)
}
