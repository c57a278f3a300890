package postgres

import (
	"context"
	"sync"
	"time"
)

const (
	maxBatch = 32
	// longestWait bounds what a slow or blocked round trip costs the calls behind it.
	longestWait = 5 * time.Millisecond
)

// batcher lets concurrent calls share a round trip. A call that finds none in
// flight goes at once and alone, so a quiet store loses nothing. Calls that
// arrive meanwhile gather, and go together when it is back.
type batcher[In, Out any] struct {
	// send answers each of the inputs, in order.
	send func(context.Context, []In) ([]Out, error)

	mu        sync.Mutex
	inFlight  int
	gathering *batch[In, Out]
}

type batch[In, Out any] struct {
	inputs  []In
	waiting int // callers that have not given up
	ctx     context.Context
	cancel  context.CancelFunc
	timer   *time.Timer

	done    chan struct{}
	outputs []Out
	err     error
}

// do may go on using input after it has returned for a context that ended.
func (b *batcher[In, Out]) do(ctx context.Context, input In) (out Out, err error) {
	if err := ctx.Err(); err != nil {
		return out, err
	}
	var outputs []Out
	shared, place := b.join(ctx, input)
	if shared == nil {
		defer b.land()
		outputs, err = b.send(ctx, []In{input})
	} else {
		select {
		case <-shared.done:
			outputs, err = shared.outputs, shared.err
		case <-ctx.Done():
			b.leave(shared)
			err = ctx.Err()
		}
	}
	if err != nil {
		return out, err
	}
	return outputs[place], nil
}

// join returns a nil batch if the caller is to go alone.
func (b *batcher[In, Out]) join(ctx context.Context, input In) (shared *batch[In, Out], place int) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.inFlight == 0 {
		b.inFlight++
		return nil, 0
	}
	if shared = b.gathering; shared == nil {
		shared = &batch[In, Out]{done: make(chan struct{})}
		shared.ctx, shared.cancel = context.WithCancel(context.WithoutCancel(ctx))
		shared.timer = time.AfterFunc(longestWait, func() {
			b.mu.Lock()
			defer b.mu.Unlock()
			b.launch(shared)
		})
		b.gathering = shared
	}
	shared.inputs = append(shared.inputs, input)
	shared.waiting++
	if len(shared.inputs) == maxBatch {
		b.launch(shared)
	}
	return shared, len(shared.inputs) - 1
}

// launch sends a batch, unless it has gone already. The caller holds b.mu.
func (b *batcher[In, Out]) launch(shared *batch[In, Out]) {
	if shared == nil || shared != b.gathering {
		return
	}
	shared.timer.Stop()
	b.gathering = nil
	b.inFlight++
	go func() {
		defer shared.cancel()
		shared.outputs, shared.err = b.send(shared.ctx, shared.inputs)
		close(shared.done)
		b.land()
	}()
}

func (b *batcher[In, Out]) land() {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.inFlight--
	b.launch(b.gathering)
}

// leave cancels a batch that nobody waits for any more.
func (b *batcher[In, Out]) leave(shared *batch[In, Out]) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if shared.waiting--; shared.waiting == 0 {
		shared.cancel()
		b.launch(shared) // so that nobody else joins it
	}
}
