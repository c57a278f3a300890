package cardorder_test

import (
	"bytes"
	"testing"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/store"
)

// asReleased makes an order look as if an earlier release wrote it last.
func (s shop) asReleased(o order) {
	s.T.Helper()
	r := flowtest.Must(s.Store.Get(s.ctx(), store.Key{Kind: kernel.KindCardOrder, ID: o.ID}))(s.T)
	write := store.Write{Record: r, Prev: r.Version}
	write.Version, write.Data = r.Version+1, bytes.Replace(r.Data, []byte(`,"derived":true`), nil, 1)
	s.ok(s.Store.Commit(s.ctx(), []store.Write{write}))
}

// forgetWatches leaves the store as an earlier release, which has none, would have.
func (s shop) forgetWatches() {
	s.T.Helper()
	for _, r := range flowtest.Must(s.Store.List(s.ctx(), store.Query{Kind: kernel.KindWatch, Limit: 100}))(s.T) {
		s.ok(s.Store.Commit(s.ctx(), []store.Write{{Record: store.Record{Key: r.Key}, Prev: r.Version, Delete: true}}))
	}
}

func TestMoneyThatAnEarlierReleaseRefusedNeedsTheOverride(t *testing.T) {
	for name, c := range map[string]struct {
		from, amount string
		cancel       bool
	}{
		"too little":                     {wallet, "25", false},
		"from another wallet":            {stranger, "30.23", false},
		"from another wallet, cancelled": {stranger, "30.23", true},
	} {
		t.Run(name, func(t *testing.T) {
			inMemory(t, func(s shop) {
				o := s.do(s.attach(s.open(hasWallet), s.send(c.from, c.amount)))
				if c.cancel {
					s.do(s.cancel(o))
				}
				s.asReleased(o)
				s.forgetWatches()
				s.Wait(0)
				s.returnsOnlyOverridden(s.payment(o.TransactionHash))
			})
		})
	}
}

func TestOrderThatWasCancelledDuringARollbackNeedsTheOverride(t *testing.T) {
	inMemory(t, func(s shop) {
		recorded := s.do(s.attach(s.open(hasWallet), s.send(wallet, "25")))
		s.answers(onramp.ErrPaymentInsufficient, s.confirm(recorded))
		watched := s.do(s.attach(s.open(hasWallet), s.send(wallet, "30.23")))
		for _, o := range []order{recorded, watched} {
			s.asReleased(s.do(s.cancel(o)))
		}
		s.Wait(grace)
		flowtest.Equal(s.T, "known from the start", s.payment(watched.TransactionHash).NeedsOverride, true)
		s.returnsOnlyOverridden(s.payment(watched.TransactionHash))
		s.returnsOnlyOverridden(s.payment(recorded.TransactionHash))
	})
}
