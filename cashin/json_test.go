package cashin_test

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"maps"
	"strings"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cashin"
	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/transaction"
)

// fields is a JSON document, by the path of each value.
type fields map[string]any

func (f fields) with(changes fields) fields {
	merged := maps.Clone(f)
	maps.Copy(merged, changes)
	return merged
}

func (f fields) add(path string, value any) {
	switch value := value.(type) {
	case map[string]any:
		for key, item := range value {
			f.add(strings.TrimPrefix(path+"."+key, "."), item)
		}
	case []any:
		for i, item := range value {
			f.add(fmt.Sprint(path, ".", i), item)
		}
	default:
		f[path] = value
	}
}

// expectEvent checks the data of a resource's latest event, field by field, and
// that it is what the service returns.
func expectEvent[T onramp.Resource](e *ft.Env, id, name string, read func(context.Context, string) (T, error), want fields) {
	t, events := e.T, e.History(id)
	t.Helper()
	event, resource := events[len(events)-1], ft.Must(read(t.Context(), id))(t)
	var document any
	ft.Must(0, json.Unmarshal(event.Data, &document))(t)
	got := fields{}
	got.add("", document)
	ft.Equal(t, name, got, want.with(fields{"id": id}))
	ft.Equal(t, "envelope", []any{string(event.Name), event.CreatedAt, event.Version}, []any{name, e.Clock.Now(), int64(len(events))})
	ft.Equal(t, "plain JSON", string(ft.Must(json.Marshal(resource))(t)), string(event.Data))
	ft.Equal(t, "read back", ft.Must(onramp.EventData[T](event))(t), resource)
}

// purchaseFields are those that a cash-in of 200.00 shares with its transaction.
func purchaseFields(customerID string) fields {
	return fields{
		"customerId": customerID, "metadata.basket": "b7", "fixedAmountSide": "source", "sponsorGas": false, "sponsorGasCost": nil,
		"source.asset": "usd", "source.network": "cash", "source.amountGross": "200.00", "source.amountNet": "192.00",
		"source.feesDeducted.total": "8.00", "source.feesDeducted.developer": "3.00",
		"source.feesDeducted.oms": "5.00", "source.feesDeducted.gas": "0.00",
		"destination.asset": "usdc", "destination.network": "polygon", "destination.wallet.wallet": "wlt_customer",
		"destination.amountGross": "192.00", "destination.amountNet": "192.00",
		"destination.feesDeducted.total": "0.00", "destination.feesDeducted.developer": "0.00",
		"destination.feesDeducted.oms": "0.00", "destination.feesDeducted.gas": "0.00",
		"rates.pair": "usd/usdc", "rates.exchangeRate": "1.0000", "rates.effectiveRate": "0.9600",
	}
}

func createTagged(e *ft.Env, edits ...func(*sandbox.Customer)) cashin.CashIn {
	params := ft.CashInParams(e.Customer(edits...), greenDot)
	params.Metadata = map[string]string{"basket": "b7"}
	return ft.Must(e.CashIns.Create(e.T.Context(), params))(e.T)
}

func checkCashInJSON(_ *testing.T, e *ft.Env) {
	pending := func(c cashin.CashIn) fields {
		return purchaseFields(c.CustomerID).with(fields{
			"status": "pending", "provider": "greendot", "transaction": nil, "createdAt": "2026-01-01T12:00:00Z", "completedAt": nil,
			"source.indicatedAmount": "200.00", "source.amount": nil, "destination.amount": nil,
			"cash.cashLocationId": "loc_greendot_1", "cash.cashLocationReference": "greendot-1",
			"depositInstructions.code": c.Instructions.Code, "depositInstructions.expiresAt": "2026-01-01T13:00:00Z",
			"depositInstructions.locationName": "Example Pharmacy", "depositInstructions.locationAddress": "1 Example Avenue, Sacramento, CA",
			"developerFees.0.type": "percentage", "developerFees.0.rate": "0.01", "developerFees.0.wallet": "wlt_fees",
			"developerFees.1.type": "fixed", "developerFees.1.amount": "1.00", "developerFees.1.wallet": "wlt_fees",
			"omsFeeSchedule.feeCurrency": "usd", "omsFeeSchedule.entries.0.type": "percentage", "omsFeeSchedule.entries.0.rate": "0.02",
			"omsFeeSchedule.entries.1.type": "fixed", "omsFeeSchedule.entries.1.amount": "1.00",
		})
	}
	paid, refreshed, unused := createTagged(e), createTagged(e), createTagged(e)
	expectEvent(e, paid.ID, "cash_in.created", e.CashIns.Get, pending(paid))
	e.Wait(10 * time.Minute)
	d := pay(e, paid, "200")
	expectEvent(e, paid.ID, "cash_in.completed", e.CashIns.Get, pending(paid).with(fields{
		"status": "completed", "source.amount": "200.00", "destination.amount": "192.00",
		"transaction": d.TransactionID, "completedAt": "2026-01-01T12:10:00Z",
	}))
	refreshed = ft.Must(refresh(e, refreshed.ID, ""))(e.T)
	expectEvent(e, refreshed.ID, "cash_in.refreshed", e.CashIns.Get, pending(refreshed).with(fields{"depositInstructions.expiresAt": "2026-01-01T13:10:00Z"}))
	e.Wait(50 * time.Minute)
	expectEvent(e, unused.ID, "cash_in.expired", e.CashIns.Get, pending(unused).with(fields{"status": "expired"}))
}

