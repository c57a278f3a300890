package simulation

import (
	"context"
	"math"

	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/suites/simulation/audit"
	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/store/memory"
)

// backUp copies the store as it is between two commits.
func (s *simulation) backUp() {
	s.backup = memory.New()
	for _, kind := range append(kernel.Kinds(), kernel.Kind{Name: kernel.KindFormat}) {
		records, err := s.store.List(context.Background(), store.Query{Kind: kind.Name, Limit: math.MaxInt16})
		s.fail(err)
		for _, record := range records {
			s.fail(s.backup.Commit(context.Background(), []store.Write{{Record: record}}))
		}
	}
}

// restore goes back to the backup after the run has been audited, and audits
// the two pasts together.
func (s *simulation) restore(ctx context.Context, lost *audit.Snapshot) {
	s.note(origin{}, "restore", "", none)
	s.tally["restored a backup"]++
	var err error
	s.store = s.backup
	if s.auditor, err = audit.New(s.world, s.store); err != nil {
		panic(err)
	}
	s.instances = []*instance{s.build()} // nothing may be delivered before the pause
	s.finish(func(ctx context.Context) error { return s.world.Recover(ctx, lost.Refunded()) })
	s.fail(s.auditor.CheckRestored(ctx, lost))
}
