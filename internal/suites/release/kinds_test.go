package release

import (
	"fmt"
	"slices"
	"strings"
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

func TestEveryFormatOfEveryKindIsFrozenAndListed(t *testing.T) {
	var frozen, known []string
	for i, dir := range frozenDirs(t) {
		frozen = append(frozen, formatsIn(t, restoreSQLite(t, dir, sqliteFile))...)
		if i > 0 {
			frozen = append(frozen, formatsIn(t, restoreSQLite(t, dir, walletFile))...)
		}
	}
	manual := files(t, ".md")["CONTRIBUTING.md"]
	for _, kind := range kernel.Kinds() {
		for format := kernel.FirstFormat; format <= kind.Format; format++ {
			known = append(known, fmt.Sprint(kind.Name, " ", format))
		}
		if !strings.Contains(manual, "`"+kind.Name+"`") {
			t.Errorf("CONTRIBUTING.md does not list the kind %s", kind.Name)
		}
	}
	flowtest.Equal(t, "formats in the frozen data", slices.Compact(slices.Sorted(slices.Values(frozen))), slices.Sorted(slices.Values(known)))
}

func formatsIn(t *testing.T, st *sqlite.Store) (formats []string) {
	rows := flowtest.Must(st.DB().QueryContext(t.Context(), `
		SELECT DISTINCT kind || ' ' || json_extract(CAST(data AS TEXT), '$.format')
		FROM onramp_records WHERE kind NOT LIKE 'sandbox.%'`))(t)
	defer rows.Close()
	for format := ""; rows.Next() && rows.Scan(&format) == nil; {
		formats = append(formats, format)
	}
	return flowtest.Must(formats, rows.Err())(t)
}
