package write

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"
	"slices"

	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/store"
)

// hook is what BeforeCommit registers.
type hook func(*Unit, Row) error

// BeforeCommit has every unit of the core call f once for each row that it is
// about to write, events included. What f puts joins the same commit.
func BeforeCommit(core *kernel.Core, f func(*Unit, Row) error) { kernel.Register(core, hook(f)) }

// finish commits the unit. An answer that changes nothing has no commit to prove
// that its reads belong together, so they are read again: otherwise a request
// could be refused because its own twin landed between two of them.
func (u *Unit) finish(operation string, refusal error) error {
	if errors.Is(refusal, errStale) {
		return refusal
	}
	doubted := func(s *slot) bool { return s.guessed && !s.dirty && !s.pinned }
	if refusal == nil {
		refusal = u.extend()
	}
	if refusal != nil || !u.dirty() {
		doubted = func(s *slot) bool {
			return (s != u.lastRead || s.guessed) && !s.listed && (refusal != nil || !s.pinned)
		}
	}
	if err := cmp.Or(u.confirm(doubted), refusal); err != nil {
		return err
	}
	return u.commit(operation)
}

// extend adds what follows from the rows that changed.
func (u *Unit) extend() error {
	hooks := kernel.Registered[hook](u.core)
	for i := 0; i < len(u.slots); i++ { // the list grows meanwhile
		s := u.slots[i]
		if !s.dirty {
			continue
		}
		if err := u.derive(s); err != nil {
			return err
		}
		for _, f := range hooks {
			if s.row == nil {
				break
			}
			if err := f(u, s.row); err != nil {
				return err
			}
		}
	}
	return nil
}

func (u *Unit) commit(operation string) error {
	writes, bodies, err := u.writes()
	if err != nil {
		return check.Unavailable(err)
	} else if len(writes) == 0 {
		return nil
	}
	switch err := u.core.CommitBodies(u.ctx, operation, writes, bodies); {
	case errors.Is(err, store.ErrConflict):
		return errStale
	case err != nil:
		return check.Unavailable(err)
	}
	u.committed()
	return nil
}

// ConfirmGuesses checks what FindRare has guessed so far. Call it before a
// provider call that a replay should not repeat, or once a guess looks wrong.
func (u *Unit) ConfirmGuesses() error {
	return u.confirm(func(s *slot) bool { return s.guessed })
}

// confirm reads the doubted records again, and returns errStale if one has changed.
func (u *Unit) confirm(doubted func(*slot) bool) error {
	for _, s := range u.slots {
		if !s.read || !doubted(s) {
			continue
		}
		record, err := u.get(s.stored.Key)
		if err != nil {
			return err
		}
		if record.Version != s.stored.Version {
			return errStale
		}
		s.guessed = false
	}
	return nil
}

func (u *Unit) dirty() bool {
	return slices.ContainsFunc(u.slots, func(s *slot) bool { return s.dirty })
}

// writes returns what to commit, and beside each write its row if that is Portable.
func (u *Unit) writes() (writes []store.Write, bodies []any, err error) {
	if u.err != nil {
		return nil, nil, u.err
	}
	writes, bodies = make([]store.Write, 0, len(u.slots)), make([]any, 0, len(u.slots))
	for _, s := range u.slots {
		if !s.dirty && !s.pinned || s.row == nil && s.stored.Version == 0 {
			continue
		}
		write, err := u.write(s)
		if err != nil {
			return nil, nil, err
		}
		writes, bodies = append(writes, write), append(bodies, s.portable())
	}
	if len(writes) > store.MaxWrites {
		return nil, nil, fmt.Errorf("a commit of %d records is over the stores' limit of %d", len(writes), store.MaxWrites)
	}
	return writes, bodies, nil
}

func (u *Unit) write(s *slot) (write store.Write, err error) {
	write = store.Write{Record: s.stored, Prev: s.stored.Version}
	if write.Version = u.core.IDs().Version(); !s.dirty {
		return write, nil
	}
	if s.row == nil {
		return store.Write{Record: store.Record{Key: write.Key}, Prev: write.Prev, Delete: true}, nil
	}
	place := s.row.Place()
	write.Owner, write.Status, write.Due = place.Owner, place.Status, place.Due
	s.header.Trace = u.core.Trace(u.ctx, place)
	write.Data, err = kernel.Encode(s.header, s.row)
	return write, err
}

func (u *Unit) committed() {
	for _, event := range u.events {
		u.core.Log().LogAttrs(u.ctx, logLevel(event), "event committed",
			slog.String("event", event.Name), slog.String("id", event.ID), slog.String("resource", event.Resource))
	}
	for _, f := range u.after {
		f(u.ctx)
	}
}
