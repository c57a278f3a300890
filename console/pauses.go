package console

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/httpapi"
	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/staff"
	"github.com/onramp/onramp/internal/webui"
)

// aboutTarget returns a target's name, and what a pause of it does.
func aboutTarget(target onramp.PauseTarget) (name, effect string) {
	const honoured = " Cash that a till has taken, or has been told to take, is still accepted."
	kind, rest, _ := strings.Cut(string(target), ":")
	switch asset, chain, _ := strings.Cut(rest, ":"); kind {
	case "network":
		return "Retail network " + rest, "Refuses new codes on " + rest + ", and declines its tills' authorizations." + honoured
	case "asset":
		name = strings.ToUpper(asset) + " on " + chain
		return name, "Refuses new codes for " + name + ", and declines their authorizations." + honoured
	}
	return "All deliveries", "Makes every crypto delivery wait. Tills go on taking cash."
}

func pauseLink(target onramp.PauseTarget) webui.Value {
	name, _ := aboutTarget(target)
	return webui.Text(name).To(webui.Href("pause", "target", string(target)))
}

func pauseBadge(p onramp.Pause) webui.Value {
	if p.Active {
		return webui.Badge("Paused", webui.Warning)
	}
	return webui.Badge("Running", webui.Good)
}

// targets returns the state of everything that can be paused or is, the paused first.
func (v *visit) targets() ([]onramp.Pause, error) {
	pauses, err := v.core.Pauses(v.ctx)
	for _, target := range v.core.PauseTargets() {
		if !slices.ContainsFunc(pauses, func(p onramp.Pause) bool { return p.Target == target }) {
			pauses = append(pauses, onramp.Pause{Target: target})
		}
	}
	for i, p := range pauses {
		pauses[i] = httpapi.Redact(v.caller.Role, p)
	}
	return pauses, err
}

// activePauses is the home page's panel. A pause also gets a notice there.
func (v *visit) activePauses(s *screen) (webui.Panel, error) {
	panel := webui.Panel{Title: "Pauses", More: webui.Link{Label: "Manage", Href: "pauses"}, Table: &webui.Table{Columns: columns("Target", ">Status")}}
	targets, err := v.targets()
	for _, p := range targets {
		link := pauseLink(p.Target)
		panel.Table.Add(link, pauseBadge(p))
		if p.Active {
			s.Notices = append(s.Notices, webui.Notice{
				Tone: webui.Warning, Title: "Paused: " + link.Text + ".", Link: webui.Link{Label: "See the pause", Href: link.Href},
				Text: fmt.Sprintf("%s paused it %s ago.", p.Actor, webui.Age(p.PausedAt, v.now)),
			})
		}
	}
	return panel, err
}

func (v *visit) pauses() (screen, error) {
	targets, err := v.targets()
	table := &webui.Table{Columns: columns("Target", "Status", "Paused by", "Note", ">Since")}
	for _, p := range targets {
		table.Add(pauseLink(p.Target), pauseBadge(p), webui.Text(p.Actor), webui.Text(p.Note), webui.Time(p.PausedAt))
	}
	return screen{Page: webui.Page{
		Title: "Pauses", Section: "pauses", Main: []webui.Panel{{Table: table}},
		Lead: "A pause stops a retail network, an asset or all deliveries, on every server. Open a target to pause or resume it.",
	}}, err
}

func (v *visit) pause() (screen, error) {
	var past screen
	historyErr := v.readHistory(&past, ids.Pause.Derive(v.param("target")))
	targets, err := v.targets()
	if err := cmp.Or(historyErr, err); err != nil {
		return screen{}, err
	}
	i := slices.IndexFunc(targets, func(p onramp.Pause) bool { return string(p.Target) == v.param("target") })
	if i < 0 {
		return screen{}, webui.NoSuchPage()
	}
	p := targets[i]
	name, effect := aboutTarget(p.Target)
	s := screen{
		Page: webui.Page{Title: name, Parent: webui.Link{Label: "Pauses", Href: "pauses"}, Badges: []webui.Value{pauseBadge(p)}, Layout: webui.Narrow},
		href: pauseLink(p.Target).Href,
		subject: []webui.Fact{
			fact("Target", webui.Text(name)), fact("Paused by", webui.Text(p.Actor)),
			fact("Since", webui.Time(p.PausedAt)), fact("Note", webui.Text(p.Note)),
		},
	}
	s.version, s.history = past.version, past.history
	s.Main = present(webui.Panel{Title: "Details", Facts: append(slices.Clone(s.subject), fact("What a pause does", webui.Text(effect)))}, timeline(s))
	s.actions = []action{{
		Action: staff.StartPause(), tone: webui.Danger, allowed: !p.Active,
		consequence: effect, advice: "The pause lasts until someone resumes the target.", done: "Paused: " + name + ".", run: with(v, v.core.Pause, p.Target),
	}, {
		Action: staff.EndPause(), tone: webui.Primary, allowed: p.Active,
		consequence: "Lifts the pause. Whatever it held back is tried at once.", done: "Resumed: " + name + ".", run: with(v, v.core.Resume, p.Target),
	}}
	return s, nil
}

// deliveriesPaused is false too if the pauses cannot be read.
func (v *visit) deliveriesPaused() bool {
	pauses, _ := v.core.Pauses(v.ctx)
	return slices.ContainsFunc(pauses, func(p onramp.Pause) bool { return p.Target == onramp.PauseDeliveries })
}
