package write_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/internal/write"
)

func TestRetryDoublesUpToTenMinutesAndComesUpToATenthSooner(t *testing.T) {
	var retry write.Retry
	now := time.Unix(0, 0)
	for attempt := range 80 {
		most := time.Duration([]int{5, 10, 20, 40, 80, 160, 320, 600}[min(attempt, 7)]) * time.Second
		retry.Schedule("id", now, now)
		if wait := retry.At.Sub(now); wait > most || wait < most-most/10 || wait%time.Millisecond != 0 {
			t.Errorf("attempt %d waits %s, want whole milliseconds just under %s", attempt, wait, most)
		}
		now = retry.At
	}
}

func TestSpreadSeparatesRecordsAndIsRepeatable(t *testing.T) {
	waits := map[time.Duration]bool{}
	for i := range 20 {
		wait := write.Spread(5*time.Minute, fmt.Sprint("id", i), 1)
		flowtest.Equal(t, "asked again", write.Spread(5*time.Minute, fmt.Sprint("id", i), 1), wait)
		waits[wait] = true
	}
	flowtest.Equal(t, "instants", len(waits), 20)
}
