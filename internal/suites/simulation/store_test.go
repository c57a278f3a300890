package simulation

import (
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/onramp/onramp/store"
)

var errStore = errors.New("the store gave no answer")

// faultyStore is the way from every instance to the one real store.
type faultyStore struct{ *simulation }

func (s faultyStore) Get(ctx context.Context, key store.Key) (store.Record, error) {
	if key.Kind == "format" { // goroutines race for the cache, so who reads must not show
		return s.store.Get(ctx, key)
	}
	if s.park(ctx, toReader, "Get", key.Kind+"/"+key.ID) == refused {
		return store.Record{}, errStore
	}
	return s.store.Get(ctx, key)
}

func (s faultyStore) List(ctx context.Context, query store.Query) ([]store.Record, error) {
	if query.Kind == "pause" { // as for the format
		return s.store.List(ctx, query)
	}
	if query.ByDue { // most searches for work find none, and are not worth a turn
		if records, err := s.store.List(ctx, query); len(records) == 0 {
			return nil, err
		}
	}
	if s.park(ctx, toReader, "List", query.Kind) == refused {
		return nil, errStore
	}
	return s.store.List(ctx, query)
}

func (s faultyStore) Commit(ctx context.Context, writes []store.Write) error {
	subject := describe(writes)
	racy := wakesRivals(writes, s.clockOf(originOf(ctx).instance))
	fate := s.park(ctx, toWriter, "Commit", subject)
	if racy && (fate == none || fate == slowReply) {
		fate = unanswered
	}
	switch fate {
	case refused:
		return errStore
	case conflict:
		return store.ErrConflict
	case straggler:
		ctx, writes := context.WithoutCancel(ctx), slices.Clone(writes)
		go func() {
			s.park(ctx, toCaller, string(straggler), subject)
			_ = s.land(ctx, writes) // nobody is listening
		}()
		return errStore
	}
	err := s.land(ctx, writes)
	switch fate {
	case unanswered:
		return errStore
	case slowReply:
		s.park(ctx, toCaller, string(slowReply), subject)
	}
	return err
}

// wakesRivals reports whether Run would hand a commit's records to two lanes
// that each draw an id before their first call. Nothing can put those draws in
// order, so such a commit loses its reply, and polling finds the work instead.
// It takes a leap in the middle of an authorization.
func wakesRivals(writes []store.Write, now time.Time) bool {
	expired := 0
	for _, write := range writes {
		expires := write.Kind == "deposit" || write.Kind == "cash_in" || write.Kind == "order_template"
		if expires && !write.Due.IsZero() && !write.Due.After(now) {
			expired++
		}
	}
	return expired > 1
}

// land commits, and checks the limits at the instant that they could break.
func (s faultyStore) land(ctx context.Context, writes []store.Write) error {
	if err := s.store.Commit(ctx, writes); err != nil {
		s.note(originOf(ctx), "  not written:", err.Error(), none)
		if errors.Is(err, store.ErrConflict) {
			s.tally["lost a race"]++
		}
		return err
	}
	ctx = context.WithoutCancel(ctx)
	for _, write := range writes {
		switch {
		case write.Kind == "order_template" && write.Prev == 0:
			s.fail(s.auditor.CheckTemplates(ctx, write.Owner))
		case write.Kind == "coupon_uses":
			s.fail(s.auditor.CheckCoupons(ctx))
		}
	}
	return nil
}

func describe(writes []store.Write) string {
	var text strings.Builder
	for _, write := range writes {
		for _, part := range []string{write.Kind, "/", write.ID, " ", write.Status, "; "} {
			text.WriteString(part)
		}
	}
	return text.String()
}
