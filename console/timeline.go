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
		words, tone := webui.Happening(e.Name)
		if e.Override {
			words += ", overriding a safety check"
		}
		if e.RequestedBy != "" {
			words += ", at the request of " + e.RequestedBy
		}
		panel.Timeline = append(panel.Timeline, webui.Moment{
			What: webui.Text(words).To(webui.Href("event", "id", e.ID)), When: webui.Time(e.CreatedAt), Actor: e.Actor, Note: e.Note, Tone: tone,
		})
	}
	return panel
}

// describeEvent puts an event in the middle of a sentence.
func describeEvent(e onramp.Event) string {
	words, _ := webui.Happening(e.Name)
	if words = strings.ToLower(words); e.Actor != "" {
		words += ", by " + e.Actor
	}
	return words + ", on " + webui.Time(e.CreatedAt).Text
}

// latestOf returns whichever of these events happened last, if any did.
func latestOf(s screen, names ...onramp.EventName) onramp.EventName {
	for _, e := range s.history.Data {
		if slices.Contains(names, e.Name) {
			return e.Name
		}
	}
	return ""
}
