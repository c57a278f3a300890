package simulation

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"testing"
	"testing/synctest"
	"time"

	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/store"
)

// jump sets an instance's clock a day ahead, or back again if it is ahead.
func (s *simulation) jump(in *instance) {
	const day = 24 * time.Hour
	if in.skew.Load() >= int64(day) {
		s.setClock(in)
		return
	}
	in.skew.Store(int64(day))
	s.note(origin{instance: in}, "", "", clockJump)
}

// A fast clock rightly expires codes and authorizations early, so only the audit's
// rules about money hold here. Calls to providers must go on once the clock is back.
func TestAClockThatJumpsAheadAndBackLosesNoMoneyAndDelaysNoCall(t *testing.T) {
	money := regexp.MustCompile(`(?m)^\[(contracts|cash|postings|cards|hashes|card money|stuck)\].*`)
	for n := range max(*seeds/10, 10) {
		seed := *firstSeed + n
		synctest.Test(t, func(t *testing.T) {
			s, err := newSimulation(seed)
			if err != nil {
				t.Fatal(err)
			}
			s.weather.clockJumps = 30
			s.storm()
			s.weather, s.leapNext, s.calmed = weather{}, false, true
			for i, in := range s.instances {
				s.setClock(in)
				if in.host.Lean {
					in.kill()
					s.instances[i] = s.boot()
				}
			}
			s.play(0, nil)
			s.play(1, func(ctx context.Context) {
				s.Skip(10 * time.Minute) // when a worker looks for what another's clock did
				s.fail(s.world.Sweep(ctx))
			})
			postponed := s.postponed(t.Context())
			s.calm()
			_, breaches := s.auditor.CheckSettled(t.Context(), s.Now())
			if lost := money.FindAllString(fmt.Sprint(breaches), -1); postponed != nil || lost != nil {
				t.Errorf("seed %d: %v %q", seed, postponed, lost)
			}
		})
	}
}

// postponed names the calls to providers that are planned for many hours from now.
func (s *simulation) postponed(ctx context.Context) error {
	var faults []error
	for _, query := range []store.Query{
		{Kind: kernel.KindTransaction},
		{Kind: kernel.KindPayout},
		{Kind: kernel.KindOutbox},
		{Kind: kernel.KindDeposit, Statuses: []string{"received"}},
		{Kind: kernel.KindTemplate, Statuses: []string{"CONSUMED"}},
		{Kind: kernel.KindCardOrder, Statuses: []string{"READY"}},
	} {
		query.ByDue, query.Limit = true, 1000
		records, err := s.store.List(ctx, query)
		faults = append(faults, err)
		for _, record := range records {
			if wait := record.Due.Sub(s.Now()); wait > 6*time.Hour {
				faults = append(faults, fmt.Errorf("%s %s waits for %s", record.Kind, record.ID, wait))
			}
		}
	}
	return errors.Join(faults...)
}
