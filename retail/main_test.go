package retail_test

import (
	"bytes"
	"context"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/onramp/onramp"
	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/transaction"
)

var stores ft.Stores

func TestMain(m *testing.M) { os.Exit(stores.Run(m)) }

const (
	greenDot = sandbox.GreenDot
	shop     = sandbox.CornerShop
	instant  = time.Millisecond // the smallest step of the library's clock
)

// within runs a subtest in the same sandbox.
func within(e *ft.Env, name string, test func(*testing.T, *ft.Env)) {
	e.T.Run(name, func(t *testing.T) {
		sub := *e
		sub.T = t
		test(t, &sub)
	})
}

// shopWith changes the settings of the corner shop.
func shopWith(edit func(*retail.Network)) func(*sandbox.Wiring) {
	return func(w *sandbox.Wiring) { edit(&w.Retail.Networks[1]) }
}

// ahead does something as an instance whose clock is ahead, or behind if by is negative.
func ahead(e *ft.Env, by time.Duration, do func()) {
	e.Clock.Advance(by)
	defer e.Clock.Advance(-by)
	do()
}

// ticket is a cash-in or a template of 200.00 at the corner shop.
type ticket struct {
	id, code, customer string
	// done is the status once paid, and status reads the present one.
	done   string
	status func() string
}

func cashInTicket(e *ft.Env) ticket {
	c := e.CashIn(e.Customer(), shop)
	return ticket{c.ID, c.Instructions.Code, c.CustomerID, "completed", func() string {
		return string(ft.Must(e.CashIns.Get(e.T.Context(), c.ID))(e.T).Status)
	}}
}

func templateTicket(e *ft.Env) ticket {
	o := e.Template(e.Customer(), shop, "200")
	return ticket{o.ID, o.Barcode, o.CustomerID, "COMPLETED", func() string {
		return string(ft.Must(e.Templates.Get(e.T.Context(), o.ID))(e.T).Status)
	}}
}

// inBothFlows runs a test once for each flow, on each sort of store.
func inBothFlows(t *testing.T, test func(*testing.T, *ft.Env, func(*ft.Env) ticket), customize ...func(*sandbox.Wiring)) {
	stores.InSandbox(t, func(_ *testing.T, e *ft.Env) {
		within(e, "cash-in", func(t *testing.T, e *ft.Env) { test(t, e, cashInTicket) })
		within(e, "template", func(t *testing.T, e *ft.Env) { test(t, e, templateTicket) })
	}, customize...)
}

func (k ticket) payment(e *ft.Env) retail.DepositParams { return e.Payment(shop, k.code, "200") }

// outcome is a deposit's status, and its reason if it has one.
func outcome(d retail.Deposit) string {
	return strings.TrimSpace(string(d.Status) + " " + string(d.Reason))
}

func expect(t *testing.T, d retail.Deposit, want string) retail.Deposit {
	t.Helper()
	ft.Equal(t, "deposit", outcome(d), want)
	return d
}

func void(e *ft.Env, p retail.DepositParams) (retail.Deposit, error) {
	return e.Till.Void(e.T.Context(), retail.VoidParams{Network: p.Network, Reference: p.Reference})
}

func reread(e *ft.Env, d retail.Deposit) retail.Deposit {
	e.T.Helper()
	return ft.Must(e.Till.Get(e.T.Context(), d.ID))(e.T)
}

func purchases(e *ft.Env, customerID string) []transaction.Transaction {
	e.T.Helper()
	return ft.Must(e.Transactions.List(e.T.Context(), transaction.ListParams{CustomerID: customerID}))(e.T).Data
}

func failKYC(c *sandbox.Customer) { c.KYC = onramp.KYCRejected }

// readOnly returns an instance that fails the test if it changes a record.
func readOnly(e *ft.Env, customize ...func(*sandbox.Wiring)) *ft.Env {
	return e.Instance(append(customize, func(w *sandbox.Wiring) { w.Core.Store = unwritable{e.Store, e.T} })...)
}

type unwritable struct {
	store.Store
	t *testing.T
}

func (s unwritable) Commit(ctx context.Context, writes []store.Write) error {
	changes := slices.ContainsFunc(writes, func(w store.Write) bool {
		stored, _ := s.Get(ctx, w.Key)
		return !bytes.Equal(stored.Data, w.Data) // or it only pins the record
	})
	// A commit that the store refuses is only a guess that a key is new.
	err := s.Store.Commit(s.t.Context(), writes)
	if err == nil && changes {
		s.t.Errorf("%d records were written, first %v", len(writes), writes[0].Key)
	}
	return err
}
