package write_test

import (
	"context"
	"fmt"
	"testing"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/store/memory"
)

type parcel struct {
	ID, Label string
	Frozen    bool
}

func (p *parcel) Place() kernel.Place { return kernel.Place{Kind: kernel.KindDeposit, ID: p.ID} }
func (p *parcel) Terms() []string     { return []string{p.Label} }

func (p *parcel) Queues() []onramp.Queue {
	if p.Frozen {
		return []onramp.Queue{onramp.QueueFrozen}
	}
	return nil
}

func save(t *testing.T, core *kernel.Core, p parcel) {
	flowtest.Must(0, update(t.Context(), core, func(u *write.Unit) error {
		_, err := write.Find[parcel](u, p.ID)
		u.Emit(&p, write.Change{Name: "parcel.saved", Data: shown(p.Label)})
		return err
	}))(t)
}

func found(t *testing.T, core *kernel.Core, query string) int {
	return len(flowtest.Must((*onramp.Core)(core).Search(t.Context(), query))(t))
}

func TestTermsAreKeptAndMarksFollowTheRecord(t *testing.T) {
	core, id := coreOn(t, memory.New()), ids.Deposit.Derive("one")
	write.QueueByMark(core, onramp.QueueFrozen)
	for _, step := range []struct {
		label        string
		frozen       bool
		ab, cd, wait int
	}{{"", false, 0, 0, 0}, {"A B", true, 1, 0, 1}, {"cd", true, 1, 1, 1}, {"ab", false, 1, 1, 0}, {"ab", true, 1, 1, 1}} {
		save(t, core, parcel{id, step.label, step.frozen})
		waiting := flowtest.Must((*onramp.Core)(core).Waiting(t.Context(), onramp.QueueFrozen, 10))(t)
		flowtest.Equal(t, fmt.Sprint(step), []int{found(t, core, "a-\u200bb"), found(t, core, "CD"), len(waiting)}, []int{step.ab, step.cd, step.wait})
	}
}

// stock stores parcels, and nothing else.
func stock(t *testing.T, st store.Store, from, to int) {
	for i := from; i < to; i++ {
		p := &parcel{ID: ids.Deposit.Derive(fmt.Sprint(i)), Label: fmt.Sprint("label ", i)}
		record := store.Record{Key: p.Place().Key(), Version: 1, Data: flowtest.Must(kernel.Encode(kernel.Header{Events: 1}, p))(t)}
		flowtest.Must(0, st.Commit(t.Context(), []store.Write{{Record: record}}))(t)
	}
}

// dying fails every commit after the first few.
type dying struct {
	store.Store
	left int
}

func (s *dying) Commit(ctx context.Context, writes []store.Write) error {
	if s.left--; s.left < 0 {
		return context.Canceled
	}
	return s.Store.Commit(ctx, writes)
}

func TestABackfillResumesRunsOnceAndCanCatchUp(t *testing.T) {
	st := memory.New()
	start := func(st store.Store) *kernel.Core {
		core := coreOn(t, st)
		write.Backfill(core, "count", func(u *write.Unit, p *parcel) error {
			_, err := write.Find[counter](u, p.ID)
			u.Put(&counter{ID: p.ID})
			return err
		})
		return core
	}
	visited := func() int {
		return len(flowtest.Must(st.List(t.Context(), store.Query{Kind: "counter", Limit: 1000}))(t))
	}
	stock(t, st, 0, 120)
	flowtest.Must(0, start(st).Ready(t.Context()))(t)
	if err := start(&dying{st, 2}).RunDue(t.Context()); err == nil {
		t.Error("the crash went unreported")
	}
	flowtest.Equal(t, "one batch before the crash", visited(), 50)

	other := coreOn(t, st)
	write.Backfill[counter](other, "another", func(*write.Unit, *counter) error { return nil })
	flowtest.Must(0, other.RunDue(t.Context()))(t)
	flowtest.Equal(t, "left alone by a process that lacks it", visited(), 50)

	flowtest.Must(0, start(st).RunDue(t.Context()))(t)
	stock(t, st, 120, 130)
	core := start(st)
	flowtest.Must(0, core.RunDue(t.Context()))(t)
	flowtest.Equal(t, "resumed, and not started again", visited(), 120)

	flowtest.Must(0, update(t.Context(), core, write.CatchUp))(t)
	flowtest.Must(0, core.RunDue(t.Context()))(t)
	flowtest.Equal(t, "caught up", visited(), 130)
}
