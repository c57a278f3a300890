package integration

import (
	"context"
	"strings"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/cashin"
	"github.com/onramp/onramp/fees"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/ordertemplate"
	"github.com/onramp/onramp/payout"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/retail/settlement"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/transaction"
)

// awkward is text that JSON or SQL has to escape, or that looks escaped already.
const awkward = `'"\u0000 \\u0000 <&> é😀` + "\u2028\t\x01\\"

// referenced is a deliverer that gives each outcome a reference.
type referenced struct {
	transaction.Deliverer
	transaction.Finder
	transaction.Canceller
}

func (referenced) DelivererName() string { return "custody" }

func (r referenced) Deliver(ctx context.Context, d transaction.Delivery) (transaction.DeliveryResult, error) {
	result, err := r.Deliverer.Deliver(ctx, d)
	result.Reference = awkward + "\x00"
	return result, err
}

// busyWorld returns a system in which every column of every view has a value somewhere.
func busyWorld(t *testing.T, st store.Store) (*flowtest.Env, *settlement.Service) {
	env := flowtest.New(t, st, func(w *sandbox.Wiring) {
		w.Payouts = sandbox.Payouts()
		w.Payouts.Fees.Every = time.Minute
		custody := w.Transactions.Deliverer
		w.Transactions.Deliverer = referenced{custody, custody.(transaction.Finder), custody.(transaction.Canceller)}
	})
	env.CashIn(env.Customer(), sandbox.GreenDot)
	env.Template(env.Customer(), sandbox.GreenDot, "20")
	env.Wait(time.Hour + 120*time.Millisecond)
	addPurchases(env)
	addTemplates(env)
	files := addSettlement(env)
	addStrayCash(env)
	addCardOrders(env)
	addBrakes(env)
	addPayouts(env)
	// In yen, and still to be screened.
	env.Deposit(env.Payment(sandbox.Konbini, flowtest.Must(env.CashIns.Create(t.Context(), inYen(env)))(t).Instructions.Code, "2000"))
	return env, files
}

func inYen(env *flowtest.Env) cashin.CreateParams {
	params := flowtest.CashInParams(env.Customer(), sandbox.Konbini)
	params.IndicatedAmount, params.DeveloperFees = new(flowtest.Dec("2000")), nil
	return params
}

// addPayouts leaves one that completed, one that failed and one still to be screened.
func addPayouts(env *flowtest.Env) {
	sweep := func() {
		params := payout.TreasuryParams{IdempotencyKey: env.Clock.Now().String(), Amount: flowtest.Dec("100"), Audit: onramp.Audit{Actor: "ann"}}
		_, err := env.Payouts.SendToTreasury(env.T.Context(), params)
		flowtest.Refused(env.T, err, onramp.ErrApprovalRequired)
		params.Audit.Actor = "bob"
		flowtest.Must(env.Payouts.SendToTreasury(env.T.Context(), params))(env.T)
	}
	sweep()
	params := flowtest.CashInParams(env.Customer(), sandbox.GreenDot)
	params.DeveloperFees = []fees.Rule{fees.Fixed(flowtest.Dec("30")).To("wlt_fees")}
	env.Deposit(env.Payment(sandbox.GreenDot, flowtest.Must(env.CashIns.Create(env.T.Context(), params))(env.T).Instructions.Code, "200"))
	env.Wait(time.Second)
	env.Wait(time.Minute) // for the fee wallet's turn
	env.Customer(func(c *sandbox.Customer) { c.ID, c.Delivery = sandbox.Treasury, sandbox.Refuse })
	sweep()
	env.Wait(time.Second)
	sweep()
}

