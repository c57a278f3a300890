package console

import (
	"slices"
	"strings"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/webui"
)

// timelineLength bounds the events on a resource's page.
const timelineLength = 25

// readHistory gives a screen the latest events of a resource, and the newest as its version.
func (v *visit) readHistory(s *screen, id string) (err error) {
	s.history, err = v.core.Events(v.ctx, onramp.EventListParams{
		ResourceID: id, View: v.caller.Role.View(), Paging: onramp.Paging{Limit: timelineLength},
	})
	if len(s.history.Data) > 0 {
		s.version = s.history.Data[0].ID
	}
	return err
}

func timeline(s screen) webui.Panel {
	if len(s.history.Data) == 0 {
		return webui.Panel{}
	}
	panel := webui.Panel{Title: "Timeline"}
	if s.history.HasMore {
		panel.More = webui.Link{Label: "Earlier events", Href: webui.Href("events", "resource", s.history.Data[0].ResourceID)}
	}
	for _, e := range slices.Backward(s.history.Data) {
		words, tone := happening(e.Name)
		if e.Override {
			words += ", overriding a safety check"
		}
		panel.Timeline = append(panel.Timeline, webui.Moment{
			What: webui.Text(words).To(webui.Href("event", "id", e.ID)), When: webui.Time(e.CreatedAt), Actor: e.Actor, Note: e.Note, Tone: tone,
		})
	}
	return panel
}

// describeEvent puts an event in the middle of a sentence.
func describeEvent(e onramp.Event) string {
	words, _ := happening(e.Name)
	if words = strings.ToLower(words); e.Actor != "" {
		words += ", by " + e.Actor
	}
	return words + ", on " + webui.Time(e.CreatedAt).Text
}

// happening puts an event's name into words. Most names need no help.
func happening(name onramp.EventName) (string, webui.Tone) {
	switch name {
	case onramp.EventCashInCreated, onramp.EventOrderTemplateCreated:
		return "Code issued", webui.Neutral
	case onramp.EventCashInRefreshed:
		return "Code replaced", webui.Neutral
	case onramp.EventCashInCompleted, onramp.EventOrderTemplateConsumed:
		return "Paid at the till", webui.Good
	case onramp.EventTransactionProcessing:
		return "Cash received", webui.Busy
	case onramp.EventTransactionUnderReview:
		return "Held for review", webui.Warning
	case onramp.EventTransactionCompleted:
		return "Crypto delivered", webui.Good
	case onramp.EventTransactionDelayed, onramp.EventOrderTemplateDelayed:
		return "Taking longer than it should", webui.Warning
	case onramp.EventTransactionContradicted, onramp.EventOrderTemplateContradicted, onramp.EventCardOrderContradicted:
		return "The provider contradicted its earlier answer", webui.Danger
	case onramp.EventDepositAuthorized:
		return "The till was told to take the cash", webui.Busy
	case onramp.EventDepositReceived:
		return "The till reported the cash", webui.Busy
	case onramp.EventDepositApplied:
		return "Cash applied to a purchase", webui.Good
	case onramp.EventDepositUnapplied:
		return "Cash taken, and not applied", webui.Warning
	case onramp.EventDepositReturned:
		return "Cash handed back", webui.Good
	case onramp.EventDepositVoidRefused:
		return "The till tried to void cash that it had reported", webui.Danger
	case onramp.EventCardOrderTransactionComplete:
		return "Payment confirmed", webui.Good
	case onramp.EventCardOrderConfirmationRequired:
		return "The customer has more to verify", webui.Warning
	case onramp.EventCardOrderWatchEnded:
		return "Stopped looking for the payment", webui.Warning
	case onramp.EventCardPaymentUnapplied, onramp.EventCardPaymentOwed:
		return "Money became owed to the sender", webui.Warning
	case onramp.EventSettlementStalled:
		return "The import was cut off", webui.Warning
	}
	last := string(name[strings.LastIndexByte(string(name), '.')+1:])
	switch last {
	case "completed", "reviewApproved", "refundCompleted", "cardCreated", "ready", "applied", "returned", "resolved", "paid", "resumed":
		return webui.Words(last), webui.Good
	case "failed", "rejected", "frozen", "halted":
		return webui.Words(last), webui.Danger
	}
	return webui.Words(last), webui.Neutral
}
