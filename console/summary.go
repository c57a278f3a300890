package console

import (
	"context"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/httpapi"
	"github.com/onramp/onramp/internal/webui"
)

// summary is a resource of any type in one line.
type summary struct {
	kind onramp.ResourceType
	id   string
	// detail is a few words on what sets the resource apart.
	detail         string
	status         webui.Value
	frozen, voided bool
	amount         webui.Value
	// shares has the part of the amount that waits in a queue, where that is not the whole.
	shares     map[onramp.Queue]webui.Value
	customerID string
	createdAt  time.Time
	// code and shop say how a cash-in or a template is paid.
	code string
	shop webui.Value
}

// reference names a resource of any type. One with no id is skipped.
type reference struct {
	kind onramp.ResourceType
	id   string
}

// summarize reads a resource. One whose service the host lacks has only its id.
func (v *visit) summarize(ref reference) (summary, error) {
	switch {
	case ref.kind == onramp.ResourceTransaction && v.Transactions != nil:
		return summaryOf(v, ref, v.Transactions.Get, transactionSummary)
	case ref.kind == onramp.ResourceDeposit && v.Till != nil:
		return summaryOf(v, ref, v.Till.Get, depositSummary)
	case ref.kind == onramp.ResourceCashIn && v.CashIns != nil:
		return summaryOf(v, ref, v.CashIns.Get, cashInSummary)
	case ref.kind == onramp.ResourceOrderTemplate && v.Templates != nil:
		return summaryOf(v, ref, v.Templates.Get, templateSummary)
	case ref.kind == onramp.ResourceCardOrder && v.CardOrders != nil:
		return summaryOf(v, ref, v.CardOrders.Get, cardOrderSummary)
	case ref.kind == onramp.ResourceCardPayment && v.CardOrders != nil:
		return summaryOf(v, ref, v.CardOrders.GetPayment, cardPaymentSummary)
	case ref.kind == onramp.ResourcePayout && v.Payouts != nil && v.may(httpapi.PermissionReadReviews):
		return summaryOf(v, ref, v.Payouts.Get, payoutSummary)
	case ref.kind == onramp.ResourceFeeAccount && v.Payouts != nil:
		return summaryOf(v, ref, v.Payouts.FeeAccount, feeAccountSummary)
	case ref.kind == onramp.ResourceApproval:
		return summaryOf(v, ref, v.core.Approval, approvalSummary)
	case ref.kind == onramp.ResourceSettlement && v.Settlements != nil:
		return summaryOf(v, ref, v.Settlements.Get, settlementSummary)
	case ref.kind == onramp.ResourceBreak && v.Settlements != nil:
		return summaryOf(v, ref, v.Settlements.GetBreak, breakSummary)
	}
	return summary{kind: ref.kind, id: ref.id}, nil
}

func summaryOf[T any](v *visit, ref reference, get func(context.Context, string) (T, error), sum func(T) summary) (summary, error) {
	resource, err := get(v.ctx, ref.id)
	if err != nil {
		return summary{kind: ref.kind, id: ref.id, detail: "Cannot be read now"}, err
	}
	return sum(httpapi.Redact(v.caller.Role, resource)), nil
}

// glance is summarize for a row among others, which stays even if it cannot be read.
func (v *visit) glance(ref reference) summary {
	s, _ := v.summarize(ref) // the resource's own page explains the error
	return s
}

// badge is the status for a table, where a freeze matters more.
func (s summary) badge() webui.Value {
	if s.frozen {
		return frozenBadge()
	}
	return s.status
}

func frozenBadge() webui.Value { return webui.Badge("Frozen", webui.Danger) }

func nameOf(kind onramp.ResourceType) string {
	if kind == onramp.ResourceCashIn {
		return "Cash-in"
	}
	return webui.Words(kind)
}
