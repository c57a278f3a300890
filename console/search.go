package console

import (
	"strings"

	"github.com/onramp/onramp/internal/webui"
)

const searchAdvice = "Enter the whole of an id, a code or barcode, a till's reference, a hash, or a customer's id."

// search goes straight to a customer, or to the only match. Otherwise it lists the matches.
func (v *visit) search() error {
	query := v.param("q")
	s := screen{Page: webui.Page{Title: "Search", Main: []webui.Panel{{Empty: searchAdvice}}}}
	if query == "" {
		v.show(s)
		return nil
	}
	results, err := v.core.Search(v.ctx, query)
	if err != nil {
		return err
	}
	table := &webui.Table{Columns: columns("Resource", "Status", ">Amount", "What", "Customer", ">Created")}
	for _, result := range results {
		found := v.glance(reference{result.Type, result.ID})
		switch {
		case strings.EqualFold(found.customerID, query):
			webui.Redirect(v.w, customerLink(found.customerID).Href)
			return nil
		case len(results) == 1:
			webui.Redirect(v.w, v.hrefOf(found.kind, found.id))
			return nil
		}
		table.Add(v.link(found.kind, found.id).With(nameOf(found.kind)), found.badge(), found.amount,
			webui.Text(found.detail), customerLink(found.customerID), webui.Time(found.createdAt))
	}
	s.Lead, s.Main[0] = "For “"+query+"”", webui.Panel{Table: table}
	if len(results) == 0 {
		s.Main[0].Empty = "Nothing matches. " + searchAdvice + " Names are not searched."
	}
	v.show(s)
	return nil
}
