package write_test

import (
	"context"
	"testing"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/store"
)

// failsOnce answers its first commit with an error, if it has one.
type failsOnce struct {
	store.Store
	err error
}

func (s *failsOnce) Commit(ctx context.Context, writes []store.Write) error {
	if err := s.err; err != nil {
		s.err = nil
		return err
	}
	return s.Store.Commit(ctx, writes)
}

func TestOnlyAMarkedRefusalCommits(t *testing.T) {
	frozen := check.Refuse(onramp.ErrFrozen, "id", "is frozen")
	type outcome struct {
		Result int
		Fault  string
		Stored bool
	}
	for name, c := range map[string]struct {
		attempts    []error
		firstCommit error
		want        outcome
	}{
		"no refusal":                 {[]error{write.RefuseAfterCommit(nil)}, nil, outcome{7, "", true}},
		"a plain refusal":            {[]error{frozen}, nil, outcome{0, "frozen id", false}},
		"a marked refusal":           {[]error{write.RefuseAfterCommit(frozen)}, nil, outcome{0, "frozen id", true}},
		"whose commit fails":         {[]error{write.RefuseAfterCommit(frozen)}, context.Canceled, outcome{0, "unavailable", false}},
		"which a conflict overtakes": {[]error{write.RefuseAfterCommit(frozen), nil}, store.ErrConflict, outcome{7, "", true}},
	} {
		t.Run(name, func(t *testing.T) {
			st, attempt := &failsOnce{stamped(t), c.firstCommit}, -1
			result, err := write.UpdateOrRefuse(t.Context(), coreOn(t, st), "test", func(u *write.Unit) (int, error) {
				u.Put(&counter{ID: "a"})
				attempt++
				return 7, c.attempts[attempt]
			})
			_, missing := st.Get(t.Context(), store.Key{Kind: "counter", ID: "a"})
			got := outcome{Result: result, Stored: missing == nil}
			if err != nil {
				got.Fault = flowtest.Fault(result, err)
			}
			flowtest.Equal(t, "outcome", got, c.want)
		})
	}
}
