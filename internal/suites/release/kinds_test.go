package release

import (
	"slices"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/store/sqlite"
)

// A lane that the table of kinds lacks would hide its stuck work from Overdue.
func TestTheKindsThatAreWorkedAreThoseWithALane(t *testing.T) {
	env := flowtest.New(t, flowtest.Memory(t), everything)
	subscribe(env, true)
	var lanes, worked []string
	for _, core := range []*onramp.Core{env.Core, newPayer(t, flowtest.Memory(t), time.Now()).Core} {
		lanes = append(lanes, (*kernel.Core)(core).LaneKinds()...)
	}
	for _, kind := range kernel.Kinds() {
		if kind.Worked {
			worked = append(worked, kind.Name)
		}
	}
	flowtest.Equal(t, "kinds with a lane", slices.Compact(slices.Sorted(slices.Values(lanes))), slices.Sorted(slices.Values(worked)))
}

func TestEveryKindIsFrozen(t *testing.T) {
	frozen := slices.Concat(kindsIn(t, restoreSQLite(t, todaysDir(t), sqliteFile)), kindsIn(t, restoreSQLite(t, todaysDir(t), walletFile)))
	known := []string{kernel.KindFormat}
	for _, kind := range kernel.Kinds() {
		known = append(known, kind.Name)
	}
	flowtest.Equal(t, "kinds in the frozen data", slices.Compact(slices.Sorted(slices.Values(frozen))), slices.Sorted(slices.Values(known)))
}

func kindsIn(t *testing.T, st *sqlite.Store) (kinds []string) {
	rows := flowtest.Must(st.DB().QueryContext(t.Context(), `SELECT DISTINCT kind FROM onramp_records WHERE kind NOT LIKE 'sandbox.%'`))(t)
	defer rows.Close()
	for kind := ""; rows.Next() && rows.Scan(&kind) == nil; {
		kinds = append(kinds, kind)
	}
	return flowtest.Must(kinds, rows.Err())(t)
}
