package console

import (
	"cmp"
	"strings"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/staff"
	"github.com/onramp/onramp/internal/webui"
	"github.com/onramp/onramp/payout"
)

func payoutBadge(status payout.Status) webui.Value {
	tones := map[payout.Status]webui.Tone{payout.StatusProcessing: webui.Busy, payout.StatusCompleted: webui.Good, payout.StatusFailed: webui.Danger}
	return webui.Badge(webui.Words(status), tones[status])
}

func payoutSummary(p payout.Payout) summary {
	status := payoutBadge(p.Status)
	if p.SubStatus == payout.SubStatusUnderReview {
		status = webui.Badge("Under review", webui.Warning)
	}
	return summary{
		kind: onramp.ResourcePayout, id: p.ID, detail: webui.Words(p.Reason) + ", to " + webui.Shorten(p.Payee), status: status,
		amount: in(p.Asset)(p.Amount), createdAt: p.CreatedAt,
	}
}

func (v *visit) payouts() (screen, error) {
	s, err := listing[payout.Payout]{
		page: "payouts", title: "Payouts", lead: "Money that leaves without a purchase: fees to their wallets, card money to its senders, and transfers to the treasury.",
		empty:   "There are no payouts yet. Each appears when fees are due, or an operator sends money.",
		filters: []webui.Field{statusField(payoutBadge, payout.StatusProcessing, payout.StatusCompleted, payout.StatusFailed), {Name: "payee", Label: "Payee"}},
		columns: columns("Payout", "Status", ">Amount", "Reason", "Payee", ">Created"),
		fetch: func(paging onramp.Paging) (onramp.Page[payout.Payout], error) {
			return v.Payouts.List(v.ctx, payout.ListParams{Payee: v.param("payee"), Status: payout.Status(v.param("status")), Paging: paging})
		},
		row: func(p payout.Payout) []webui.Value {
			s := payoutSummary(p)
			return []webui.Value{v.link(s.kind, s.id), s.status, s.amount, webui.Text(webui.Words(p.Reason)), payeeLink(p.Payee), webui.Time(p.CreatedAt)}
		},
	}.screen(v)
	s.actions = []action{{Action: staff.SendToTreasury(), allowed: len(v.Payouts.Treasuries()) > 0, prepare: v.previewTreasury}}
	return s, err
}

func payeeLink(payee string) webui.Value {
	return webui.ID(payee).To(webui.Href("payouts", "payee", payee))
}

func (v *visit) payout() (screen, error) {
	p, s, err := open(v, v.Payouts.Get, payoutSummary)
	if err != nil {
		return s, err
	}
	payee := fact("Payee", webui.Code(p.Payee).With(webui.Ticker(p.Asset)+" on "+p.Network))
	s.Lead, s.subject = payoutStory(p), append(s.subject, payee)
	if p.Contradicted {
		s.Notices = append(s.Notices, contradiction("deliverer", "it gave two outcomes, or sent another asset")...)
	}
	table := &webui.Table{Columns: columns("Item", ">Amount")}
	if p.Fees != nil {
		table.Add(webui.Text("Fees earned"), in(p.Fees.Asset)(p.Fees.Amount))
	}
	if p.Requested != nil {
		table.Add(webui.Text("Asked for").With("The deliverer sent something else. Any difference stays owed."), in(p.Requested.Asset)(p.Requested.Amount))
	}
	table.AddTotal(webui.Text("Payout"), in(p.Asset)(p.Amount))
	details := []webui.Fact{
		payee, fact("Hash", webui.Code(p.TxHash)), fact("Deliverer", webui.Text(p.Deliverer)), fact("Deliverer's reference", webui.Code(p.DeliveryReference)),
		fact("Delivery key", webui.Code(p.DeliveryKey)), fact("Created", webui.Time(p.CreatedAt)),
	}
	v.compose(&s, webui.Panel{Title: "Amount", Table: table}, append(details, attempts(p.Attempts, p.LastError, p.NextAttemptAt)...), nil, v.identify(p.SourceID))
	s.actions, err = v.payoutActions(p)
	return s, err
}

func transferOf(p payout.Payout) string {
	return in(p.Asset)(p.Amount).String() + " to " + webui.Shorten(p.Payee)
}

func payoutStory(p payout.Payout) string {
	purpose := map[payout.Reason]string{
		payout.ReasonFees: "This pays a wallet the fees that it has earned. ", payout.ReasonCardReturn: "This returns card money to its sender. ",
		payout.ReasonTreasury: "This moves the host's own money to its treasury. ",
	}[p.Reason]
	switch transfer := transferOf(p); {
	case p.Status == payout.StatusCompleted:
		return purpose + "The deliverer sent " + transfer + "."
	case p.Failure != nil:
		why := aside(strings.TrimSuffix(cmp.Or(p.Failure.Message, webui.Words(p.Failure.Code)), "."))
		return purpose + "The transfer of " + transfer + " failed" + why + ". Whatever was owed is still owed."
	case p.SubStatus == payout.SubStatusUnderReview:
		return purpose + "The transfer of " + transfer + " waits for compliance" + aside(p.ReviewReason) + "."
	case p.SubStatus == payout.SubStatusQueued:
		return purpose + "The transfer of " + transfer + " waits for an earlier payout to the same payee."
	case p.Paused:
		return purpose + "The pause of all deliveries holds back " + transfer + "."
	case p.LastError != "":
		return purpose + "The last attempt to send " + transfer + " got no answer. It is tried again until the outcome is known."
	default:
		return purpose + "The transfer of " + transfer + " is under way."
	}
}
