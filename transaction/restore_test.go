package transaction_test

import (
	"path/filepath"
	"testing"
	"time"

	"github.com/onramp/onramp"
	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/pricing"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/transaction"
)

// restorable returns a host on a SQLite file, whose providers keep their books
// elsewhere. backUp copies the file, and returns a host on the copy.
func restorable(t *testing.T, settings ...func(*sandbox.Wiring)) (host *ft.Env, backUp func() *ft.Env) {
	world, dir := ft.New(t, ft.Memory(t)), t.TempDir()
	live, backup := ft.SQLite(t, filepath.Join(dir, "live.db")), filepath.Join(dir, "backup.db")
	host = world.Instance(append(settings, func(w *sandbox.Wiring) { w.Core.Store = live })...)
	return host, func() *ft.Env {
		ft.Must(live.DB().ExecContext(t.Context(), "VACUUM INTO ?", backup))(t)
		return world.Instance(append(settings, func(w *sandbox.Wiring) { w.Core.Store = ft.SQLite(t, backup) })...)
	}
}

func TestARepeatedMessageAfterARestorePaysOnceAndBooksWhatWasSent(t *testing.T) {
	t.Parallel()
	e, backUp := restorable(t)
	payment := e.Payment(greenDot, e.CashIn(e.Customer(), greenDot).Instructions.Code, "200")
	restored := backUp()
	first := e.Deposit(payment).TransactionID
	e.Wait(0)
	ft.Must(0, e.World.SetQuote(t.Context(), "usdc", pricing.Quote{Rate: ft.Dec("1.01")}))(t)
	// The same message, as another of the network's systems spells it.
	payment.Code, payment.Amount = "]C0"+payment.Code[:3]+payment.Code[4:], ft.Dec("200.000")
	id := restored.Deposit(payment).TransactionID
	restored.Wait(0)
	really := get(e, first).Destination.AmountNet.Decimal
	ft.Equal(t, "deliveries", sent(restored, id), 1)
	ft.Equal(t, "sent", get(restored, id).Sent, &transaction.Sent{Asset: "usdc", Network: "polygon", Amount: really})
	ft.Equal(t, "custody", balances(restored, id)["usdc custody"], really.Neg().String())
}

func TestARefundThatARestoreForgotIsNeitherSentNorPaidAgain(t *testing.T) {
	t.Parallel()
	for name, decide := range map[string]func(*ft.Env) action{
		"approved": func(e *ft.Env) action { return e.Transactions.Approve },
		"rejected": func(e *ft.Env) action { return e.Transactions.Reject },
	} {
		e, backUp := restorable(t)
		id := start(e, reviewed)
		e.Wait(0)
		restored := backUp()
		do(e, e.Transactions.Reject, id)
		do(e, e.Transactions.CompleteRefund, id)

		do(restored, decide(restored), id)
		restored.Wait(0)
		ft.Equal(t, name, []any{sent(restored, id), try(restored, restored.Transactions.CompleteRefund, id)}, []any{0, "override_required override"})
	}
}

// strayKey is the key of strayCash.
const strayKey = "pay_379E2HJZ6N7VHFTFZNR02YSB92"

func strayCash() retail.DepositParams {
	return retail.DepositParams{Network: greenDot, Reference: "gd-1", Code: "123 456", Amount: ft.Dec("200")}
}

// Deliverers remember keys for good, so this one must never change.
func TestTheKeyOfAPaymentNeverChanges(t *testing.T) {
	e := ft.New(t, ft.Memory(t))
	stray := e.Deposit(strayCash())
	params := retail.ApplyToParams{ResourceID: e.CashIn(e.Customer(), greenDot).ID, Audit: ft.Operator()}
	id := ft.Must(e.Till.ApplyTo(t.Context(), stray.ID, params))(t).TransactionID
	var got transaction.Delivery
	e.Instance(deliverer(func(d transaction.Delivery) (result, error) {
		got = d
		return result{Outcome: transaction.Delivered}, nil
	}).wire).Wait(0)
	ft.Equal(t, "key and id", []string{got.Key, got.TransactionID}, []string{strayKey, id})
}

