package simulation

import (
	"bytes"
	"encoding/json"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"os"
	"os/exec"
	"testing"
	"testing/synctest"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/suites/simulation/audit"
	"github.com/onramp/onramp/internal/suites/simulation/world"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/internal/testkit/released"
	"github.com/onramp/onramp/internal/testkit/testenv"
	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/store/memory"
)

// handover is what an earlier release's simulation leaves when its storm has ended.
type handover struct {
	Seed    uint64
	Now     time.Time
	Rules   world.Rules
	Journal []world.Entry
	Records []store.Record
}

// The storm is the real release's, with its work cut off in mid-flight. Today's
// build migrates the store, settles the same world, and is audited against its books.
func TestTheAuditHoldsAcrossAnUpgrade(t *testing.T) {
	if testenv.Race {
		t.Skip("its time goes into another program")
	}
	first, count := *firstSeed, max(*seeds/6, 1)
	if *onlySeed != 0 {
		first, count = *onlySeed, 1
	}
	program := released.Build(t, released.Format2, "internal/suites/simulation", os.DirFS("testdata/handover"), "test", "-c", "-vet=off")
	output, err := exec.CommandContext(t.Context(), program, "-test.run=TestHandOver", fmt.Sprint("-first=", first), fmt.Sprint("-seeds=", count)).Output()
	if err != nil {
		t.Fatalf("%v\n%s", err, output[max(0, len(output)-2000):])
	}
	handovers := json.NewDecoder(bytes.NewReader(output))
	for range count {
		var h handover
		flowtest.Must(0, handovers.Decode(&h))(t)
		synctest.Test(t, func(t *testing.T) {
			s := h.takeOver(t)
			s.calm()
			_, err := s.auditor.CheckSettled(t.Context(), s.Now())
			if s.fail(err); *onlySeed != 0 {
				t.Log(s.story())
			}
			if s.err != nil {
				t.Errorf("seed %d:\n%v", h.Seed, s.err)
			}
		})
	}
}

// takeOver migrates the store, and boots today's instances on it.
func (h handover) takeOver(t *testing.T) *simulation {
	s := &simulation{store: memory.New(), began: time.Now()}
	s.Skip(h.Now.Sub(s.Now()))
	s.rand, s.scheduler.delay = rand.New(rand.NewPCG(h.Seed, 0x5eed)), s.arrive
	s.rules, s.tally, s.calmed = h.Rules, map[string]int{}, true
	for _, record := range h.Records {
		flowtest.Must(0, s.store.Commit(t.Context(), []store.Write{{Record: record}}))(t)
	}
	books := world.NewBooks()
	for _, entry := range h.Journal {
		books.Enter(entry)
	}
	s.world = world.New(s.rules, books, s, rand.NewPCG(s.rand.Uint64(), h.Seed))
	core := flowtest.Must(onramp.New(onramp.Config{
		Store: s.store, Customers: onramp.CustomersFunc(nil), Clock: s, Rand: rand.NewPCG(h.Seed, 1),
		Logger: slog.New(slog.DiscardHandler), OldProcessesStopped: true,
	}))(t)
	flowtest.Must(0, core.RunDue(t.Context()))(t)
	s.auditor = flowtest.Must(audit.New(s.world, s.store))(t)
	s.instances = []*instance{s.boot(), s.boot()}
	return s
}
