package write

import (
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/store"
)

// Portable is a row that passes in memory from the commit that makes it due to
// this process's worker, which then need not decode it. Nobody else may keep the
// row, or anything that it points to and that the worker changes.
type Portable interface {
	Row
	Portable()
}

// portable returns the slot that the worker would decode from what s writes, or nil.
func (s *slot) portable() any {
	if _, ok := s.row.(Portable); !ok || !s.dirty {
		return nil
	}
	return &slot{header: s.header, row: s.row, read: true}
}

// receive returns the slot of a record, which it decodes unless its body came along.
func receive[T any, P RowOf[T]](core *kernel.Core, record store.Record, body any) (*slot, error) {
	if s, ok := body.(*slot); ok {
		if _, ok := s.row.(P); ok {
			s.stored = record
			s.remember(core)
			return s, nil
		}
	}
	return decode[T, P](core, record)
}
