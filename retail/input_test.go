package retail_test

import (
	"context"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/retail"
)

func expectInvalid(t *testing.T, err error, param string) {
	t.Helper()
	ft.Equal(t, "param", ft.Refused(t, err, onramp.ErrInvalidArgument).Param, param)
}

func TestAMalformedMessageNamesItsFieldAndWritesNothing(t *testing.T) {
	type message = retail.DepositParams
	e, long := ft.New(t, ft.Memory(t)), strings.Repeat("x", 256)
	good := cashInTicket(e).payment(e)
	for param, edits := range map[string][]func(*message){
		"provider": {
			func(m *message) { *m = message{} },
			func(m *message) { m.Network = "other" },
			func(m *message) { m.Network = long },
		},
		"reference": {
			func(m *message) { m.Reference = " " },
			func(m *message) { m.Reference = long },
			func(m *message) { m.Reference = "a\x00" },
			func(m *message) { m.Reference = "\xff" },
		},
		"code": {func(m *message) { m.Code = "" }, func(m *message) { m.Code = long }},
		"amount": {
			func(m *message) { m.Amount = decimal.Decimal{} },
			func(m *message) { m.Amount = ft.Dec("-200") },
			func(m *message) { m.Amount = ft.Dec("200.005") },
			func(m *message) { m.Amount = decimal.New(1, 40) },
			func(m *message) { m.Amount = decimal.New(1, 1e9) },
			func(m *message) { m.Amount = decimal.New(1, -1e9) },
		},
		"locationId": {func(m *message) { m.LocationID = long }},
		"takenAt":    {func(m *message) { m.TakenAt = time.Date(10000, 1, 1, 0, 0, 0, 0, time.UTC) }},
	} {
		for _, edit := range edits {
			m, actions := good, []retail.Action{"authorize", retail.ActionDeposit}
			if edit(&m); param == "provider" || param == "reference" {
				actions = append(actions, retail.ActionVoid)
			}
			for _, action := range actions {
				_, err := act(readOnly(e), action, m, "")
				expectInvalid(t, err, param)
			}
		}
	}
}

func TestAMessageAtEveryLimitComesBackAsItWentIn(t *testing.T) {
	stores.InSandbox(t, func(t *testing.T, e *ft.Env) {
		text := ` '";--<é>%\` + "\n"
		text += strings.Repeat("x", 255-len(text))
		p := retail.DepositParams{Network: shop, Reference: text, Code: text, LocationID: text, Amount: ft.Dec(strings.Repeat("9", 40))}
		d := reread(e, e.Deposit(p))
		ft.Equal(t, "message", retail.DepositParams{Network: d.Network, Reference: d.Reference, Code: d.Code, LocationID: d.LocationID, Amount: d.Amount.Decimal}, p)
	})
}

func TestOperatorsAndLookUpsRefuseBadInput(t *testing.T) {
	e, ctx, long := ft.New(t, ft.Memory(t)), t.Context(), strings.Repeat("x", 256)
	_, d := reach(e, retail.StatusUnapplied)
	till := readOnly(e).Till
	for _, settle := range []func(context.Context, string, onramp.Audit) (retail.Deposit, error){till.Apply, till.Return, till.Freeze, till.Unfreeze} {
		ft.Equal(t, "an unknown id", done(settle(ctx, "dep_none", ft.Operator())), "not_found")
		for param, test := range map[string]struct {
			id    string
			audit onramp.Audit
		}{"actor": {d.ID, onramp.Audit{}}, "note": {d.ID, onramp.Audit{Actor: "ops", Note: long}}, "id": {long, ft.Operator()}} {
			_, err := settle(ctx, test.id, test.audit)
			expectInvalid(t, err, param)
		}
	}
	ft.Equal(t, "the id of a cash-in", done(till.Get(ctx, d.ResourceID)), "not_found")
	for param, params := range map[string]retail.ListParams{"provider": {Reference: "r"}, "reference": {Network: shop, Reference: " "}} {
		_, err := till.List(ctx, params)
		expectInvalid(t, err, param)
	}
}

func TestZeroService(t *testing.T) {
	s, ctx := new(retail.Service), t.Context()
	ft.Equal(t, "errors", []string{
		done(s.Authorize(ctx, retail.AuthorizeParams{})), done(s.Deposit(ctx, retail.DepositParams{})), done(s.Void(ctx, retail.VoidParams{})),
		done(s.Apply(ctx, "dep", ft.Operator())), done(s.Return(ctx, "dep", ft.Operator())), done(s.Get(ctx, "dep")),
		done(s.Allowed(ctx, "dep")), done(s.List(ctx, retail.ListParams{})), done(s.Locations(ctx, retail.LocationsParams{})),
		done(s.Deposit(ctx, retail.DepositParams{Network: shop, Reference: "r"})), done(s.Freeze(ctx, "dep", ft.Operator())),
		done(s.Preview(ctx, "dep", retail.PreviewParams{})), done(s.Headroom(ctx, "cst", retail.HeadroomParams{})),
	}, slices.Repeat([]string{"invalid_argument"}, 13))
	ft.Equal(t, "networks", len(s.Networks()), 0)
}
