package write_test

import (
	"context"
	"errors"
	"testing"
	"testing/synctest"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/store/memory"
)

type counter struct {
	ID    string
	Value int
}

func (c *counter) Place() kernel.Place { return kernel.Place{Kind: "counter", ID: c.ID} }

// stamped returns a store that a core has opened, so that no commit is left to make but a test's own.
func stamped(t *testing.T) store.Store {
	st := memory.New()
	flowtest.Must(0, coreOn(t, st).Ready(t.Context()))(t)
	return st
}

func coreOn(t *testing.T, st store.Store) *kernel.Core {
	core := flowtest.Must(onramp.New(onramp.Config{Store: st, Customers: onramp.CustomersFunc(nil)}))(t)
	return flowtest.Must(write.Core(core))(t)
}

// add raises counters in one commit, and returns the last one's new value.
func add(ctx context.Context, core *kernel.Core, ids ...string) (int, error) {
	return write.Update(ctx, core, "add", func(u *write.Unit) (value int, err error) {
		for _, id := range ids {
			c, err := write.FindRare[counter](u, id)
			if err != nil {
				return 0, err
			}
			if c == nil {
				c = &counter{ID: id}
			}
			c.Value++
			u.Put(c)
			value = c.Value
		}
		return value, nil
	})
}

func TestAWrongGuessIsCorrected(t *testing.T) {
	core := coreOn(t, memory.New())
	for want := 1; want <= 3; want++ {
		flowtest.Equal(t, "a guess that is written", flowtest.Must(add(t.Context(), core, "a"))(t), want)
	}
	for name, alsoWrites := range map[string]bool{"a guess that is only read": false, "one beside a write": true} {
		found := flowtest.Must(write.Update(t.Context(), core, "look", func(u *write.Unit) (*counter, error) {
			if alsoWrites {
				u.Put(&counter{ID: "b"})
			}
			return write.FindRare[counter](u, "a")
		}))(t)
		flowtest.Equal(t, name, found, &counter{ID: "a", Value: 3})
	}
}

func TestARefusalNeverRestsOnATornRead(t *testing.T) {
	st := memory.New()
	rival := coreOn(t, st)
	flowtest.Must(add(t.Context(), rival, "a", "b"))(t)
	core := coreOn(t, &flowtest.Interrupted{Store: st, At: 2, Do: func() { flowtest.Must(add(t.Context(), rival, "a", "b"))(t) }})

	value := flowtest.Must(write.Update(t.Context(), core, "compare", func(u *write.Unit) (int, error) {
		a, b := flowtest.Must(write.Find[counter](u, "a"))(t), flowtest.Must(write.Find[counter](u, "b"))(t)
		if a.Value != b.Value {
			return 0, errors.New("a state that never existed")
		}
		return a.Value, nil
	}))(t)
	flowtest.Equal(t, "value", value, 2)
}

// failing ends every commit with an error.
type failing struct {
	store.Store
	err     error
	commits int
}

func (f *failing) Commit(context.Context, []store.Write) error {
	f.commits++
	return f.err
}

func TestOnlyAConflictIsTriedAgain(t *testing.T) {
	for _, tt := range []struct {
		err     error
		commits int
	}{{store.ErrConflict, 64}, {errors.New("the reply was lost"), 1}} {
		synctest.Test(t, func(t *testing.T) {
			st, asked := &failing{Store: stamped(t), err: tt.err}, 0
			_, err := write.Update(t.Context(), coreOn(t, st), "add", func(u *write.Unit) (int, error) {
				u.Put(&counter{ID: "a"})
				return write.Ask(u, "Provider.Question", "argument", func(context.Context) (int, error) { asked++; return 1, nil })
			})
			flowtest.Refused(t, err, onramp.ErrUnavailable)
			flowtest.Equal(t, "commits and questions", [2]int{st.commits, asked}, [2]int{tt.commits, 1})
		})
	}
}

func TestBackOffEndsWithTheCallersDeadline(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
		defer cancel()
		began := time.Now()
		_, err := add(ctx, coreOn(t, &failing{Store: memory.New(), err: store.ErrConflict}), "a")
		if flowtest.Refused(t, err, onramp.ErrUnavailable); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("%v lacks its cause", err)
		}
		flowtest.Equal(t, "waited", time.Since(began), 50*time.Millisecond)
	})
}
