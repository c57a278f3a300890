package write

import "github.com/onramp/onramp/internal/kernel"

type noter struct{ note func(Row) any }

// Remember has every unit of the core call note on each row as it is read, before
// anything can change it. The function that it returns gives that note back, or
// the zero value for a new row. It spares a hook from decoding the record again.
func Remember[T any](core *kernel.Core, note func(Row) T) func(*Unit, Row) T {
	own := &noter{func(row Row) any { return note(row) }}
	kernel.Register(core, own)
	return func(u *Unit, row Row) (noted T) {
		if s := u.slot(row.Place().Key()); s != nil {
			for i, n := range kernel.Registered[*noter](core)[:len(s.notes)] {
				if n == own {
					noted, _ = s.notes[i].(T)
				}
			}
		}
		return noted
	}
}

// remember keeps what a commit will want to know of the row as it was read.
func (s *slot) remember(core *kernel.Core) {
	s.queues, s.terms = queuesOf(s.row), s.currentTerms()
	for _, n := range kernel.Registered[*noter](core) {
		s.notes = append(s.notes, n.note(s.row))
	}
}
