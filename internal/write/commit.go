package write

import (
	"log/slog"
	"slices"

	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/store"
)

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
		record, err := u.get(s.key)
		if err != nil {
			return err
		}
		if record.Version != s.version {
			return errStale
		}
		s.guessed = false
	}
	return nil
}

func (u *Unit) dirty() bool {
	return slices.ContainsFunc(u.slots, func(s *slot) bool { return s.dirty })
}

func (u *Unit) writes() ([]store.Write, error) {
	if u.err != nil {
		return nil, u.err
	}
	writes := make([]store.Write, 0, len(u.slots))
	for _, s := range u.slots {
		if !s.dirty || s.row == nil && s.version == 0 {
			continue
		}
		write, err := s.write(u.core.IDs().Version())
		if err != nil {
			return nil, err
		}
		writes = append(writes, write)
	}
	return writes, nil
}

func (s *slot) write(version int64) (store.Write, error) {
	if err := s.header.Writable(s.key); err != nil {
		return store.Write{}, err
	}
	if s.row == nil {
		return store.Write{Record: store.Record{Key: s.key}, Prev: s.version, Delete: true}, nil
	}
	place := s.row.Place()
	data, err := kernel.Encode(s.header, s.row)
	return store.Write{
		Record: store.Record{Key: s.key, Version: version, Owner: place.Owner, Status: place.Status, Due: place.Due, Data: data},
		Prev:   s.version,
	}, err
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
