package simulation

import (
	"math/rand/v2"
	"testing/synctest"
	"time"

	"github.com/onramp/onramp/internal/suites/simulation/world"
)

// fault is something that goes wrong.
type fault string

// What can befall one call.
const (
	none       fault = ""
	refused    fault = "refused"    // it never arrives
	unanswered fault = "unanswered" // it takes effect, and the reply is lost
	conflict   fault = "conflict"   // a commit is told that it lost, with no rival
	straggler  fault = "straggler"  // a commit fails, and lands later all the same
	slowReply  fault = "slow reply" // a commit lands, and its caller hears much later
)

// What can befall the whole stage, between two calls.
const (
	death     fault = "instance dies"
	leap      fault = "time leaps"
	clockStep fault = "clock steps"
	clockJump fault = "clock jumps a day ahead"
)

// weather is how often things go wrong, in thousandths. Its zero value is calm.
type weather struct {
	reads, commits, providers, delays int
	deaths, leaps, clockSteps         int
	// clockJumps is never drawn, since such a jump moves deadlines that the audit checks.
	clockJumps int
}

// drawWeather varies each rate by itself: a rare fault reaches states that a
// common one never leaves time for.
func drawWeather(r *rand.Rand) weather {
	return weather{
		reads: pick(r, 0, 0, 20), commits: pick(r, 0, 60, 200), providers: pick(r, 0, 40, 150), delays: pick(r, 10, 30, 80),
		deaths: pick(r, 0, 2, 6), leaps: pick(r, 1, 4, 12), clockSteps: pick(r, 0, 5),
	}
}

func pick[T any](r *rand.Rand, among ...T) T { return among[r.IntN(len(among))] }

func (s *simulation) strikes(thousandths int) bool { return s.rand.IntN(1000) < thousandths }

// fate decides what becomes of a call whose turn has come.
func (s *simulation) fate(c *call) fault {
	switch {
	case c.route == toReader && s.strikes(s.weather.reads):
		return refused
	case c.route == toWriter && s.strikes(s.weather.commits):
		return pick(s.rand, refused, unanswered, unanswered, conflict, straggler, slowReply)
	case c.route == toProvider && s.strikes(s.weather.providers*c.exposure()):
		return pick(s.rand, refused, unanswered)
	}
	return none
}

// exposure makes trouble likelier for the few calls that move money.
func (c *call) exposure() int {
	switch c.method {
	case "Deliver", "Initiate", "IssueCard", "Screen", "CancelDelivery":
		return 5
	}
	return 1
}

// delay holds a call up: long enough to be overtaken, or to miss its deadline.
func (s *simulation) delay(c *call) time.Duration {
	if c.method == "Initiate" && s.weather.leaps > 0 && s.strikes(300) {
		s.leapNext = true // few runs call the initiator, so two workers must often ask it at once
		return world.ProviderTimeout / 2
	}
	late := c.method == string(straggler) || c.method == string(slowReply)
	if !late && !s.strikes(s.weather.delays*c.exposure()) {
		return 0
	}
	// The worst moment for a lease to run out is while its holder is still at work.
	s.leapNext = s.leapNext || (late || c.exposure() > 1) && s.weather.leaps > 0 && s.strikes(500)
	return pick(s.rand, world.ProviderTimeout/10, world.ProviderTimeout/2, world.ProviderTimeout*3/2)
}

// longestStorm keeps a caller's retries within the life of an idempotency key.
const longestStorm = 18 * time.Hour

// disturb may do something to the whole stage.
func (s *simulation) disturb() {
	switch {
	case s.leapNext:
		s.leapNext = false
		s.leap(pick(s.rand, 15*time.Second, 90*time.Second))
	case s.weather.clockJumps > 0 && s.strikes(s.weather.clockJumps):
		s.jump(pick(s.rand, s.instances...))
	case s.strikes(s.weather.deaths):
		i := s.rand.IntN(len(s.instances))
		s.note(origin{instance: s.instances[i]}, "", "", death)
		s.instances[i].kill()
		synctest.Wait() // for the cancellation to spread, which takes goroutines
		s.instances[i] = s.boot()
	case s.strikes(s.weather.leaps):
		s.leap(pick(s.rand, 15*time.Second, 90*time.Second, 11*time.Minute, 11*time.Minute, 45*time.Minute, 2*time.Hour))
	case s.strikes(s.weather.clockSteps) && s.world.Rules.Skew > 0:
		in := pick(s.rand, s.instances...)
		s.setClock(in)
		s.note(origin{instance: in}, "", time.Duration(in.skew.Load()).String(), clockStep)
	}
}

// leap moves time on. Often a cron job then finds what has come due, before the
// calls that are in flight have landed.
func (s *simulation) leap(by time.Duration) {
	if s.skipped.Load() > int64(longestStorm) {
		return
	}
	s.note(origin{}, "", by.String(), leap)
	s.Skip(by)
	if s.strikes(600) {
		s.sweep(pick(s.rand, s.instances...))
	}
}
