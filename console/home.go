package console

import (
	"strings"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/httpapi"
	"github.com/onramp/onramp/internal/webui"
)

// homeItems is how many of each queue's items the home page shows.
const homeItems = 3

func (v *visit) home() (screen, error) {
	s := screen{Page: webui.Page{Title: "Home", Section: homePage}}
	s.Main = []webui.Panel{v.settled(v.workQueues(&s))}
	if v.Ledger != nil && v.may(httpapi.PermissionReadLedger) {
		s.Side = append(s.Side, v.settled(v.lastMonth(&s)))
	}
	if v.Wallet != nil {
		for _, wallet := range v.Wallet.All() {
			s.Side = append(s.Side, v.settled(v.walletGlance(&s, wallet)))
		}
	}
	if len(v.core.PauseTargets()) > 0 {
		s.Side = append(s.Side, v.settled(v.activePauses(&s)))
	}
	return s, nil
}

func (v *visit) workQueues(s *screen) (webui.Panel, error) {
	panel := webui.Panel{Title: "Work queues", Hint: "Oldest first", Table: &webui.Table{Columns: queueColumns()}}
	queues, err := v.backlog()
	if err != nil {
		return panel, err
	}
	var (
		total onramp.QueueSummary
		empty []string
	)
	for _, q := range queues {
		title, _ := aboutQueue(q.Queue)
		if q.Count == 0 {
			empty = append(empty, strings.ToLower(title))
			continue
		}
		page, err := v.itemsOf(q.Queue, onramp.Paging{Limit: homeItems})
		if err != nil {
			return panel, err
		}
		panel.Table.Groups = append(panel.Table.Groups, webui.RowGroup{
			Title: webui.Text(title).To(queueLink(q.Queue).Href),
			Count: webui.Badge(countOf(q).Text+" waiting", webui.Neutral), Rows: v.queueRows(q.Queue, page.Data),
		})
		total.Capped, total.Age = total.Capped || q.Capped, max(total.Age, q.Age)
	}
	if total.Count, err = v.distinctItems(queues); err != nil {
		return panel, err
	}
	s.Stats = append(s.Stats, fact("In the queues", countOf(total)))
	if total.Count == 0 {
		panel.Empty = "Nothing is waiting. Reviews, stray cash and refunds appear here as soon as they need a person."
		return panel, nil
	}
	s.Stats = append(s.Stats, fact("Longest wait", webui.Text(webui.Duration(total.Age))))
	if len(empty) > 0 {
		panel.Empty = "Nothing is waiting in: " + strings.Join(empty, ", ") + "."
	}
	return panel, nil
}

func countOf(q onramp.QueueSummary) webui.Value {
	count := webui.Count(q.Count)
	if q.Capped {
		count.Text += "+"
	}
	return count
}
