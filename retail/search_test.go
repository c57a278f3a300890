package retail_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cashin"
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

func TestAReferenceIsFoundInAnyLetterCase(t *testing.T) {
	e := ft.New(t, ft.Memory(t))
	for _, reference := range []string{"gd-lower", "GD-UPPER", "Gd-MiXed"} {
		p := cashInTicket(e).payment(e)
		p.Reference = reference
		d := e.Authorize(p)
		for _, query := range []string{reference, strings.ToLower(reference), strings.ToUpper(reference), "gD" + reference[2:]} {
			ft.Equal(t, query, search(e, query), []string{d.ID})
		}
	}
}

func TestDepositsAreListedByTheirResource(t *testing.T) {
	stores.InSandbox(t, func(t *testing.T, e *ft.Env) {
		ctx, k, other := t.Context(), cashInTicket(e), cashInTicket(e)
		code := ft.Must(e.CashIns.Refresh(ctx, k.id, cashin.RefreshParams{}))(t).Instructions.Code
		oldCode, paid, mistyped := e.Deposit(k.payment(e)), e.Deposit(e.Payment(shop, code, "200")), e.Deposit(e.Payment(shop, code, "50"))
		stray := e.Deposit(e.Payment(shop, "0", "50"))
		for deposit, owner := range map[string]string{stray.ID: k.id, mistyped.ID: other.id} {
			ft.Must(e.Till.ApplyTo(ctx, deposit, retail.ApplyToParams{ResourceID: owner, Audit: ft.Operator()}))(t)
		}
		listed := func(params retail.ListParams) (found []string) {
			params.Paging.Limit = 1
			for d, err := range e.Till.All(ctx, params) {
				found = append(found, ft.Must(d, err)(t).ID)
			}
			return sorted(found...)
		}
		ft.Equal(t, "the cash-in's", listed(retail.ListParams{ResourceID: k.id}), sorted(oldCode.ID, paid.ID, stray.ID))
		ft.Equal(t, "its applied ones", listed(retail.ListParams{ResourceID: k.id, Status: retail.StatusApplied}), sorted(paid.ID, stray.ID))
		ft.Equal(t, "the other's", listed(retail.ListParams{ResourceID: other.id}), sorted(mistyped.ID))
		ft.Equal(t, "as another customer", listed(retail.ListParams{ResourceID: k.id, CustomerID: other.customer}), nil)
		ft.Equal(t, "a search for the id", search(e, k.id), []string{k.id})
		ft.Equal(t, "no resource", ft.Fault(e.Till.List(ctx, retail.ListParams{ResourceID: paid.ID})), "invalid_argument resource")
	})
}

func TestAQueueShowsTheCashAtStake(t *testing.T) {
	e := ft.New(t, ft.Memory(t))
	voided := e.Payment(shop, "0", "1000")
	e.Deposit(voided)
	refuseVoid(e, voided)
	e.Clock.Advance(instant)
	e.Deposit(e.Payment(konbini, "0", "50001"))
	var shown []string
	for _, item := range ft.Must(e.Core.ListQueue(t.Context(), onramp.QueueUnappliedCash, onramp.QueueListParams{}))(t).Data {
		shown = append(shown, fmt.Sprintf("%s %s large=%t voided=%t", item.Amount, item.Asset, item.Large, item.Voided))
	}
	ft.Equal(t, "items", shown, []string{"1000.00 usd large=false voided=true", "50001 jpy large=true voided=false"})
}
