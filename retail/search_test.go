package retail_test

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/onramp/onramp"
	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/store"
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

		e.Wait(200 * time.Hour)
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

// asReleased strips a deposit of all that the previous release does not store.
func asReleased(e *ft.Env, id string) {
	ctx := e.T.Context()
	record := ft.Must(e.Store.Get(ctx, store.Key{Kind: "deposit", ID: id}))(e.T)
	var data map[string]any
	ft.Must(0, json.Unmarshal(record.Data, &data))(e.T)
	delete(data, "derived")
	body, _ := data["body"].(map[string]any)
	for _, field := range []string{"receivedAt", "waited", "startedAt", "returnedAt", "asset"} {
		delete(body, field)
	}
	record.Data = ft.Must(json.Marshal(data))(e.T)
	writes := []store.Write{{Record: record, Prev: record.Version}}
	for _, term := range ft.Must(e.Store.List(ctx, store.Query{Kind: "term", Limit: 100}))(e.T) {
		if strings.HasSuffix(term.ID, id) {
			writes = append(writes, store.Write{Record: term, Prev: term.Version, Delete: true})
		}
	}
	ft.Must(0, e.Store.Commit(ctx, writes))(e.T)
}

func TestTheWorkerIndexesTheCodesOfAnOlderBuild(t *testing.T) {
	e := ft.New(t, ft.Memory(t))
	k := cashInTicket(e)
	d := e.Deposit(k.payment(e))
	asReleased(e, d.ID)
	ft.Equal(t, "through its claim alone", search(e, k.code), sorted(k.id))
	e.Wait(200 * time.Hour)
	ft.Equal(t, "after the backfill", search(e, k.code), sorted(k.id, d.ID))
}

func TestWhenAnOlderBuildReceivedCash(t *testing.T) {
	e := ft.New(t, ft.Memory(t))
	for _, test := range []struct {
		asked, paid     string
		returned, known bool
	}{{"", "200", false, true}, {"", "5000", true, true}, {"200", "200", false, true}, {"200", "100", false, true}, {"200", "100", true, false}} {
		p := cashInTicket(e).payment(e)
		if test.asked != "" {
			e.Authorize(p)
		}
		e.Clock.Advance(time.Minute)
		p.Amount = ft.Dec(test.paid)
		d := e.Deposit(p)
		e.Clock.Advance(time.Minute)
		if test.returned {
			ft.Must(e.Till.Return(t.Context(), d.ID, ft.Operator()))(t)
		}
		asReleased(e, d.ID)
		if !test.known {
			d.ReceivedAt = time.Time{}
		}
		ft.Equal(t, fmt.Sprint(test), reread(e, d).ReceivedAt, d.ReceivedAt)
	}
}

func TestDepositsAreListedByNetwork(t *testing.T) {
	e := ft.New(t, ft.Memory(t))
	var want, got []string
	for i := range 9 {
		if d := e.Deposit(e.Payment([]string{greenDot, shop, shop}[i%3], "no such", "20")); d.Network == greenDot {
			want = append(want, d.ID)
		}
	}
	for d, err := range e.Till.All(t.Context(), retail.ListParams{Network: " GreenDot", Paging: onramp.Paging{Limit: 2}}) {
		got = append(got, ft.Must(d, err)(t).ID)
	}
	slices.Reverse(want)
	ft.Equal(t, "deposits", got, want)
}