func checkTransactionJSON(_ *testing.T, e *ft.Env) {
	// The events that customers can get leave out what is for operators.
	read := func(ctx context.Context, id string) (transaction.Transaction, error) {
		txn, err := e.Transactions.Get(ctx, id)
		txn.ReviewReason = "" // an event has it as its note
		if txn.SubStatus != transaction.SubStatusUnderReview {
			txn.Handling = transaction.Handling{}
		}
		return txn, err
	}
	for name, test := range map[string]struct {
		script  func(*sandbox.Customer)
		changes fields
	}{
		"completed":   {nil, fields{"status": "completed", "subStatus": nil}},
		"underReview": {func(c *sandbox.Customer) { c.Review = true }, fields{"subStatus": "processing.underReview"}},
		"failed": {func(c *sandbox.Customer) { c.Delivery = sandbox.Refuse }, fields{
			"status": "failed", "subStatus": "failed.refundPending", "error.code": "on_chain_revert", "error.message": "The simulated delivery reverted",
		}},
	} {
		c, now := createTagged(e, test.script), e.Clock.Now().Format(time.RFC3339)
		d := pay(e, c, "200")
		want := purchaseFields(c.CustomerID).with(fields{
			"object": "transaction", "type": "fiatToCrypto", "status": "processing", "subStatus": "processing.fundsPulled",
			"cashIn": c.ID, "deposit": d.ID, "orderTemplate": nil, "quoteId": nil, "depositAddress": nil, "virtualAccount": nil,
			"source.txHash": nil, "destination.txHash": nil, "estimatedArrival": nil, "error": nil, "createdAt": now, "updatedAt": now,
		})
		expectEvent(e, d.TransactionID, "transaction.fiatToCrypto.processing", read, want)
		e.Wait(time.Minute)
		key := ft.Must(e.Transactions.Get(e.T.Context(), d.TransactionID))(e.T).DeliveryKey
		switch want["updatedAt"] = e.Clock.Now().Format(time.RFC3339); name {
		case "completed":
			want["destination.txHash"] = fmt.Sprintf("0x%x", sha256.Sum256([]byte(key))) // as the sandbox makes it
		case "underReview":
			want["deliveryKey"], want["frozen"], want["reviewCause"] = key, false, "screener"
		case "failed":
			delete(want, "error")
		}
		expectEvent(e, d.TransactionID, "transaction.fiatToCrypto."+name, read, want.with(test.changes))
	}
}

func TestCashInJSON(t *testing.T) { stores.InSandbox(t, checkCashInJSON) }

func TestTransactionJSON(t *testing.T) { stores.InSandbox(t, checkTransactionJSON) }

// This test must not be parallel.
func TestTheDecimalPackagesSettingsChangeNothing(t *testing.T) {
	set := func(precision int, bare, trim, scientific bool) {
		decimal.DivisionPrecision, decimal.MarshalJSONWithoutQuotes = precision, bare
		decimal.TrimTrailingZeros, decimal.UseScientificNotation = trim, scientific
	}
	defer set(decimal.DivisionPrecision, decimal.MarshalJSONWithoutQuotes, decimal.TrimTrailingZeros, decimal.UseScientificNotation)
	set(0, true, false, true)
	checkCashInJSON(t, ft.New(t, ft.Memory(t)))
	checkTransactionJSON(t, ft.New(t, ft.Memory(t)))
}
