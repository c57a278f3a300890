package retail_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cashin"
	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/ordertemplate"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/transaction"
)

func faultySettings[T any](_ T, err error) (params []string) {
	var joined interface{ Unwrap() []error }
	errs := []error{err}
	if errors.As(err, &joined) {
		errs = joined.Unwrap()
	}
	for _, err := range errs {
		var fault *onramp.Error
		if errors.As(err, &fault) && fault.Code == onramp.ErrInvalidArgument {
			params = append(params, fault.Param)
		}
	}
	return params
}

// The four services are wired in an order, so their settings are tested together.
func TestNewReportsEveryBadSetting(t *testing.T) {
	e, huge := ft.New(t, ft.Memory(t)), decimal.New(1, 1e9)
	w := wiring(e)
	bare := ft.Must(onramp.New(w.Core))(t)
	bad := retail.Config{Networks: []retail.Network{
		{
			Minimum: huge, Maximum: huge, Limits: []retail.Limit{{}, {Amount: huge, Per: -1}},
			CodeLifetime: -1, RefreshWindow: -1, HoldLifetime: math.MaxInt64, Quarantine: 1,
			ActiveTemplates: 101, Codes: retail.RandomCodes{CashInDigits: 3},
		},
		retail.GreenDot(nil),
		{Name: "GreenDot ", Minimum: ft.Dec("2"), Maximum: ft.Dec("1")},
	}}
	typedNils := retail.Config{
		Pricer: w.Retail.Pricer, Wallets: (*struct{ retail.Wallets })(nil), Policies: []retail.Policy{nil, retail.PolicyFunc(nil)},
		Networks: []retail.Network{{
			Name: "n", Maximum: ft.Dec("1"), StoreFee: ft.Dec("3.955"), Locations: (*retail.FixedLocations)(nil), Codes: (*retail.RandomCodes)(nil),
			Quarantine: time.Hour,
		}},
	}
	for want, got := range map[string][]string{
		"core Deliverer DelayedAfter": faultySettings(transaction.New(nil, transaction.Config{DelayedAfter: -1})),
		"core Networks Pricer":        faultySettings(retail.New(new(onramp.Core), retail.Config{})),
		"core core DefaultAmount":     faultySettings(cashin.New(bare, cashin.Config{DefaultAmount: huge})),
		"core core DelayedAfter":      faultySettings(ordertemplate.New(bare, ordertemplate.Config{DelayedAfter: -1})),
		"core core Initiator":         faultySettings(ordertemplate.New(bare, ordertemplate.Config{Initiator: (*struct{ ordertemplate.Initiator })(nil)})),
		"core Wallets Policies[0] Policies[1] Networks[0].StoreFee Networks[0].Locations Networks[0].Codes": faultySettings(retail.New(bare, typedNils)),
		"core Pricer Networks[0].Name Networks[0].Minimum Networks[0].Maximum Networks[0].CodeLifetime " +
			"Networks[0].RefreshWindow Networks[0].HoldLifetime Networks[0].Quarantine Networks[0].ActiveTemplates " +
			"Networks[0].Codes.CashInDigits Networks[0].Limits[0].Amount Networks[0].Limits[0].Per " +
			"Networks[0].Limits[1].Amount Networks[0].Limits[1].Per Networks[2].Minimum Networks[2].Name": faultySettings(retail.New(bare, bad)),
	} {
		ft.Equal(t, "settings", got, strings.Fields(want))
	}
}

func TestACoreTakesEachServiceOnce(t *testing.T) {
	e := ft.New(t, ft.Memory(t))
	w := wiring(e)
	ft.Equal(t, "settings", slices.Concat(
		faultySettings(transaction.New(e.Core, w.Transactions)), faultySettings(retail.New(e.Core, w.Retail)),
		faultySettings(cashin.New(e.Core, w.CashIns)), faultySettings(ordertemplate.New(e.Core, w.Templates)),
	), []string{"core", "core", "core", "core"})
}

func TestGreenDotPreset(t *testing.T) {
	ft.Equal(t, "preset", retail.GreenDot(nil), retail.Network{
		Name: "greendot", Maximum: ft.Dec("500.00"), CodeLifetime: time.Hour, ActiveTemplates: 1, Sealed: true,
	})
}
