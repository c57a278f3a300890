package kernel

import (
	"maps"
	"time"
)

const (
	shortestRest = time.Second
	longestRest  = time.Minute
)

// setbacks rests the records whose work failed, so that the worker looks past
// them. It lives in memory: in the store they stay due, where another build
// can take them and Overdue shows them.
type setbacks map[string]setback

type setback struct {
	rest  time.Duration
	until time.Time
}

func (s *setbacks) add(id string, now time.Time) {
	if *s == nil {
		*s = setbacks{}
	}
	rest := min(max(2*(*s)[id].rest, shortestRest), longestRest)
	(*s)[id] = setback{rest: rest, until: now.Add(rest)}
}

func (s setbacks) resting(id string, now time.Time) bool {
	return now.Before(s[id].until)
}

// forget drops the records that did not come back, since someone else finished them.
func (s setbacks) forget(now time.Time) {
	maps.DeleteFunc(s, func(_ string, b setback) bool { return now.Sub(b.until) > longestRest })
}
