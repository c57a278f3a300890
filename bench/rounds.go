package main

import (
	"context"
	"fmt"
	"log"
	"runtime"
	"runtime/metrics"
	"slices"
	"time"
)

// side is one contender. A round returns its figure.
type side struct {
	name  string
	round func(context.Context) (float64, error)
}

// results holds each side's figure in each round.
type results map[string][]float64

// takeTurns runs the sides in turn, each round starting with the next one.
// The first warmUp rounds are not counted.
func takeTurns(ctx context.Context, warmUp, rounds int, sides ...side) (results, error) {
	all := results{}
	for round := -warmUp; round < rounds; round++ {
		for i := range sides {
			s := sides[(i+round+warmUp)%len(sides)]
			runtime.GC()
			figure, err := s.round(ctx)
			if err != nil {
				return nil, fmt.Errorf("%s: %w", s.name, err)
			}
			log.Printf("  round %d  %-12s %10.2f", round+1, s.name, figure)
			if round >= 0 {
				all[s.name] = append(all[s.name], figure)
			}
		}
	}
	return all, nil
}

func (r results) median(name string) float64 { return quantile(r[name], 0.5) }

// ratio is the median of the rounds' own ratios, so that a slow minute on the
// machine touches both sides alike.
func (r results) ratio(above, below string) float64 {
	var ratios []float64
	for i, figure := range r[above] {
		ratios = append(ratios, figure/r[below][i])
	}
	return quantile(ratios, 0.5)
}

func quantile(values []float64, q float64) float64 {
	return slices.Sorted(slices.Values(values))[int(q*float64(len(values)-1)+0.5)]
}

// await waits for a side's workers to catch up with its callers.
func await(ctx context.Context, done func() (bool, error)) error {
	ctx, cancel := context.WithTimeout(ctx, time.Minute)
	defer cancel()
	for pace := time.Tick(5 * time.Millisecond); ; {
		if done, err := done(); done || err != nil {
			return err
		}
		select {
		case <-ctx.Done():
			return fmt.Errorf("the workers did not finish: %w", ctx.Err())
		case <-pace:
		}
	}
}

func milliseconds(since time.Time) float64 { return time.Since(since).Seconds() * 1000 }

func perSecond(n int, since time.Time) float64 { return float64(n) / time.Since(since).Seconds() }

func expect(what string, got, want int) error {
	if got != want {
		return fmt.Errorf("found %d %s, want %d", got, what, want)
	}
	return nil
}

// peakMemory returns the most heap and stack, in MiB, that the process held
// while work ran. That includes garbage that had yet to be collected.
func peakMemory(work func() error) (float64, error) {
	runtime.GC()
	done := make(chan error)
	go func() { done <- work() }()
	samples := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}, {Name: "/memory/classes/heap/stacks:bytes"}}
	var peak uint64
	for {
		metrics.Read(samples)
		peak = max(peak, samples[0].Value.Uint64()+samples[1].Value.Uint64())
		select {
		case err := <-done:
			return float64(peak) / (1 << 20), err
		case <-time.After(20 * time.Millisecond):
		}
	}
}
