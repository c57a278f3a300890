package simulation

import (
	"fmt"
	"strings"
	"time"
)

// line is one step of a run. It is put into words only if somebody asks.
type line struct {
	at                               time.Duration
	actor, instance, method, subject string
	fault                            fault
}

func (s *simulation) note(from origin, method, subject string, f fault) {
	l := line{at: s.Now().Sub(s.began), actor: from.actor, method: method, subject: subject, fault: f}
	if from.instance != nil {
		l.instance = from.instance.name
	}
	s.history = append(s.history, l)
	if f != none {
		s.tally[strings.TrimSpace("fault: "+string(f)+" "+method)]++
	}
}

// story is the history, a step to a line.
func (r result) story() string {
	var text strings.Builder
	fmt.Fprintf(&text, "%+v\n", r.rules)
	for _, l := range r.history {
		fmt.Fprintf(&text, "%14v %-13s %-7s %s %s", l.at.Round(time.Millisecond), l.actor, l.instance, l.method, l.subject)
		if l.fault != none {
			fmt.Fprintf(&text, " !! %s", l.fault)
		}
		text.WriteByte('\n')
	}
	return text.String()
}
