package integration

import (
	"cmp"
	"encoding/json"
	"fmt"
	"iter"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/cashin"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/ordertemplate"
	"github.com/onramp/onramp/payout"
	"github.com/onramp/onramp/pricing"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/retail/settlement"
	"github.com/onramp/onramp/transaction"
)

// row is what the Go API says that a view's columns should hold. An empty
// string and a zero time stand for NULL.
type row map[string]any

// blank is a text column that holds the empty string, and not NULL.
type blank struct{}

// money adds an amount, and its cents. The row must have its currency already.
func (r row) money(column string, amount *onramp.Amount) row {
	places := onramp.Currency(fmt.Sprint(cmp.Or(r["currency"], "usd"))).Decimals()
	r[column], r[column+"_cents"] = nil, nil
	if amount != nil {
		r[column] = amount.String()
		if amount.LessThan(flowtest.Dec("10000000000000")) {
			r[column+"_cents"] = amount.Shift(places).IntPart()
		}
	}
	return r
}

func (r row) purchase(cash, crypto pricing.Leg, to onramp.Destination, rates pricing.Rates, sponsored *onramp.Amount, metadata map[string]string) row {
	encoded, _ := json.Marshal(metadata)
	maps.Copy(r, row{
		"exchange_rate": rates.ExchangeRate.String(), "crypto_amount": crypto.AmountNet.String(),
		"asset": to.Asset, "asset_network": to.Network, "metadata": json.RawMessage(encoded),
		"wallet": to.Wallet.ID, "blockchain_address": to.Wallet.BlockchainAddress, "external_account": to.Wallet.ExternalAccount,
	})
	fees := cash.FeesDeducted
	return r.money("gross", &cash.AmountGross).money("net", &cash.AmountNet).money("sponsor_gas_cost", sponsored).
		money("fees", &fees.Total).money("developer_fees", &fees.Developer).money("oms_fees", &fees.OMS).money("gas", &fees.Gas)
}

func when(condition bool, at time.Time) time.Time {
	if condition {
		return at
	}
	return time.Time{}
}

func rowsOf[T any](env *flowtest.Env, all iter.Seq2[T, error], toRow func(*flowtest.Env, T) row) []row {
	var rows []row
	for item, err := range all {
		rows = append(rows, toRow(env, flowtest.Must(item, err)(env.T)))
	}
	return rows
}

// wantedRows returns the rows of each view, newest first.
func wantedRows(env *flowtest.Env, files *settlement.Service) map[string][]row {
	ctx := env.T.Context()
	return map[string][]row{
		"onramp_cash_ins":        rowsOf(env, env.CashIns.All(ctx, cashin.ListParams{}), cashInRow),
		"onramp_order_templates": rowsOf(env, env.Templates.All(ctx, ordertemplate.ListParams{}), templateRow),
		"onramp_deposits":        rowsOf(env, env.Till.All(ctx, retail.ListParams{}), depositRow),
		"onramp_transactions":    rowsOf(env, env.Transactions.All(ctx, transaction.ListParams{}), transactionRow),
		"onramp_card_orders":     rowsOf(env, env.CardOrders.All(ctx, cardorder.ListParams{}), cardOrderRow),
		"onramp_card_payments":   rowsOf(env, env.CardOrders.AllPayments(ctx, cardorder.PaymentListParams{}), cardPaymentRow),
		"onramp_settlements":     rowsOf(env, files.All(ctx, settlement.ListParams{}), settlementRow),
		"onramp_breaks":          rowsOf(env, files.AllBreaks(ctx, settlement.BreakListParams{}), breakRow),
		"onramp_payouts":         rowsOf(env, env.Payouts.All(ctx, payout.ListParams{}), payoutRow),
		"onramp_events":          rowsOf(env, env.Core.AllEvents(ctx, onramp.EventListParams{}), eventRow),
	}
}

const hold = 12 * time.Hour

