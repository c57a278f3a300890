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
)

func TestEveryOrderAndRepetitionOfMessages(t *testing.T) {
	// A payment's state is the history of its deposit. Each row gives the event
	// that an Authorize, a Deposit and a Void then add.
	next := map[string][3]string{
		"":                               {"authorized", "applied", "voided"},
		"authorized":                     {"", "applied", "voided"},
		"applied":                        {"", "", "voidRefused"},
		"voided":                         {"", "unapplied", ""},
		"authorized applied":             {"", "", "voidRefused"},
		"authorized voided":              {"", "unapplied", ""},
		"applied voidRefused":            {},
		"voided unapplied":               {},
		"authorized applied voidRefused": {},
		"authorized voided unapplied":    {},
	}
	messages := [3]retail.Action{"authorize", retail.ActionDeposit, retail.ActionVoid}
	inBothFlows(t, func(t *testing.T, e *ft.Env, open func(*ft.Env) ticket) {
		for n := range 3 * 3 * 3 * 3 {
			order := []int{n / 27, n / 9 % 3, n / 3 % 3, n % 3}
			k, state, id, name := open(e), "", "", fmt.Sprint(order)
			p := k.payment(e)
			for _, m := range order {
				state = strings.TrimSpace(state + " " + next[state][m])
				d, err := act(e, messages[m], p, "")
				if messages[m] == retail.ActionVoid && strings.HasSuffix(state, "voidRefused") {
					ft.Refused(t, err, onramp.ErrInvalidTransition)
					continue
				}
				if ft.Must(d, err)(t); id == "" {
					id = d.ID
				}
				events := strings.Fields(strings.TrimSuffix(state, "voidRefused"))
				ft.Equal(t, name, []string{d.ID, string(d.Status)}, []string{id, events[len(events)-1]})
			}
			ft.Equal(t, name+" history", e.Happenings(id), state)
			bought := 0
			if slices.Contains(strings.Fields(state), "applied") {
				bought = 1
			}
			ft.Equal(t, name+" transactions", len(purchases(e, k.customer)), bought)
			ft.Equal(t, name+" paid", k.status() == k.done, bought == 1)
		}
	})
}

func TestARepeatIsComparedByValueAndChangesNothing(t *testing.T) {
	inBothFlows(t, func(t *testing.T, e *ft.Env, open func(*ft.Env) ticket) {
		p := open(e).payment(e)
		first := e.Deposit(p)
		e.Clock.Advance(time.Minute)
		p.Network, p.Code, p.Amount = "CORNERSHOP", "-"+p.Code+" ", ft.Dec("200.000")
		ft.Equal(t, "deposit", readOnly(e).Deposit(p), first)
		ft.Equal(t, "authorization", readOnly(e).Authorize(p), first)
	})
}

func TestAuthorizeRefusesAReusedReference(t *testing.T) {
	stores.InSandbox(t, func(t *testing.T, e *ft.Env) {
		for _, status := range []retail.Status{"authorized", "declined", "voided", "lapsed", "applied", "unapplied", "returned"} {
			p, _ := reach(e, status)
			otherCode, otherAmount := p, p
			otherCode.Code, otherAmount.Amount = cashInTicket(e).code, ft.Dec("200.01")
			for _, reuse := range []retail.DepositParams{otherCode, otherAmount} {
				_, err := readOnly(e).Till.Authorize(t.Context(), retail.AuthorizeParams(reuse))
				ft.Equal(t, "param", ft.Refused(t, err, onramp.ErrReferenceReused).Param, "reference")
			}
		}
	})
}

