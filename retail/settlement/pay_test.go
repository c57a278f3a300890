package settlement_test

import (
	"strings"
	"testing"

	"github.com/onramp/onramp"
	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/ledger"
	"github.com/onramp/onramp/retail/settlement"
)

func TestOnlyRecordingThePaymentMovesMoney(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct{ lines, paid, want string }{
		"in full":            {"a,200,3.985001", "196.01", "retail_network:greendot 0.00, bank 196.01, commission:greendot 3.99"},
		"short":              {"a,200,4", "190", "retail_network:greendot 6.00, bank 190.00, commission:greendot 4.00"},
		"nothing":            {"a,200,0", "0", "retail_network:greendot 200.00"},
		"the host pays back": {"b,-50,-1", "-49", "retail_network:greendot 250.00, bank -49.00, commission:greendot -1.00"},
	} {
		t.Run(name, func(t *testing.T) {
			o, ctx := withSettlements(ft.New(t, ft.Memory(t))), t.Context()
			books := ft.Must(ledger.New(o.Core, ledger.Config{}))(t)
			balances := func() string {
				o.Wait(0)
				var all []string
				for _, b := range ft.Must(books.Balances(ctx, ledger.BalancesParams{}))(t).Data {
					if b.Account.Type != ledger.AccountUnapplied {
						all = append(all, b.Account.String()+" "+b.Balance.String())
					}
				}
				return strings.Join(all, ", ")
			}
			o.cash("a", "200")
			params := fileOf(1)
			params.File = strings.NewReader("reference,amount,commission\n" + c.lines)
			id := o.load(params).ID
			ft.Equal(t, "after the import", balances(), "retail_network:greendot 200.00")

			payment := settlement.RecordPaymentParams{Amount: ft.Dec(c.paid), Audit: ft.Operator()}
			paid := ft.Must(o.RecordPayment(ctx, id, payment))(t)
			ft.Equal(t, "paid", paid.Paid, amount(c.paid))
			_, err := o.RecordPayment(ctx, id, payment)
			ft.RefusedTransition(t, err, onramp.ResourceSettlement, id, "paid", "record_payment")
			ft.Equal(t, "after the payment", balances(), c.want)
			ft.Equal(t, "events", o.Happenings(id), "imported paid")
			ft.Equal(t, "differences", ft.Must(books.Verify(ctx))(t).Differences, []ledger.Difference{})
		})
	}
}

func TestANegativePaymentNeedsANegativeFile(t *testing.T) {
	o := withSettlements(ft.New(t, ft.Memory(t)))
	id := o.load(fileOf(1, "a,5")).ID
	ft.Equal(t, "refusal", ft.Fault(o.RecordPayment(t.Context(), id, settlement.RecordPaymentParams{Amount: ft.Dec("-5"), Audit: ft.Operator()})), "invalid_argument amount")
	ft.Equal(t, "status", ft.Must(o.Get(t.Context(), id))(t).Status, settlement.StatusImported)
}