func cashInRow(env *flowtest.Env, c cashin.CashIn) row {
	closes := c.Instructions.ExpiresAt.Add(map[string]time.Duration{"cornershop": 30 * time.Minute}[c.RetailNetwork])
	held := flowtest.Must(env.Till.List(env.T.Context(), retail.ListParams{CustomerID: c.CustomerID, Status: retail.StatusAuthorized}))(env.T)
	for _, d := range held.Data {
		closes = d.CreatedAt.Add(hold)
	}
	return row{
		"id": c.ID, "currency": c.Source.Asset, "customer_id": c.CustomerID, "status": string(c.Status), "network": c.RetailNetwork, "location_id": c.Location.ID,
		"code": c.Instructions.Code, "transaction_id": c.TransactionID, "created_at": c.CreatedAt, "expires_at": c.Instructions.ExpiresAt,
		"open_until": when(c.Status == cashin.StatusPending, closes), "completed_at": c.CompletedAt,
	}.money("indicated_amount", &c.Source.IndicatedAmount).
		purchase(c.Source.Leg, c.Destination.Leg, c.Destination.Destination, c.Rates, c.SponsorGasCost, c.Metadata)
}

func templateRow(_ *flowtest.Env, o ordertemplate.Template) row {
	return row{
		"id": o.ID, "currency": o.Source.Asset, "customer_id": o.CustomerID, "status": string(o.Status), "network": o.RetailNetwork, "barcode": o.Barcode, "sealed": o.Sealed,
		"refreshed_from_id": o.RefreshedFromID, "deleted_reason": string(o.DeletedReason), "rejected_reason": o.RejectedReason,
		"transaction_id": o.TransactionID, "created_at": o.CreatedAt, "expires_at": o.ExpiresAt,
		"open_until": when(o.Status == ordertemplate.StatusCreated || o.Status == ordertemplate.StatusUpdated, o.ExpiresAt),
	}.purchase(o.Source.Leg, o.Destination.Leg, o.Destination.Destination, o.Rates, o.SponsorGasCost, o.Metadata)
}

func depositRow(_ *flowtest.Env, d retail.Deposit) row {
	return row{
		"id": d.ID, "currency": d.Currency.String(), "customer_id": cmp.Or[any](nonEmpty(d.CustomerID), blank{}), "status": string(d.Status), "reason": string(d.Reason), "network": d.Network,
		"reference": d.Reference, "code": d.Code, "location_id": d.LocationID, "resource_id": d.ResourceID, "transaction_id": d.TransactionID,
		"taken_at": d.TakenAt, "created_at": d.CreatedAt, "updated_at": d.UpdatedAt,
		"open_until":  when(d.Status == retail.StatusAuthorized, d.CreatedAt.Add(hold)),
		"received_at": d.ReceivedAt, "returned_at": when(d.Status == retail.StatusReturned, d.UpdatedAt), "void_refused": d.VoidRefused, "frozen": d.Frozen,
	}.money("amount", d.Amount)
}

func transactionRow(env *flowtest.Env, x transaction.Transaction) row {
	history := env.History(x.ID)
	at := func(names ...onramp.EventName) (at time.Time) {
		if i := slices.IndexFunc(history, func(e onramp.Event) bool { return slices.Contains(names, e.Name) }); i >= 0 {
			at = history[i].CreatedAt
		}
		return at
	}
	failure := cmp.Or(x.Failure, &transaction.Failure{})
	return row{
		"id": x.ID, "currency": x.Source.Asset, "customer_id": x.CustomerID, "status": cmp.Or(string(x.SubStatus), string(x.Status)),
		"resource_id": x.CashInID + x.OrderTemplateID, "deposit_id": x.DepositID, "tx_hash": x.Destination.TxHash,
		"delivery_reference": x.DeliveryReference, "failure_code": string(failure.Code), "failure_message": failure.Message,
		"created_at": x.CreatedAt, "updated_at": x.UpdatedAt, "refunded_at": at(onramp.EventTransactionRefundCompleted),
		"settled_at":   at(onramp.EventTransactionCompleted, onramp.EventTransactionFailed),
		"corrected_at": when(!at(onramp.EventTransactionFailed).IsZero(), at(onramp.EventTransactionCompleted)),
		"deliverer":    x.Deliverer, "delivery_key": x.DeliveryKey, "review_cause": string(x.ReviewCause), "cleared_at": x.ClearedAt,
		"void_refused": x.VoidRefused, "frozen": x.Frozen, "contradicted": x.Contradiction != nil,
	}.purchase(x.Source.Leg, x.Destination.Leg, x.Destination.Destination, x.Rates, x.SponsorGasCost, x.Metadata)
}

