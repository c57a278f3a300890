package retail_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/retail"
)

func search(e *ft.Env, query string) []string {
	e.T.Helper()
	var found []string
	for _, result := range ft.Must(e.Core.Search(e.T.Context(), query))(e.T) {
		found = append(found, result.ID)
	}
	return slices.Sorted(slices.Values(found))
}

func sorted(ids ...string) []string { return slices.Sorted(slices.Values(ids)) }

func TestAPaidCodeStaysFindable(t *testing.T) {
	stores.InSandbox(t, func(t *testing.T, e *ft.Env) {
		cashIn, template, unpaid := cashInTicket(e), templateTicket(e), cashInTicket(e)
		p := cashIn.payment(e)
		paid, scanned := e.Deposit(p), e.Deposit(template.payment(e))
		p.Code = "no such"
		reused := e.Deposit(p)
		ft.Must(e.Till.ApplyTo(t.Context(), reused.ID, retail.ApplyToParams{ResourceID: unpaid.id, Audit: ft.Operator()}))(t)
		ft.Equal(t, "a live code", search(e, unpaid.code), sorted(unpaid.id))

		e.Wait(91 * 24 * time.Hour)
		for query, want := range map[string][]string{
			cashIn.code:                              sorted(cashIn.id, paid.ID),
			strings.ReplaceAll(cashIn.code, " ", ""): sorted(cashIn.id, paid.ID),
			"]C0" + template.code:                    sorted(template.id, scanned.ID),
			p.Reference:                              sorted(paid.ID, reused.ID),
			"no such":                                sorted(unpaid.id, reused.ID),
			unpaid.code:                              nil,
		} {
			ft.Equal(t, query, search(e, query), want)
		}
		ft.Equal(t, "by code", []string{
			ft.Must(e.CashIns.FindByCode(t.Context(), shop, cashIn.code))(t).ID,
			ft.Must(e.Templates.FindByCode(t.Context(), shop, template.code))(t).ID,
			done(e.CashIns.FindByCode(t.Context(), greenDot, cashIn.code)),
			done(e.CashIns.FindByCode(t.Context(), shop, template.code)),
			done(e.CashIns.FindByCode(t.Context(), shop, "no such")),
		}, []string{cashIn.id, template.id, "not_found", "not_found", "not_found"})
	})
}
