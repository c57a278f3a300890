package console

import (
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/staff"
	"github.com/onramp/onramp/internal/webui"
)

func approvalSummary(a onramp.Approval) summary {
	tones := map[onramp.ApprovalStatus]webui.Tone{onramp.ApprovalPending: webui.Warning, onramp.ApprovalGranted: webui.Good}
	return summary{
		kind: onramp.ResourceApproval, id: a.ID, detail: a.RequestedBy + " asks to " + wish(a), status: webui.Badge(webui.Words(a.Status), tones[a.Status]),
		amount: in(a.Asset)(a.Amount), customerID: a.Terms["customer"], createdAt: a.RequestedAt,
	}
}

// wish completes "asks to ...".
func wish(a onramp.Approval) string {
	switch a.Action {
	case "retail.Apply":
		return "apply cash"
	case "retail.Return":
		return "return cash"
	}
	return "send money to the treasury"
}

// secondStep is the address of the form that carries a request out.
func (v *visit) secondStep(a onramp.Approval) string {
	switch {
	case a.Action == "retail.Apply" && v.Till != nil:
		return webui.Href("deposit", "id", a.ResourceID, "do", staff.ApplyDeposit().Name, "resource", a.Terms["resource"])
	case a.Action == "retail.Return" && v.Till != nil:
		return webui.Href("deposit", "id", a.ResourceID, "do", staff.ReturnDeposit().Name)
	case a.Action == "payout.SendToTreasury" && v.Payouts != nil:
		return webui.Href("payouts", "do", staff.SendToTreasury().Name, "amount", a.Amount.String(),
			"treasury", treasuryChoice(a.Terms["asset"], a.Terms["chain"], a.Terms["address"]), "key", a.ID+"-"+strconv.FormatInt(a.RequestedAt.UnixMilli(), 10))
	}
	return ""
}

func (v *visit) approval() (screen, error) {
	a, s, err := open(v, v.core.Approval, approvalSummary)
	if err != nil {
		return s, err
	}
	amount, pending := in(a.Asset)(a.Amount), a.Status == onramp.ApprovalPending
	s.Parent, s.Section = queueLink(onramp.QueueApprovals), homePage
	s.Lead = fmt.Sprintf("%s asked to %s: %s. ", a.RequestedBy, wish(a), amount)
	switch a.Status {
	case onramp.ApprovalPending:
		s.Lead += fmt.Sprintf("Nothing happens unless a second person confirms the same terms by %s.", webui.Time(a.ExpiresAt))
	case onramp.ApprovalGranted:
		s.Lead += a.DecidedBy + " agreed."
	case onramp.ApprovalDeclined:
		s.Lead += a.DecidedBy + " declined, so nothing was done."
	default:
		s.Lead += "Nobody agreed within a day, so nothing was done."
	}
	terms := webui.Panel{Title: "What both must agree on", Facts: []webui.Fact{fact("Amount", amount)}}
	for _, name := range slices.Sorted(maps.Keys(a.Terms)) {
		terms.Facts = append(terms.Facts, fact(webui.Words(name), webui.Code(a.Terms[name])))
	}
	v.compose(&s, terms, []webui.Fact{
		fact("Requested by", webui.Text(a.RequestedBy)), fact("Requested", webui.Time(a.RequestedAt)), fact("Decided by", webui.Text(a.DecidedBy)),
	}, nil, v.identify(a.ResourceID))

	decline := action{
		Action: staff.DeclineApproval(), tone: webui.Danger, allowed: pending, queue: onramp.QueueApprovals,
		consequence: fmt.Sprintf("Ends this request for %s. No money moves.", amount), done: "The request is declined.", run: with(v, v.core.DeclineApproval, a.ID),
	}
	if href := v.secondStep(a); pending && href != "" && v.mayTake(decline.Action) && check.Fold(a.RequestedBy) != check.Fold(v.caller.ID) {
		s.Actions = []webui.Link{{Label: "Check and confirm", Href: href, Tone: webui.Primary}}
	}
	s.actions = []action{decline}
	return s, nil
}

// pendingRequests tells of each action on a resource that waits for a second person.
// Requests are few, and lapse within a day.
func (v *visit) pendingRequests(id string) (notices []webui.Notice) {
	page, _ := v.itemsOf(onramp.QueueApprovals, onramp.Paging{Limit: 100}) // the queue's own page explains an error
	for _, item := range page.Data {
		if a, err := v.core.Approval(v.ctx, item.ID); err == nil && a.ResourceID == id && a.Status == onramp.ApprovalPending {
			notices = append(notices, webui.Notice{
				Tone: webui.Warning, Title: "A request waits for a second person.", Text: a.RequestedBy + " asked to " + wish(a) + ".",
				Link: webui.Link{Label: "See the request", Href: v.hrefOf(onramp.ResourceApproval, a.ID)},
			})
		}
	}
	return notices
}