func cardOrderRow(_ *flowtest.Env, o cardorder.Order) row {
	card := cmp.Or(o.Card, &cardorder.Card{})
	return row{
		"id": o.ID, "customer_id": o.CustomerID, "status": string(o.Status), "currency": o.Currency.String(), "is_virtual": o.Virtual, "coupon_code": o.CouponCode,
		"chain_id": o.Payment.ChainID, "tx_hash": o.TransactionHash, "card_id": card.ID, "card_active": card.Active, "created_at": o.CreatedAt,
	}.money("price", &o.TotalAmount).money("discount", &o.TotalDiscount).money("amount_paid", o.AmountPaid).money("refund_due", o.RefundDue)
}

func cardPaymentRow(_ *flowtest.Env, p cardorder.CardPayment) row {
	return row{
		"id": p.ID, "currency": p.Currency.String(), "asset": p.Asset, "customer_id": cmp.Or[any](nonEmpty(p.CustomerID), blank{}), "status": string(p.Status), "reason": string(p.Reason),
		"order_id": p.OrderID, "chain_id": p.ChainID, "tx_hash": p.TransactionHash, "token": p.Token, "sender": p.Sender,
		"recipient": p.Recipient, "refund_tx_hash": p.RefundTransactionHash, "frozen": p.Frozen, "created_at": p.CreatedAt,
	}.money("amount", &p.Amount).money("applied", &p.Applied).money("owed", &p.Owed).money("returned", &p.Returned)
}

func settlementRow(_ *flowtest.Env, s settlement.Settlement) row {
	return row{
		"id": s.ID, "currency": s.Currency.String(), "withdrawn_at": s.WithdrawnAt, "network": s.Network, "status": string(s.Status), "period_from": s.From, "period_to": s.To,
		"lines": s.Lines, "matched": s.Matched, "paid_at": s.PaidAt, "created_at": s.CreatedAt,
	}.money("total", &s.Total).money("commission", &s.Commission).money("paid", s.Paid)
}

func breakRow(_ *flowtest.Env, b settlement.Break) row {
	return row{
		"id": b.ID, "duplicate_of": b.DuplicateOf, "currency": b.Currency.String(), "settlement_id": b.SettlementID, "status": string(b.Status), "type": string(b.Kind), "network": b.Network,
		"reference": cmp.Or[any](nonEmpty(b.Reference), blank{}), "line": nonEmpty(b.Line), "file_date": b.Date, "deposit_id": b.DepositID,
		"resolution": string(b.Resolution), "resolved_at": b.ResolvedAt, "created_at": b.CreatedAt,
	}.money("file_amount", b.FileAmount).money("books_amount", b.BooksAmount)
}

func payoutRow(_ *flowtest.Env, p payout.Payout) row {
	return row{
		"id": p.ID, "payee": strings.ToLower(p.Payee), "status": cmp.Or(string(p.SubStatus), string(p.Status)), "reason": string(p.Reason),
		"source_id": p.SourceID, "asset": p.Asset, "asset_network": p.Network, "crypto_amount": p.Amount.String(), "deliverer": p.Deliverer,
		"delivery_key": p.DeliveryKey, "tx_hash": p.TxHash, "failure_code": cmp.Or(p.Failure, &payout.Failure{}).Code,
		"created_at": p.CreatedAt, "settled_at": when(p.Status != payout.StatusProcessing, p.UpdatedAt),
	}
}

func eventRow(_ *flowtest.Env, e onramp.Event) row {
	return row{
		"id": e.ID, "resource_id": e.ResourceID, "name": string(e.Name), "version": e.Version,
		"actor": e.Actor, "note": e.Note, "override": e.Override, "data": e.Data, "created_at": e.CreatedAt,
	}
}

// nonEmpty returns nil for a zero value.
func nonEmpty[T comparable](value T) any {
	if value == *new(T) {
		return nil
	}
	return value
}
