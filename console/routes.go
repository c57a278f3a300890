package console

import (
	"cmp"
	"slices"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/httpapi"
	"github.com/onramp/onramp/internal/webui"
)

// homePage is the link to the root.
const homePage = "./"

// route is a page of the console.
type route struct {
	page    string
	mounted bool
	needs   httpapi.Permission
	// A route has either show, or serve to write its own reply.
	show  func(*visit) (screen, error)
	serve func(*visit) error
	// group and label place the page in the menu, if it has a label.
	group, label string
	// resource is the type of resource whose id the page takes.
	resource onramp.ResourceType
	maxBytes int64
}

func (c *console) mountedRoutes() []route {
	const (
		read       = httpapi.PermissionRead
		operations = httpapi.PermissionReadOperations
		reviews    = httpapi.PermissionReadReviews
		books      = httpapi.PermissionReadLedger
		keepBooks  = httpapi.PermissionKeepBooks
	)
	transactions, till, cashIns, templates := c.Transactions != nil, c.Till != nil, c.CashIns != nil, c.Templates != nil
	cards, payouts, ledger, settlements := c.CardOrders != nil, c.Payouts != nil, c.Ledger != nil, c.Settlements != nil
	return slices.DeleteFunc([]route{
		{page: "", mounted: true, needs: operations, show: (*visit).home, label: "Home"},
		{page: "queue", mounted: true, needs: operations, show: (*visit).queue},
		{page: "search", mounted: true, needs: operations, serve: (*visit).search},
		{page: "approval", mounted: true, needs: operations, show: (*visit).approval, resource: onramp.ResourceApproval},
		{page: "customer", mounted: true, needs: read, show: (*visit).customer},

		{page: "transactions", mounted: transactions, needs: read, show: (*visit).transactions, group: "Cash", label: "Transactions"},
		{page: "transaction", mounted: transactions, needs: read, show: (*visit).transaction, resource: onramp.ResourceTransaction},
		{page: "deposits", mounted: till, needs: read, show: (*visit).deposits, group: "Cash", label: "Deposits"},
		{page: "deposit", mounted: till, needs: read, show: (*visit).deposit, resource: onramp.ResourceDeposit},
		{page: "cash-ins", mounted: cashIns, needs: read, show: (*visit).cashIns, group: "Cash", label: "Cash-ins"},
		{page: "cash-in", mounted: cashIns, needs: read, show: (*visit).cashIn, resource: onramp.ResourceCashIn},
		{page: "templates", mounted: templates, needs: read, show: (*visit).templates, group: "Cash", label: "Order templates"},
		{page: "template", mounted: templates, needs: read, show: (*visit).template, resource: onramp.ResourceOrderTemplate},

		{page: "card-orders", mounted: cards, needs: read, show: (*visit).cardOrders, group: "Cards", label: "Card orders"},
		{page: "card-order", mounted: cards, needs: read, show: (*visit).cardOrder, resource: onramp.ResourceCardOrder},
		{page: "card-payments", mounted: cards, needs: read, show: (*visit).cardPayments, group: "Cards", label: "Card payments"},
		{page: "card-payment", mounted: cards, needs: read, show: (*visit).cardPayment, resource: onramp.ResourceCardPayment},

		{page: "payouts", mounted: payouts, needs: reviews, show: (*visit).payouts, group: "Money out", label: "Payouts"},
		{page: "payout", mounted: payouts, needs: reviews, show: (*visit).payout, resource: onramp.ResourcePayout},
		{page: "fee-accounts", mounted: payouts, needs: operations, show: (*visit).feeAccounts, group: "Money out", label: "Fee accounts"},
		{page: "fee-account", mounted: payouts, needs: operations, show: (*visit).feeAccount, resource: onramp.ResourceFeeAccount},

		{page: "balances", mounted: ledger, needs: books, show: (*visit).balances, group: "Books", label: "Balances"},
		{page: "income", mounted: ledger, needs: books, show: (*visit).income, group: "Books", label: "Income"},
		{page: "owed", mounted: ledger, needs: books, show: (*visit).owed, group: "Books", label: "Owed"},
		{page: "statement", mounted: ledger, needs: books, show: (*visit).statement, group: "Books", label: "Statements"},
		{page: "export", mounted: ledger, needs: books, serve: (*visit).export},
		{page: "settlements", mounted: settlements, needs: operations, show: (*visit).settlements, group: "Books", label: "Settlements"},
		{page: "settlement", mounted: settlements, needs: operations, show: (*visit).settlement, resource: onramp.ResourceSettlement},
		{page: "upload", mounted: settlements, needs: keepBooks, serve: (*visit).upload, maxBytes: maxUploadFormBytes},
		{page: "breaks", mounted: settlements, needs: operations, show: (*visit).breaks, group: "Books", label: "Breaks"},
		{page: "break", mounted: settlements, needs: operations, show: (*visit).oneBreak, resource: onramp.ResourceBreak},

		{page: "pauses", mounted: len(c.core.PauseTargets()) > 0, needs: operations, show: (*visit).pauses, group: "System", label: "Pauses"},
		{page: "pause", mounted: true, needs: operations, show: (*visit).pause},
		{page: "wallet", mounted: c.Wallet != nil, needs: operations, show: (*visit).wallet, group: "System", label: "Hot wallet", resource: onramp.ResourceWallet},
		{page: "events", mounted: true, needs: operations, show: (*visit).events, group: "System", label: "Events"},
		{page: "event", mounted: true, needs: operations, show: (*visit).event},
		{page: "webhooks", mounted: c.Webhooks != nil, needs: reviews, show: (*visit).webhooks, group: "System", label: "Webhooks"},
	}, func(r route) bool { return !r.mounted })
}

func (v *visit) menu() (groups []webui.MenuGroup) {
	for _, r := range v.routes {
		if r.label == "" || !v.may(r.needs) {
			continue
		}
		if len(groups) == 0 || groups[len(groups)-1].Title != r.group {
			groups = append(groups, webui.MenuGroup{Title: r.group})
		}
		last := &groups[len(groups)-1]
		last.Links = append(last.Links, webui.Link{Label: r.label, Href: cmp.Or(r.page, homePage)})
	}
	return groups
}

// hrefOf returns the address of a resource's page, or of its events if the host
// has no screen for it.
func (v *visit) hrefOf(kind onramp.ResourceType, id string) string {
	if i := slices.IndexFunc(v.routes, func(r route) bool { return r.resource == kind }); i >= 0 && kind != "" {
		return webui.Href(v.routes[i].page, "id", id)
	}
	return webui.Href("events", "resource", id)
}

// link returns a resource's id, shortened, as a link.
func (v *visit) link(kind onramp.ResourceType, id string) webui.Value {
	return webui.ID(id).To(v.hrefOf(kind, id))
}

func customerLink(id string) webui.Value { return webui.ID(id).To(webui.Href("customer", "id", id)) }
