package console

import (
	"fmt"
	"slices"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/webui"
	"github.com/onramp/onramp/retail"
)

func depositBadge(status retail.Status) webui.Value {
	tones := map[retail.Status]webui.Tone{
		retail.StatusAuthorized: webui.Busy, retail.StatusReceived: webui.Busy, retail.StatusApplied: webui.Good, retail.StatusUnapplied: webui.Warning,
	}
	return webui.Badge(webui.Words(status), tones[status])
}

func cashOf(d retail.Deposit) webui.Value { return optional(d.Amount, in(d.Currency)) }

func depositSummary(d retail.Deposit) summary {
	return summary{
		kind: onramp.ResourceDeposit, id: d.ID, detail: webui.Words(d.Reason), status: depositBadge(d.Status), frozen: d.Frozen, voided: d.VoidRefused || d.Reversed,
		amount: cashOf(d), customerID: d.CustomerID, createdAt: d.CreatedAt,
	}
}

// networkField is a filter on the retail network.
func (v *visit) networkField() webui.Field {
	if v.Till == nil {
		return webui.Field{Name: "network", Label: "Network"}
	}
	return choiceField("network", "Network", func(name string) string { return name }, v.Till.Networks()...)
}

func (v *visit) deposits() (screen, error) {
	return listing[retail.Deposit]{
		page: "deposits", title: "Deposits", lead: "Every payment that a till asked about or reported, whether or not it bought anything.",
		empty: "There are no deposits yet. Each appears when a till sends its first message about a payment.",
		filters: []webui.Field{
			statusField(depositBadge, retail.StatusAuthorized, retail.StatusReceived, retail.StatusApplied, retail.StatusUnapplied,
				retail.StatusReturned, retail.StatusDeclined, retail.StatusVoided, retail.StatusLapsed),
			v.networkField(), customerField(),
		},
		columns: columns("Deposit", "Status", ">Cash", "Reason", "Network", "Customer", ">Created"),
		fetch: func(paging onramp.Paging) (onramp.Page[retail.Deposit], error) {
			return v.Till.List(v.ctx, retail.ListParams{
				CustomerID: v.param("customer"), Status: retail.Status(v.param("status")), Network: v.param("network"), Paging: paging,
			})
		},
		row: func(d retail.Deposit) []webui.Value {
			return v.row(depositSummary(d), webui.Text(webui.Words(d.Reason)), webui.Text(d.Network))
		},
	}.screen(v)
}

func (v *visit) deposit() (screen, error) {
	d, s, err := open(v, v.Till.Get, depositSummary)
	if err != nil {
		return s, err
	}
	s.Lead = depositStory(d)
	s.Notices = slices.Concat(s.Notices, voidWarning(d.VoidRefused, d.Reversed), v.pendingRequests(d.ID))
	if d.Contradicted {
		s.Notices = append(s.Notices, contradiction("initiator", "it refused the purchase, and also said that it had started it")...)
	}
	payment := []webui.Fact{fact("Network", webui.Text(d.Network)), fact("Reference", webui.Code(d.Reference)), fact("Shop", webui.Code(d.LocationID))}
	s.subject = append(s.subject, fact("Reference", webui.Code(d.Reference).With(d.Network)))
	v.compose(&s, webui.Panel{}, append(payment,
		fact("Code", webui.Code(d.Code)), fact("Customer", customerLink(d.CustomerID)), fact("Taken at the till", webui.Time(d.TakenAt)),
		fact("Reported", webui.Time(d.ReceivedAt)), fact("Created", webui.Time(d.CreatedAt)),
	), nil, v.identify(d.ResourceID), reference{onramp.ResourceTransaction, d.TransactionID})
	s.actions, err = v.depositActions(d)
	return s, err
}

// identify finds out the type of a resource from its id.
func (v *visit) identify(id string) reference {
	if id != "" {
		results, _ := v.core.Search(v.ctx, id) // without a type, the link leads to the resource's events
		for _, result := range results {
			if result.ID == id {
				return reference{result.Type, id}
			}
		}
	}
	return reference{"resource", id}
}

// voidWarning warns that the customer may have their cash back already, if that is so.
func voidWarning(voided, reversed bool) []webui.Notice {
	warning := webui.Notice{Tone: webui.Danger, Text: "The shop may have handed the cash back already. Ask the network before any more money moves."}
	switch {
	case voided:
		warning.Title = "The till tried to void this payment."
	case reversed:
		warning.Title = "A settlement file reversed this payment."
	default:
		return nil
	}
	return []webui.Notice{warning}
}

func depositStory(d retail.Deposit) string {
	cash, why := cashOf(d), webui.WhyRefused(d.Reason)
	switch {
	case d.VoidedPurchase:
		return fmt.Sprintf("A till took %s, and the payment was taken back too late to stop the purchase. Ask the network whether the shop kept the cash.", cash)
	case d.Frozen:
		return fmt.Sprintf("A till took %s that bought nothing, because %s.", cash, why)
	case d.Returning:
		return fmt.Sprintf("A till took %s that bought nothing, because %s. Its return has begun, and is not recorded yet. Do not hand the cash back until it is.", cash, why)
	}
	switch d.Status {
	case retail.StatusAuthorized:
		return fmt.Sprintf("A till was told that it may take %s, and has not yet reported the cash.", cash)
	case retail.StatusReceived:
		return fmt.Sprintf("A till took %s while a provider was down. The cash is on record, and is judged as soon as the provider answers.", cash)
	case retail.StatusApplied:
		return fmt.Sprintf("A till took %s, and the cash paid for a purchase.", cash)
	case retail.StatusUnapplied:
		return fmt.Sprintf("A till took %s that bought nothing, because %s. An operator can apply the cash to a purchase, or have the shop hand it back.", cash, why)
	case retail.StatusReturned:
		return fmt.Sprintf("A till took %s that bought nothing, because %s. Its return is recorded, so the shop may hand it back.", cash, why)
	case retail.StatusDeclined:
		return fmt.Sprintf("A till asked to take %s, and was told not to, because %s. No cash was reported.", cash, why)
	case retail.StatusLapsed:
		return fmt.Sprintf("A till was told that it may take %s, but never reported the cash.", cash)
	}
	return "The till cancelled this payment before it reported any cash."
}
