package simulation

import (
	"flag"
	"fmt"
	"maps"
	"os"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/suites/simulation/audit"
	"github.com/onramp/onramp/internal/testkit/testenv"
)

// enoughSeeds reach every interesting state.
const enoughSeeds = 600

var (
	firstSeed = flag.Uint64("first", 1, "the first seed to simulate")
	seeds     = flag.Uint64("seeds", defaultSeeds(), "how many seeds to simulate")
	onlySeed  = flag.Uint64("seed", 0, "simulate this seed alone, and log its history")
)

func TestMain(m *testing.M) {
	debug.SetGCPercent(800) // a seed's heap is small, and collecting it less often saves time
	os.Exit(m.Run())
}

func TestSeeds(t *testing.T) {
	if *onlySeed != 0 {
		r := simulate(t, *onlySeed)
		if t.Log(r.story()); r.err != nil {
			t.Fatalf("seed %d:\n%v", *onlySeed, r.err)
		}
		return
	}
	const maxFailures = 10
	tally, failures := map[string]int{}, 0
	for n := range *seeds {
		seed := *firstSeed + n
		r := simulate(t, seed)
		if r.err != nil {
			t.Errorf("seed %d, whose history -seed %[1]d prints:\n%v", seed, r.err)
			if failures++; failures == maxFailures {
				return
			}
		}
		for state, times := range r.tally {
			tally[state] += times
		}
		tally["steps"] += len(r.history)
		if (n+1)%5000 == 0 {
			t.Logf("%d seeds have passed", n+1)
		}
	}
	t.Logf("%d seeds reached:\n%s", *seeds, table(tally))
	for _, state := range interestingStates() {
		if tally[state] == 0 && *seeds >= enoughSeeds {
			t.Errorf("no seed reached %q", state)
		}
	}
}

func TestOneSeedHasOneHistory(t *testing.T) {
	var previous string
	for n := range max(*seeds/20, 5) {
		seed := *firstSeed + n
		first, again := simulate(t, seed).story(), simulate(t, seed).story()
		if first != again {
			t.Fatalf("seed %d ran in two ways:\n%s", seed, cmp.Diff(strings.Split(first, "\n"), strings.Split(again, "\n")))
		}
		if first == previous {
			t.Fatalf("seed %d ran as the one before it did", seed)
		}
		previous = first
	}
}

// interestingStates must all be reached, or the seeds prove less than they seem to.
func interestingStates() []string {
	states := []string{"lost a race", "restored a backup"}
	for _, name := range onramp.EventNames() {
		if kernel.KindOf(string(name.ResourceType())).Owned || name.ResourceType() == onramp.ResourcePause {
			states = append(states, "event: "+string(name))
		}
	}
	own := map[string]string{
		"event":              "settlement.imported,settlement.paid,break.opened,break.resolved,payout.completed,payout.failed,payout.reviewApproved",
		"worker":             "Run,RunDue",
		"host's transaction": "committed,rolled back",
		"review":             "screener,kyc,operator,void,deliverer",
		"override":           "deposit.applied,deposit.returned,transaction.fiatToCrypto.refundCompleted",
		"reason": "reference_reused,voided,unknown_code,already_paid,code_revoked,payment_in_progress,code_expired," +
			"wrong_location,amount_mismatch,above_maximum,below_minimum,fees_exceed_amount,customer_not_eligible," +
			"limit_exceeded,initiation_rejected,paused,declined,limit,user",
		"answer": "unavailable,invalid_transition,customer_not_eligible,limit_exceeded,code_space_full,payment_in_progress," +
			"reference_reused,template_sealed,override_required,outcome_unknown,already_delivered,approval_required,frozen,paused",
		"fault": "instance dies,time leaps,clock steps,refused Get,refused List,refused Commit,unanswered Commit," +
			"conflict Commit,straggler Commit,slow reply Commit,unanswered Deliver,unanswered Initiate,unanswered IssueCard",
		"took effect after its deadline": "Deliver,Initiate,IssueCard",
	}
	for _, groups := range []map[string]string{own, audit.CardStates()} {
		for group, members := range groups {
			for member := range strings.SplitSeq(members, ",") {
				states = append(states, group+": "+member)
			}
		}
	}
	return states
}

func table(tally map[string]int) string {
	var text strings.Builder
	for _, state := range slices.Sorted(maps.Keys(tally)) {
		fmt.Fprintf(&text, "%10d  %s\n", tally[state], state)
	}
	return text.String()
}

func defaultSeeds() uint64 {
	if testenv.Race {
		return 40
	}
	return enoughSeeds
}
