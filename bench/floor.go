package main

import (
	"context"
	"fmt"
	"hash/maphash"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/onramp/onramp/store"
)

// floorConnections keeps both cores busy while some transactions wait for the disk.
const floorConnections = 4

// floor records every write of n production purchases, and sends them again with
// no reads, no encoding and no version checks. Each transaction carries as many
// writes as one commit from each caller would.
func (l *lab) floor(ctx context.Context, n int) (side, error) {
	commits, err := l.record(ctx, "floor", n)
	if err != nil {
		return side{}, err
	}
	streams, round := deal(commits), 0
	return side{"floor", func(ctx context.Context) (float64, error) {
		round++
		prefix, began := fmt.Sprint(round), time.Now()
		var group errgroup.Group
		for _, stream := range streams {
			group.Go(func() error {
				for _, writes := range stream {
					if err := send(ctx, l.pool, "floor", prefix, writes); err != nil {
						return err
					}
				}
				return nil
			})
		}
		if err := group.Wait(); err != nil {
			return 0, err
		}
		return perSecond(n, began), l.verifyRows(ctx, "floor", (round+1)*n)
	}}, nil
}

// deal gives each connection the writes of its own keys, in order, as transactions.
func deal(commits [][]store.Write) (streams [floorConnections][][]store.Write) {
	seed := maphash.MakeSeed()
	for group := range slices.Chunk(commits, callers*floorConnections) {
		var shares [floorConnections][]store.Write
		for _, w := range slices.Concat(group...) {
			i := maphash.Comparable(seed, w.Key) % floorConnections
			// send puts the inserts first, so a key that comes back needs a new transaction.
			if w.Prev == 0 && slices.ContainsFunc(shares[i], func(other store.Write) bool { return other.Key == w.Key }) {
				streams[i], shares[i] = append(streams[i], shares[i]), nil
			}
			shares[i] = append(shares[i], w)
		}
		for i, share := range shares {
			streams[i] = append(streams[i], share)
		}
	}
	return streams
}
