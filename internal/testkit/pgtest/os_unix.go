//go:build unix

package pgtest

import (
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/user"
	"strconv"
	"syscall"
)

// account is who a server runs as. PostgreSQL and PgBouncer refuse root.
type account struct {
	other *syscall.Credential // nil for this process's own user
}

func findAccount() (account, error) {
	if os.Geteuid() != 0 {
		return account{}, nil
	}
	u, err := user.Lookup("postgres")
	if err != nil {
		if u, err = user.Lookup("nobody"); err != nil {
			return account{}, fmt.Errorf("root needs another user to run a server as: %w", err)
		}
	}
	uid, uidErr := strconv.Atoi(u.Uid)
	gid, gidErr := strconv.Atoi(u.Gid)
	return account{&syscall.Credential{Uid: uint32(uid), Gid: uint32(gid)}}, errors.Join(uidErr, gidErr)
}

func (a account) own(path string) error {
	if a.other == nil {
		return nil
	}
	return os.Chown(path, int(a.other.Uid), int(a.other.Gid))
}

func (a account) attributes() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{Credential: a.other}
}

// watchdogScript notes each process id that it is sent. Its input ends when the
// process that started it does, even by SIGKILL, and then it cleans up.
const watchdogScript = `
pid=0
while read -r line; do pid=$line; done
if [ "$pid" != 0 ] && kill "-$2" "$pid"; then
	for _ in 1 2 3 4 5; do kill -0 "$pid" && sleep 1; done
fi
rm -rf "$1" || { sleep 5; rm -rf "$1"; }`

type watchdog struct {
	cmd   *exec.Cmd
	input io.WriteCloser
}

func startWatchdog(dir string, signal syscall.Signal) (*watchdog, error) {
	cmd := exec.Command("/bin/sh", "-c", watchdogScript, "pgtest-watchdog", dir, strconv.Itoa(int(signal)))
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true} // out of reach of Ctrl-C
	input, err := cmd.StdinPipe()
	if err != nil {
		return nil, err
	}
	return &watchdog{cmd, input}, cmd.Start()
}

// watch names the process to end, or none with 0.
func (w *watchdog) watch(pid int) { _, _ = fmt.Fprintln(w.input, pid) }

func (w *watchdog) stop() {
	_ = w.input.Close()
	_ = w.cmd.Wait() // the caller removes whatever is left
}
