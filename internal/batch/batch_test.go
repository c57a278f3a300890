package batch

import (
	"context"
	"errors"
	"testing"
	"testing/synctest"
	"time"

	"github.com/google/go-cmp/cmp"
)

const maxBatch, longestWait = 32, 5 * time.Millisecond

// road is a batcher whose round trips end when a test says so.
type road struct {
	Batcher[int, int]
	trips chan trip
}

type trip struct {
	ctx    context.Context
	inputs []int
	end    chan<- error
}

type answer struct {
	out int
	err error
}

func newRoad() *road {
	r := &road{trips: make(chan trip, 9)}
	r.Most, r.Patience = maxBatch, longestWait
	r.Send = func(ctx context.Context, inputs []int) (outputs []int, err error) {
		end := make(chan error)
		r.trips <- trip{ctx, inputs, end}
		for _, input := range inputs {
			outputs = append(outputs, -input)
		}
		return outputs, <-end
	}
	return r
}

func (r *road) call(ctx context.Context, input int) <-chan answer {
	answered := make(chan answer, 1)
	go func() {
		out, err := r.Do(ctx, input)
		answered <- answer{out, err}
	}()
	synctest.Wait()
	return answered
}

func (r *road) next(t *testing.T, after time.Duration, inputs ...int) trip {
	t.Helper()
	began := time.Now()
	next := <-r.trips
	if diff := cmp.Diff(inputs, next.inputs); diff != "" || time.Since(began) != after {
		t.Errorf("a trip left after %v, want %v; inputs: %s", time.Since(began), after, diff)
	}
	return next
}

func wantAnswer(t *testing.T, answered <-chan answer, want answer) {
	t.Helper()
	if got := <-answered; got.out != want.out || !errors.Is(got.err, want.err) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestCallsGatherBehindOneInFlight(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r, lost := newRoad(), errors.New("lost")
		one, two, three := r.call(t.Context(), 1), r.call(t.Context(), 2), r.call(t.Context(), 3)
		r.next(t, 0, 1).end <- nil
		shared := r.next(t, 0, 2, 3)
		four, five := r.call(t.Context(), 4), r.call(t.Context(), 5)
		shared.end <- nil
		r.next(t, 0, 4, 5).end <- lost
		for answered, want := range map[<-chan answer]answer{one: {out: -1}, two: {out: -2}, three: {out: -3}, four: {err: lost}, five: {err: lost}} {
			wantAnswer(t, answered, want)
		}
	})
}

func TestOnlyATripThatHadCompanyIsFollowedByARest(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const rest = longestWait / 2
		r := newRoad()
		r.Rest = rest
		end := func(trip trip) {
			close(trip.end)
			synctest.Wait()
		}
		r.call(t.Context(), 1)
		end(r.next(t, 0, 1))
		r.call(t.Context(), 2)
		followed := r.next(t, 0, 2)
		r.call(t.Context(), 3)
		end(followed)
		r.call(t.Context(), 4)
		end(r.next(t, rest, 3, 4))
		r.call(t.Context(), 5)
		end(r.next(t, rest, 5))
		r.call(t.Context(), 6)
		end(r.next(t, 0, 6))
	})
}

func TestAStuckTripHoldsOthersUpOnlyBriefly(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := newRoad()
		r.call(t.Context(), 0)
		stuck := r.next(t, 0, 0)
		defer close(stuck.end)
		r.call(t.Context(), 1)
		close(r.next(t, longestWait, 1).end)
		synctest.Wait()

		var full []int
		for i := range maxBatch {
			r.call(t.Context(), i)
			full = append(full, i)
		}
		close(r.next(t, 0, full...).end)
	})
}

func TestATripIsCancelledOnlyWhenAllItsCallersHaveLeft(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := newRoad()
		first, leaveFirst := context.WithCancel(t.Context())
		second, leaveSecond := context.WithCancel(t.Context())
		_, one, two := r.call(t.Context(), 0), r.call(first, 1), r.call(second, 2)
		close(r.next(t, 0, 0).end)
		shared := r.next(t, 0, 1, 2)
		defer close(shared.end)

		leaveFirst()
		wantAnswer(t, one, answer{err: context.Canceled})
		if shared.ctx.Err() != nil {
			t.Error("one caller cancelled the trip of another")
		}
		leaveSecond()
		wantAnswer(t, two, answer{err: context.Canceled})
		if shared.ctx.Err() == nil {
			t.Error("the trip goes on for nobody")
		}
	})
}