func addPurchases(env *flowtest.Env) {
	t, ctx := env.T, env.T.Context()
	for i, wallet := range []onramp.Wallet{{ID: "wlt_" + awkward}, {BlockchainAddress: sandbox.Payer}, {ExternalAccount: "cpBcAddr_1"}} {
		customer := env.Customer(func(c *sandbox.Customer) { c.Review = i == 0 })
		to, metadata := onramp.Destination{Asset: "eth", Network: "ethereum", Wallet: wallet}, map[string]string{awkward: awkward}
		params := flowtest.CashInParams(customer, sandbox.CornerShop)
		params.Destination, params.Metadata, params.SponsorGas = to, metadata, i == 1
		cashIn := flowtest.Must(env.CashIns.Create(ctx, params))(t)
		flowtest.Must(env.Templates.Create(ctx, ordertemplate.CreateParams{
			CustomerID: customer, RetailNetwork: sandbox.CornerShop, Amount: flowtest.Dec("70.10"),
			Destination: to, Metadata: metadata, SponsorGas: i == 1, DeveloperFees: flowtest.DeveloperFees(),
		}))(t)
		env.Wait(time.Second)
		deposit := env.Deposit(env.Payment(sandbox.CornerShop, cashIn.Instructions.Code, "100.57"))
		if env.Wait(time.Second); i == 0 {
			flowtest.Must(env.Transactions.Reject(ctx, deposit.TransactionID, onramp.Audit{Actor: "ops", Note: awkward}))(t)
			env.Wait(time.Second)
			flowtest.Must(env.Transactions.CompleteRefund(ctx, deposit.TransactionID, flowtest.Operator()))(t)
		}
	}
	held := env.CashIn(env.Customer(), sandbox.GreenDot)
	env.Authorize(env.Payment(sandbox.GreenDot, held.Instructions.Code, "50"))
	refreshed := env.CashIn(env.Customer(), sandbox.CornerShop)
	flowtest.Must(env.CashIns.Refresh(ctx, refreshed.ID, cashin.RefreshParams{}))(t)
}

func addTemplates(env *flowtest.Env) {
	t, ctx := env.T, env.T.Context()
	evicted := env.Template(env.Customer(), sandbox.GreenDot, "30")
	flowtest.Must(env.Templates.Refresh(ctx, evicted.ID, ordertemplate.RefreshParams{}))(t)
	updated := env.Template(env.Customer(), sandbox.CornerShop, "30")
	flowtest.Must(env.Templates.Update(ctx, updated.ID, ordertemplate.UpdateParams{Amount: new(flowtest.Dec("31"))}))(t)
	for _, behavior := range []sandbox.Behavior{sandbox.Succeed, sandbox.Refuse, sandbox.StayPending} {
		template := env.Template(env.Customer(func(c *sandbox.Customer) { c.Initiation = behavior }), sandbox.GreenDot, "40.01")
		env.Deposit(env.Payment(sandbox.GreenDot, template.Barcode, "40.01"))
	}
}

func addStrayCash(env *flowtest.Env) {
	for amount, takenAt := range map[string]time.Time{
		"0.01":                          env.Clock.Now().In(time.FixedZone("", -5*3600)),
		"9999999999999.99":              time.Date(0, time.February, 29, 1, 2, 3, 0, time.UTC),
		"10000000000000":                time.Date(9999, time.December, 31, 23, 59, 59, 0, time.UTC),
		strings.Repeat("9", 38) + ".99": {},
	} {
		payment := env.Payment(sandbox.GreenDot, awkward, amount)
		payment.Reference, payment.LocationID, payment.TakenAt = payment.Reference+awkward, awkward, takenAt
		env.Deposit(payment)
	}
	flowtest.Must(env.Till.Void(env.T.Context(), retail.VoidParams{Network: sandbox.GreenDot, Reference: "never seen"}))(env.T)
}

func addCardOrders(env *flowtest.Env) {
	t, ctx := env.T, env.T.Context()
	check(t, env.World.SetCoupon(ctx, "TEN", cardorder.Coupon{Amount: flowtest.Dec("10")}))
	carded := env.ReadyOrder(cardorder.CreateParams{CustomerID: env.Customer(), Virtual: true, CouponCode: "TEN"})
	flowtest.Must(env.CardOrders.CreateCard(ctx, carded.ID, cardorder.CreateCardParams{}))(t)

	overpaid := flowtest.Must(env.CardOrders.Create(ctx, cardorder.CreateParams{CustomerID: env.Customer()}))(t)
	overpaid.Payment.AmountDue.Decimal = flowtest.Dec("30.239999999999999999")
	hash := flowtest.Must(env.World.Pay(ctx, overpaid))(t)
	flowtest.Must(env.CardOrders.AttachTransaction(ctx, overpaid.ID, cardorder.AttachTransactionParams{Hash: hash}))(t)
	flowtest.Must(env.CardOrders.ConfirmPayment(ctx, overpaid.ID))(t)
	flowtest.Must(env.CardOrders.Refund(ctx, overpaid.ID, flowtest.Operator()))(t)
	flowtest.Must(env.CardOrders.Create(ctx, cardorder.CreateParams{CustomerID: env.Customer()}))(t)
}