// TestTheRestoreRunbook follows docs/runbooks/restore.md.
func TestTheRestoreRunbook(t *testing.T) {
	t.Parallel()
	e, backUp := restorable(t)
	ctx := t.Context()
	var (
		customers = map[string]string{}
		messages  = map[string]retail.DepositParams{}
	)
	cashIn := func(name, amount string, script ...func(*sandbox.Customer)) {
		customers[name] = e.Customer(script...)
		messages[name] = e.Payment(greenDot, e.CashIn(customers[name], greenDot).Instructions.Code, amount)
	}

	// Before the backup.
	cashIn("paid later", "200")
	cashIn("applied later", "600")
	cashIn("refunded later", "200", reviewed)
	cashIn("approved later", "200", reviewed)
	customers["initiated later"] = e.Customer(func(c *sandbox.Customer) { c.Initiation = sandbox.StayPending })
	messages["initiated later"] = e.Payment(greenDot, e.Template(customers["initiated later"], greenDot, "200").Barcode, "200")
	tooMuch := e.Deposit(messages["applied later"]).ID
	rejected, approved := e.Deposit(messages["refunded later"]).TransactionID, e.Deposit(messages["approved later"]).TransactionID
	e.Deposit(messages["initiated later"])
	e.Wait(0)
	restored := backUp()

	// What the restore will forget.
	cashIn("issued later", "200")
	e.Deposit(messages["paid later"])
	e.Deposit(messages["issued later"])
	ft.Must(e.Till.Apply(ctx, tooMuch, ft.Operator()))(t)
	do(e, e.Transactions.Approve, approved)
	do(e, e.Transactions.Reject, rejected)
	do(e, e.Transactions.CompleteRefund, rejected)
	e.Edit(customers["initiated later"], func(c *sandbox.Customer) { c.Initiation = sandbox.Succeed })
	e.Wait(time.Minute)
	paid := map[string]string{} // the custodian's statement: a hash for each key
	for _, txn := range ft.Must(e.Transactions.List(ctx, transaction.ListParams{Status: transaction.StatusCompleted}))(t).Data {
		paid[txn.DeliveryKey] = txn.Destination.TxHash
	}
	ft.Equal(t, "deliveries before the restore", len(paid), 5)

	e = restored
	for _, target := range []onramp.PauseTarget{onramp.PauseDeliveries, onramp.PauseNetwork(greenDot)} { // step 2
		ft.Must(e.Core.Pause(ctx, target, ft.Operator()))(t)
	}
	for _, message := range messages { // step 3
		e.Deposit(message)
	}
	e.Wait(time.Minute)

	do(e, e.Transactions.Reject, rejected) // step 4
	ft.Must(e.Transactions.CompleteRefund(ctx, rejected, overriding))(t)
	ft.Equal(t, "rejecting what was approved and sent", try(e, e.Transactions.Reject, approved), "already_delivered")

	ft.Must(e.Core.Resume(ctx, onramp.PauseNetwork(greenDot), ft.Operator()))(t) // step 5
	for _, name := range []string{"applied later", "issued later"} {
		params, id := retail.ApplyToParams{Audit: ft.Operator()}, e.Deposit(messages[name]).ID
		ft.Equal(t, "returning cash that bought crypto", ft.Fault(e.Till.Return(ctx, id, ft.Operator())), "already_delivered")
		if name == "issued later" {
			params.ResourceID = e.CashIn(customers[name], greenDot).ID
		}
		ft.Must(e.Till.ApplyTo(ctx, id, params))(t)
	}

	ft.Must(e.Core.Resume(ctx, onramp.PauseDeliveries, ft.Operator()))(t) // step 6
	e.Wait(0)

	for key, hash := range paid { // step 7
		found := ft.Must(e.Core.Search(ctx, key))(t)
		if len(found) != 1 {
			t.Fatalf("the key %s finds %v", key, found)
		}
		ft.Equal(t, "hash and deliveries", []any{get(e, found[0].ID).Destination.TxHash, sent(e, found[0].ID)}, []any{hash, 1})
	}
	ft.Equal(t, "deliveries to the customer who was refunded", sent(e, rejected), 0)
}
