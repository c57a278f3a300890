//go:build !unix

package pgtest

import "syscall"

// Outside Unix a server runs as this process's user, and only Stop removes it.
type (
	account  struct{}
	watchdog struct{}
)

func findAccount() (account, error)              { return account{}, nil }
func (account) own(string) error                 { return nil }
func (account) attributes() *syscall.SysProcAttr { return nil }

func startWatchdog(string, syscall.Signal) (*watchdog, error) { return &watchdog{}, nil }
func (*watchdog) watch(int)                                   {}
func (*watchdog) stop()                                       {}