func addBrakes(env *flowtest.Env) {
	t, ctx, ops := env.T, env.T.Context(), flowtest.Operator()
	pay := func(edit func(*sandbox.Customer)) retail.Deposit {
		deposit := env.Deposit(env.Payment(sandbox.GreenDot, env.CashIn(env.Customer(edit), sandbox.GreenDot).Instructions.Code, "50"))
		env.Wait(0)
		return deposit
	}
	reviewed := pay(func(c *sandbox.Customer) { c.Review = true })
	flowtest.Must(env.Transactions.Freeze(ctx, reviewed.TransactionID, ops))(t)
	_, _ = env.Till.Void(ctx, retail.VoidParams{Network: reviewed.Network, Reference: reviewed.Reference}) // refused, and noted

	failed := flowtest.Must(env.Transactions.Get(ctx, pay(func(c *sandbox.Customer) { c.Delivery = sandbox.Refuse }).TransactionID))(t)
	check(t, env.World.DeliverAnyway(ctx, failed.CustomerID, failed.DeliveryKey))
	_, err := env.Transactions.CompleteRefund(ctx, failed.ID, ops)
	flowtest.Refused(t, err, onramp.ErrAlreadyDelivered)

	frozen, thawed := env.Deposit(env.Payment(sandbox.GreenDot, "1", "30")), env.Deposit(env.Payment(sandbox.GreenDot, "2", "30"))
	flowtest.Must(env.Till.Freeze(ctx, frozen.ID, ops))(t)
	flowtest.Must(env.Till.Freeze(ctx, thawed.ID, ops))(t)
	flowtest.Must(env.Till.Unfreeze(ctx, thawed.ID, ops))(t)
	flowtest.Must(env.Till.Return(ctx, thawed.ID, onramp.Audit{Actor: "ops", Override: true}))(t)

	for _, freeze := range []bool{true, false} {
		order := flowtest.Must(env.CardOrders.Create(ctx, cardorder.CreateParams{CustomerID: env.Customer()}))(t)
		order.Payment.AmountDue.Decimal = flowtest.Dec("1.005")
		flowtest.Must(env.CardOrders.AttachTransaction(ctx, order.ID, cardorder.AttachTransactionParams{Hash: flowtest.Must(env.World.Pay(ctx, order))(t)}))(t)
		_, _ = env.CardOrders.ConfirmPayment(ctx, order.ID) // too little, and recorded
		short := flowtest.Must(env.CardOrders.ListPayments(ctx, cardorder.PaymentListParams{OrderID: order.ID}))(t).Data[0]
		if freeze {
			flowtest.Must(env.CardOrders.FreezePayment(ctx, short.ID, ops))(t)
		} else {
			refund := cardorder.ReturnPaymentParams{RefundTransactionHash: "0x" + strings.Repeat("ab", 32), Audit: ops}
			flowtest.Must(env.CardOrders.ReturnPayment(ctx, short.ID, refund))(t)
		}
	}
}

func addSettlement(env *flowtest.Env) *settlement.Service {
	t, ctx, now := env.T, env.T.Context(), env.Clock.Now()
	files := flowtest.Must(settlement.New(env.Core, settlement.Config{}))(t)
	right, wrong := env.Deposit(env.Payment(sandbox.GreenDot, "3", "30")), env.Deposit(env.Payment(sandbox.GreenDot, "4", "40"))
	file := "reference,amount,commission,date\n"
	for reference, amount := range map[string]string{right.Reference: "30.00", wrong.Reference: "41.00", "unknown": "-5.25"} {
		file += reference + "," + amount + ",0.50," + now.Format(time.RFC3339) + "\n"
	}
	env.Wait(time.Second)
	file += right.Reference + ",30.00,0.40," + now.Format(time.RFC3339) + "\n"
	flowtest.Must(files.Import(ctx, settlement.ImportParams{
		Network: sandbox.GreenDot, From: now.Add(-time.Hour), To: now.Add(time.Second), File: strings.NewReader(file), Audit: flowtest.Operator(),
	}))(t)
	imported := flowtest.Must(files.List(ctx, settlement.ListParams{}))(t).Data[0]
	flowtest.Must(files.RecordPayment(ctx, imported.ID, settlement.RecordPaymentParams{Amount: flowtest.Dec("64.25"), Audit: flowtest.Operator()}))(t)
	flowtest.Must(files.ResolveBreak(ctx, flowtest.Must(files.ListBreaks(ctx, settlement.BreakListParams{}))(t).Data[0].ID, onramp.Audit{Actor: "ops", Note: "seen"}))(t)
	mistaken := flowtest.Must(files.Import(ctx, settlement.ImportParams{
		Network: sandbox.CornerShop, From: now.Add(-time.Second), To: now, File: strings.NewReader("reference,amount\nwrong,5.00\n"), Audit: flowtest.Operator(),
	}))(t)
	flowtest.Must(files.Withdraw(ctx, mistaken.ID, flowtest.Operator()))(t)
	return files
}
