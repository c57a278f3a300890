package settlement_test

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/retail/settlement"
	"github.com/onramp/onramp/sandbox"
)

var stores ft.Stores

func TestMain(m *testing.M) { os.Exit(stores.Run(m)) }

const (
	greenDot = sandbox.GreenDot
	day      = 24 * time.Hour
)

// office is a sandbox with settlements. Its clock starts at noon on day 1.
type office struct {
	*ft.Env
	*settlement.Service
}

func withSettlements(env *ft.Env) office {
	return office{env, ft.Must(settlement.New(env.Core, settlement.Config{Layouts: map[string]settlement.Layout{
		"Reversals":        {Signs: settlement.SignsReversalsOnly},
		sandbox.CornerShop: {Cents: true},
	}}))(env.T)}
}

func onEachStore(t *testing.T, test func(*testing.T, office)) {
	t.Helper()
	stores.InSandbox(t, func(t *testing.T, env *ft.Env) { test(t, withSettlements(env)) })
}

// cash reports cash under a reference. Its code is unknown, which a settlement does not mind.
func (o office) cash(reference, amount string) retail.Deposit {
	o.T.Helper()
	return o.Deposit(retail.DepositParams{Network: greenDot, Reference: reference, Code: "0", Amount: ft.Dec(amount)})
}

// fileOf returns the file for a day of January 2026, with lines such as "a,200.00".
func fileOf(dayOfMonth int, lines ...string) settlement.ImportParams {
	from := time.Date(2026, time.January, dayOfMonth, 0, 0, 0, 0, time.UTC)
	return settlement.ImportParams{
		Network: greenDot, From: from, To: from.Add(day), Audit: ft.Operator(),
		File: strings.NewReader("reference,amount,commission\n" + strings.Join(append(lines, ""), ",\n")),
	}
}

// load imports a file, once its period has ended.
func (o office) load(params settlement.ImportParams) settlement.ImportResult {
	o.T.Helper()
	o.Clock.Advance(max(0, params.To.Sub(o.Clock.Now())))
	return ft.Must(o.Import(o.T.Context(), params))(o.T)
}

func describe(breaks []settlement.Break) []string {
	var described []string
	for _, b := range breaks {
		described = append(described, strings.TrimSpace(fmt.Sprint(b.Reference, " ", b.Kind, " ", b.Resolution)))
	}
	slices.Sort(described)
	return described
}

func (o office) all(params settlement.BreakListParams) (breaks []settlement.Break) {
	o.T.Helper()
	params.Paging.Limit = 100
	for b, err := range o.AllBreaks(o.T.Context(), params) {
		breaks = append(breaks, ft.Must(b, err)(o.T))
	}
	return breaks
}

// expect checks every break, each given as its reference, kind and any resolution.
func (o office) expect(when string, want ...string) {
	o.T.Helper()
	ft.Equal(o.T, "breaks "+when, describe(o.all(settlement.BreakListParams{})), want)
}
