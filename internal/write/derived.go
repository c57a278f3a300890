package write

import (
	"context"
	"slices"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/store"
)

// Searchable is a resource that a search finds by text other than its id.
type Searchable interface {
	// Terms returns that text. Each term is one more row, and is kept for good.
	Terms() []string
}

// Queued is a resource that can wait in a queue which its status does not show.
type Queued interface {
	// Queues returns the queues that it is in now.
	Queues() []onramp.Queue
}

func (s *slot) currentTerms() (terms []string) {
	if searchable, ok := s.row.(Searchable); ok {
		terms = searchable.Terms()
	}
	if s.row != nil && kernel.KindOf(s.stored.Kind).Owned {
		if customerID := s.row.Place().Owner; kernel.NeedsTerm(customerID) {
			terms = append(terms, customerID)
		}
	}
	return terms
}

func queuesOf(row Row) []onramp.Queue {
	if row, ok := row.(Queued); ok {
		return row.Queues()
	}
	return nil
}

// term leads from a search term to a resource. Its id says it all.
type term struct {
	ID string `json:"id"`
}

func (t *term) Place() kernel.Place { return kernel.Place{Kind: kernel.KindTerm, ID: t.ID} }

// mark keeps a resource's place in a queue.
type mark struct {
	Queue    onramp.Queue `json:"queue"`
	Kind     string       `json:"kind"`
	Resource string       `json:"resource"`
	Since    time.Time    `json:"since"`
}

func (m *mark) Place() kernel.Place {
	return kernel.Place{Kind: kernel.KindWaiting, ID: kernel.MarkID(string(m.Queue), m.Resource), Owner: m.Kind, Status: string(m.Queue), Due: m.Since}
}

// derive brings a changed record's terms and marks up to date.
func (u *Unit) derive(s *slot) error {
	if err := u.deriveTerms(s); err != nil {
		return err
	}
	queues := queuesOf(s.row)
	for _, queue := range slices.Concat(s.queues, queues) {
		was, is := slices.Contains(s.queues, queue), slices.Contains(queues, queue)
		if was == is {
			continue
		}
		find := FindRare[mark]
		if was {
			find = Find[mark]
		}
		known, err := find(u, kernel.MarkID(string(queue), s.stored.ID))
		switch {
		case err != nil:
			return err
		case is:
			u.Put(&mark{Queue: queue, Kind: s.stored.Kind, Resource: s.stored.ID, Since: u.Now})
		case known != nil:
			u.Delete(known)
		}
	}
	return nil
}

func (u *Unit) deriveTerms(s *slot) error {
	for _, text := range s.currentTerms() {
		if text == "" || slices.Contains(s.terms, text) {
			continue
		}
		id := kernel.TermPrefix(text) + s.stored.ID
		if known, err := FindRare[term](u, id); err != nil {
			return err
		} else if known == nil {
			u.Put(&term{ID: id})
		}
	}
	return nil
}

// Finds adds to the search the ids that a service can reach through its claims.
// The query is trimmed, and valid text of at most 255 bytes.
func Finds(core *kernel.Core, find func(u *Unit, query string) ([]string, error)) {
	kernel.Register(core, kernel.Finder(func(ctx context.Context, query string) ([]string, error) {
		return Read(ctx, core, func(u *Unit) ([]string, error) { return find(u, query) })
	}))
}

// QueueByStatus puts in the backlog the records of type T that are in one of the
// statuses, from the time that they are of this age. Their ids must tell the time.
func QueueByStatus[T any, P RowOf[T]](core *kernel.Core, queue onramp.Queue, age time.Duration, statuses ...string) {
	kernel.Register(core, kernel.Queue{Name: string(queue), Kind: keyOf[T, P]("").Kind, Statuses: statuses, After: age})
}

// QueueByMark puts in the backlog the resources whose Queues name this queue.
// Several services may share one.
func QueueByMark(core *kernel.Core, queue onramp.Queue) {
	if kernel.First(core, queue) {
		kernel.Register(core, kernel.Queue{Name: string(queue)})
	}
}

// Appraise has the queues show the money that a waiting record of type T is about.
func Appraise[T any, P RowOf[T]](core *kernel.Core, stake func(P) kernel.Stake) {
	kernel.Register(core, kernel.Appraiser{Kind: keyOf[T, P]("").Kind, Stake: func(record store.Record) (kernel.Stake, error) {
		row := P(new(T))
		if _, err := kernel.Decode(record, row); err != nil {
			return kernel.Stake{}, err
		}
		return stake(row), nil
	}})
}
