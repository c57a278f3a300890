package simulation

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"os"
	"os/exec"
	"slices"
	"strings"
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
	Journal []struct {
		world.Entry
		// Cleared and Approved are how the first release's books mark a transaction.
		Cleared, Approved string
		Payment           *struct {
			world.Payment
			// Muddled is its mark for a reference that was voided or reused.
			Muddled bool
		}
	}
	Records []store.Record
}

// The storm is the real release's, with its work cut off in mid-flight. Today's
// build migrates the store, settles the same world, and is audited against its books.
func TestTheAuditHoldsAcrossAnUpgrade(t *testing.T) {
	if testenv.Race {
		t.Skip("its time goes into another program")
	}
	t.Run("format 1", func(t *testing.T) { upgradeFrom(t, released.Format1, "internal/simulation") })
	t.Run("format 2", func(t *testing.T) { upgradeFrom(t, released.Format2, "internal/suites/simulation") })
}

func upgradeFrom(t *testing.T, commit, dir string) {
	first, count := *firstSeed, max(*seeds/10, 1)
	if *onlySeed != 0 {
		first, count = *onlySeed, 1
	}
	program := released.Build(t, commit, dir, os.DirFS("testdata/handover"), "test", "-c", "-vet=off")
	output, err := exec.CommandContext(t.Context(), program, "-test.run=TestHandOver", fmt.Sprint("-first=", first), fmt.Sprint("-seeds=", count)).Output()
	if err != nil {
		t.Fatalf("%v\n%s", err, output[max(0, len(output)-2000):])
	}
	handovers := json.NewDecoder(bytes.NewReader(output))
	for range count {
		var h handover
		flowtest.Must(0, handovers.Decode(&h))(t)
		h.Rules.Webhooks = h.Rules.Webhooks || commit == released.Format1 // which always had them
		var s *simulation
		excused := excuses(commit)
		synctest.Test(t, func(t *testing.T) {
			s = h.takeOver(t)
			excused = append(excused, s.inherited(t)...)
			s.calm()
			_, err := s.auditor.CheckSettled(t.Context(), s.Now())
			s.fail(err)
		})
		if *onlySeed != 0 {
			t.Log(s.story())
		}
		if s.err == nil {
			continue
		}
		for breach := range strings.Lines(s.err.Error()) {
			if !slices.ContainsFunc(excused, func(text string) bool { return strings.Contains(breach, text) }) {
				t.Errorf("seed %d: %s", h.Seed, breach)
			}
		}
	}
}

// inherited returns what the release's own storm did without an override that it did not
// ask for. It looks before today's services have acted, so they get no excuse.
func (s *simulation) inherited(t *testing.T) (breaches []string) {
	if _, err := s.auditor.Check(t.Context()); err != nil {
		for breach := range strings.Lines(err.Error()) {
			if strings.HasPrefix(breach, "[overrides]") {
				breaches = append(breaches, strings.TrimSpace(breach))
			}
		}
	}
	return breaches
}

// excuses returns the breaches of other rules that a release did not have.
func excuses(commit string) []string {
	excused := []string{
		"can still buy crypto", "breaks for that", "no check of KYC since its authorization",
		"and not under its payment's", // a card that was asked for keeps its key
	}
	if commit == released.Format1 {
		excused = append(excused, "never got card_payment.") // the payments that the migration makes send no webhook
	}
	return excused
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
	books, returned := world.NewBooks(), map[string]int64{}
	for _, entry := range h.Journal {
		switch { // where a release kept its books in another way
		case entry.Cleared != "":
			entry.Mark = &world.Mark{What: world.ScreenerCleared, Subject: entry.Cleared}
		case entry.Approved != "":
			entry.Mark = &world.Mark{What: world.ApprovalSent, Subject: entry.Approved}
		case entry.CardReturn != nil: // as a running total
			total, before := entry.CardReturn.Cents, returned[entry.CardReturn.PaymentID]
			entry.CardReturn.Cents, returned[entry.CardReturn.PaymentID] = max(total-before, 0), max(total, before)
		case entry.File != nil: // so that files of the release are withdrawn too
			entry.File.Wrong = s.rand.IntN(2) == 0
		case entry.Payment != nil:
			p := &entry.Payment.Payment
			p.Code, p.Shared, entry.Entry.Payment = cmp.Or(p.Code, p.Ticket.Code), p.Shared || entry.Payment.Muddled, p
		}
		books.Enter(entry.Entry)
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
