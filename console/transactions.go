package console

import (
	"cmp"
	"slices"
	"strings"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/httpapi"
	"github.com/onramp/onramp/internal/webui"
	"github.com/onramp/onramp/transaction"
)

// stage is a transaction's sub-status where it has one, and otherwise its status.
type stage = transaction.SubStatus

const stageCompleted = stage(transaction.StatusCompleted)

func stageOf(t transaction.Transaction) stage { return cmp.Or(t.SubStatus, stage(t.Status)) }

func transactionBadge(s stage) webui.Value {
	switch s {
	case transaction.SubStatusFundsPulled:
		return webui.Badge("Processing", webui.Busy)
	case transaction.SubStatusUnderReview:
		return webui.Badge("Under review", webui.Warning)
	case transaction.SubStatusRefundPending:
		return webui.Badge("Refund owed", webui.Danger)
	case transaction.SubStatusRefundCompleted:
		return webui.Badge("Refunded", webui.Neutral)
	case stageCompleted:
		return webui.Badge("Completed", webui.Good)
	}
	return webui.Badge(webui.Words(s), webui.Neutral)
}

func transactionPurchase(t transaction.Transaction) purchase {
	return purchase{t.Source.Asset, t.Source.Leg, t.Destination.Leg, t.Destination.Destination, t.Rates, t.SponsorGasCost}
}

func transactionSummary(t transaction.Transaction) summary {
	return summary{
		kind: onramp.ResourceTransaction, id: t.ID, detail: transactionDetail(t), status: transactionBadge(stageOf(t)), frozen: t.Frozen, voided: t.VoidRefused,
		amount: transactionPurchase(t).paid(), customerID: t.CustomerID, createdAt: t.CreatedAt,
	}
}

func (v *visit) transactions() (screen, error) {
	stages := []stage{transaction.SubStatusFundsPulled, stageCompleted, transaction.SubStatusRefundPending, transaction.SubStatusRefundCompleted}
	if v.may(httpapi.PermissionReadReviews) {
		stages = slices.Insert(stages, 1, transaction.SubStatusUnderReview)
	}
	params := transaction.ListParams{CustomerID: v.param("customer"), View: v.caller.Role.View()}
	if status := v.param("status"); strings.Contains(status, ".") {
		params.SubStatus = stage(status)
	} else {
		params.Status = transaction.Status(status)
	}
	return listing[transaction.Transaction]{
		page: "transactions", title: "Transactions", lead: "Purchases of crypto with cash, from the till to the customer's wallet.",
		empty:   "There are no transactions yet. Each appears when a till takes cash for a cash-in or an order template.",
		filters: []webui.Field{statusField(transactionBadge, stages...), customerField()},
		columns: columns("Transaction", "Status", ">Cash", ">Fees", ">Crypto", "Customer", ">Created"),
		fetch: func(paging onramp.Paging) (onramp.Page[transaction.Transaction], error) {
			params.Paging = paging
			return v.Transactions.List(v.ctx, params)
		},
		row: func(t transaction.Transaction) []webui.Value {
			return v.row(transactionSummary(t), in(t.Source.Asset)(t.Source.FeesDeducted.Total), transactionPurchase(t).bought())
		},
	}.screen(v)
}

func (v *visit) transaction() (screen, error) {
	t, s, err := open(v, v.Transactions.Get, transactionSummary)
	if err != nil {
		return s, err
	}
	p := transactionPurchase(t)
	if !v.may(httpapi.PermissionReadReviews) { // their view has neither, though they may know of pauses and voids
		t.Paused = t.Status == transaction.StatusProcessing && v.deliveriesPaused()
		t.VoidRefused = t.DepositID != "" && v.glance(reference{onramp.ResourceDeposit, t.DepositID}).voided
	}
	if latestOf(s, onramp.EventTransactionContradicted, onramp.EventTransactionContradictionResolved) == onramp.EventTransactionContradictionResolved {
		t.Contradiction = nil
	}
	s.Lead, s.subject, s.Notices = transactionStory(t), append(s.subject, p.where()), append(s.Notices, transactionWarnings(t)...)
	details := []webui.Fact{
		fact("Customer", customerLink(t.CustomerID)), p.where(), fact("Delivery hash", webui.Code(t.Destination.TxHash)),
		fact("Deliverer", webui.Text(t.Deliverer)), fact("Deliverer's reference", webui.Code(t.DeliveryReference)), fact("Delivery key", webui.Code(t.DeliveryKey)),
		fact("Created", webui.Time(t.CreatedAt)), fact("Cleared to send", webui.Time(t.ClearedAt)), fact("Expected by", webui.Time(t.EstimatedArrival)),
	}
	details = append(details, attempts(t.Attempts, t.LastError, t.NextAttemptAt)...)
	v.compose(&s, p.price(""), details, t.Metadata,
		reference{onramp.ResourceCashIn, t.CashInID}, reference{onramp.ResourceOrderTemplate, t.OrderTemplateID}, reference{onramp.ResourceDeposit, t.DepositID})
	s.actions, err = v.transactionActions(t)
	return s, err
}