func TestCashUnderAReusedReferenceIsRecordedOnce(t *testing.T) {
	stores.InSandbox(t, func(t *testing.T, e *ft.Env) {
		mine, theirs := cashInTicket(e), templateTicket(e)
		p := mine.payment(e)
		otherCode, otherAmount := p, p
		otherCode.Code, otherAmount.Amount = theirs.code, ft.Dec("50")

		first := e.Authorize(p)
		second := expect(t, e.Deposit(otherCode), "unapplied reference_reused")
		ft.Equal(t, "links", []string{second.ResourceID, second.CustomerID}, []string{theirs.id, theirs.customer})
		ft.Equal(t, "the other template", theirs.status(), "CREATED")
		ft.Equal(t, "the first deposit", reread(e, first), first)

		first = expect(t, e.Deposit(p), "applied")
		third := expect(t, e.Deposit(otherAmount), "unapplied reference_reused")
		otherAmount.Amount = ft.Dec("50.00")
		ft.Equal(t, "repeats", []retail.Deposit{e.Deposit(p), e.Deposit(otherCode), e.Deposit(otherAmount)}, []retail.Deposit{first, second, third})

		var found []retail.Deposit
		for d, err := range e.Till.All(t.Context(), retail.ListParams{Network: shop, Reference: p.Reference, Paging: onramp.Paging{Limit: 1}}) {
			found = append(found, ft.Must(d, err)(t))
		}
		ft.Equal(t, "found by reference", found, []retail.Deposit{third, second, first})
	})
}

func TestAReferenceBelongsToOneNetwork(t *testing.T) {
	stores.InSandbox(t, func(t *testing.T, e *ft.Env) {
		p := cashInTicket(e).payment(e)
		expect(t, e.Deposit(p), "applied")
		lookUp := retail.ListParams{Network: greenDot, Reference: p.Reference}
		ft.Equal(t, "found", len(ft.Must(e.Till.List(t.Context(), lookUp))(t).Data), 0)
		p.Network, p.Code = greenDot, e.CashIn(e.Customer(), greenDot).Instructions.Code
		expect(t, e.Deposit(p), "applied")
	})
}

func TestCashAfterADeclineIsJudgedAfresh(t *testing.T) {
	stores.InSandbox(t, func(t *testing.T, e *ft.Env) {
		p := e.Payment(shop, cashInTicket(e).code, "5000")
		asked := p
		declined := expect(t, e.Authorize(asked), "declined above_maximum")
		p.Amount = ft.Dec("50")
		d := expect(t, e.Deposit(p), "applied")
		ft.Equal(t, "history", e.Happenings(declined.ID), "declined applied")
		ft.Equal(t, "the question repeated late", e.Authorize(asked), d)
	})
}

func TestDepositJSON(t *testing.T) {
	e := ft.New(t, ft.Memory(t))
	k := cashInTicket(e)
	p := k.payment(e)
	p.LocationID, p.TakenAt = "loc_cornershop_1", time.Date(2026, 1, 1, 11, 59, 0, 0, time.UTC)
	paid, voided := e.Deposit(p), ft.Must(void(e, retail.DepositParams{Network: shop, Reference: "r"}))(t)
	const noon = "2026-01-01T12:00:00Z"
	for d, want := range map[*retail.Deposit]map[string]any{
		&paid: {
			"id": paid.ID, "status": "applied", "reason": nil, "provider": shop, "reference": p.Reference, "code": k.code,
			"amount": "200.00", "locationId": p.LocationID, "takenAt": "2026-01-01T11:59:00Z", "customerId": k.customer,
			"resource": k.id, "transaction": purchases(e, k.customer)[0].ID, "createdAt": noon, "updatedAt": noon,
			"receivedAt": noon, "voidRefused": false, "currency": "usd",
		},
		&voided: {
			"id": voided.ID, "status": "voided", "reason": nil, "provider": shop, "reference": "r", "code": nil,
			"amount": nil, "locationId": nil, "takenAt": nil, "customerId": nil,
			"resource": nil, "transaction": nil, "createdAt": noon, "updatedAt": noon,
			"receivedAt": nil, "voidRefused": false, "currency": "usd",
		},
	} {
		event := e.History(d.ID)[0]
		ft.Equal(t, "event", string(event.Data), string(ft.Must(json.Marshal(d.CustomerView()))(t)))
		var got map[string]any
		ft.Must(0, json.Unmarshal(event.Data, &got))(t)
		ft.Equal(t, "JSON", got, want)
		ft.Equal(t, "read back", ft.Must(onramp.EventData[retail.Deposit](event))(t), *d)
	}
}
