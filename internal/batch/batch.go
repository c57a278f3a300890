// Package batch lets concurrent calls share a round trip.
package batch

import (
	"context"
	"sync"
	"time"
)

// Batcher gathers calls. One that finds none in flight goes at once and alone,
// so a quiet system loses nothing. Those that arrive meanwhile go together when
// it is back.
type Batcher[In, Out any] struct {
	// Send answers each of the inputs, in order.
	Send func(context.Context, []In) ([]Out, error)
	// Most is the size at which a batch goes without waiting.
	Most int
	// Patience bounds what a slow or blocked round trip costs the calls behind it.
	Patience time.Duration
	// Rest is how long calls go on gathering after a round trip that had company.
	// It trades their latency for fewer trips, and costs a lone caller nothing.
	Rest time.Duration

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

// Do sends input and returns its answer. If ctx ends first, Do returns, and the
// input may still be sent.
func (b *Batcher[In, Out]) Do(ctx context.Context, input In) (Out, error) {
	return b.Join(ctx, input, func() {})
}

// Join is Do that calls placed once the input has its place in the order.
func (b *Batcher[In, Out]) Join(ctx context.Context, input In, placed func()) (out Out, err error) {
	if err := ctx.Err(); err != nil {
		return out, err
	}
	var outputs []Out
	shared, place := b.place(ctx, input)
	if placed(); shared == nil {
		defer b.land(1)
		outputs, err = b.Send(ctx, []In{input})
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

// place returns a nil batch if the caller is to go alone.
func (b *Batcher[In, Out]) place(ctx context.Context, input In) (shared *batch[In, Out], place int) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.inFlight == 0 {
		b.inFlight++
		return nil, 0
	}
	if shared = b.gathering; shared == nil {
		shared = &batch[In, Out]{done: make(chan struct{})}
		shared.ctx, shared.cancel = context.WithCancel(context.WithoutCancel(ctx))
		shared.timer = time.AfterFunc(b.Patience, func() {
			b.mu.Lock()
			defer b.mu.Unlock()
			b.launch(shared)
		})
		b.gathering = shared
	}
	shared.inputs = append(shared.inputs, input)
	shared.waiting++
	if len(shared.inputs) == b.Most {
		b.launch(shared)
	}
	return shared, len(shared.inputs) - 1
}

// launch sends a batch, unless it has gone already. The caller holds b.mu.
func (b *Batcher[In, Out]) launch(shared *batch[In, Out]) {
	if shared == nil || shared != b.gathering {
		return
	}
	shared.timer.Stop()
	b.gathering = nil
	b.inFlight++
	go func() {
		defer shared.cancel()
		shared.outputs, shared.err = b.Send(shared.ctx, shared.inputs)
		b.land(len(shared.inputs))
		close(shared.done)
	}()
}

// land ends a round trip of so many calls, and lets the next one go.
func (b *Batcher[In, Out]) land(calls int) {
	b.mu.Lock()
	busy := calls > 1 || b.gathering != nil
	b.mu.Unlock()
	if busy && b.Rest > 0 {
		time.AfterFunc(b.Rest, b.release)
	} else {
		b.release()
	}
}

func (b *Batcher[In, Out]) release() {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.inFlight--
	b.launch(b.gathering)
}

// leave cancels a batch that nobody waits for any more.
func (b *Batcher[In, Out]) leave(shared *batch[In, Out]) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if shared.waiting--; shared.waiting == 0 {
		shared.cancel()
		b.launch(shared) // so that nobody else joins it
	}
}
