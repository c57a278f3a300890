package kernel_test

import (
	"sync/atomic"
	"testing"
	"time"

	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/testkit/flowtest"
)

func TestWorkThatAFastClockPostponedIsPulledBack(t *testing.T) {
	for _, tt := range []struct {
		name  string
		lane  kernel.Lane
		ahead time.Duration
		done  int64
	}{
		{"a lease from tomorrow", kernel.Lane{Leased: true}, 24 * time.Hour, 1},
		{"a slow retry", kernel.Lane{Leased: true}, 15 * time.Minute, 0},
		{"within a long horizon", kernel.Lane{Leased: true, Horizon: 24 * time.Hour}, 24 * time.Hour, 0},
		{"an expiry", kernel.Lane{}, 24 * time.Hour, 0},
	} {
		t.Run(tt.name, func(t *testing.T) {
			inBubble(t, func(t *testing.T, r rig) {
				var done atomic.Int64
				tt.lane.Kind, tt.lane.Work = "job", r.finishing(&done)
				r.AddLane(tt.lane)
				r.run()
				job := r.job(1) // as another process would have stored it
				job.Due = job.Due.Add(tt.ahead)
				r.put(job)
				r.pass(11 * time.Minute)
				flowtest.Equal(t, "done", done.Load(), tt.done)
			})
		})
	}
}
