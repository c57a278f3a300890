package retail_test

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cashin"
	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/ordertemplate"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
)

// race forces every interleaving on the memory store. The calls return what
// became of them; endings lists the pairs that are legal, and each must occur.
func race(t *testing.T, endings []string, arrange func(*ft.Env) (a, b call, check verdict)) {
	raceOn(t, ft.Memory, endings, arrange)
}

// raceOnEachStore needs a new database for every interleaving. So it is for one race
// of each sort of conflict: over a new claim, over a guard, and over a record that exists.
func raceOnEachStore(t *testing.T, endings []string, arrange func(*ft.Env) (a, b call, check verdict), customize ...func(*sandbox.Wiring)) {
	stores.Each(t, func(t *testing.T, open ft.Open) { raceOn(t, open, endings, arrange, customize...) })
}

func raceOn(t *testing.T, open ft.Open, endings []string, arrange func(*ft.Env) (a, b call, check verdict), customize ...func(*sandbox.Wiring)) {
	seen := map[string]bool{}
	ft.Interleave(t, open, func(e *ft.Env) ft.Race {
		a, b, check := arrange(e)
		var first, second string
		return ft.Race{
			A: func(e *ft.Env) { first = a(e) },
			B: func(e *ft.Env) { second = b(e) },
			Check: func(t *testing.T) {
				seen[first+" | "+second] = true
				check(t, first+" | "+second)
			},
		}
	}, customize...)
	ft.Equal(t, "endings", slices.Sorted(maps.Keys(seen)), slices.Sorted(slices.Values(endings)))
}

type (
	call    func(*ft.Env) string
	verdict func(t *testing.T, ending string)
)

func codeOf(err error) string {
	var refusal *onramp.Error
	if errors.As(err, &refusal) {
		return string(refusal.Code)
	}
	return fmt.Sprint(err)
}

func sending(action retail.Action, p retail.DepositParams, id string) call {
	return func(e *ft.Env) string {
		d, err := act(e, action, p, id)
		if err != nil {
			return codeOf(err)
		}
		return outcome(d)
	}
}

func done[T any](_ T, err error) string {
	if err != nil {
		return codeOf(err)
	}
	return "done"
}

// boughtOnceIf checks that the customer has one transaction if the ending
// starts with won, and otherwise none.
func boughtOnceIf(e *ft.Env, customerID, won string) verdict {
	return func(t *testing.T, ending string) {
		want := 0
		if strings.HasPrefix(ending, won) {
			want = 1
		}
		ft.Equal(t, "transactions after "+ending, len(purchases(e, customerID)), want)
	}
}

func forBothFlows(t *testing.T, test func(*testing.T, func(*ft.Env) ticket)) {
	t.Parallel()
	t.Run("cash-in", func(t *testing.T) { test(t, cashInTicket) })
	t.Run("template", func(t *testing.T) { test(t, templateTicket) })
}

func TestRaceOfADepositAndExpiry(t *testing.T) {
	forBothFlows(t, func(t *testing.T, open func(*ft.Env) ticket) {
		race(t, []string{"applied | done", "unapplied code_expired | done"}, func(e *ft.Env) (a, b call, check verdict) {
			k := open(e)
			start, pay := e.Clock.Now(), sending(retail.ActionDeposit, k.payment(e), "")
			at := func(age time.Duration, do call) call {
				return func(e *ft.Env) (result string) {
					ahead(e, start.Add(age).Sub(e.Clock.Now()), func() { result = do(e) })
					return result
				}
			}
			expire := func(e *ft.Env) string { return done(0, e.Core.RunDue(e.T.Context())) }
			return at(time.Hour-instant, pay), at(2*time.Hour, expire), func(t *testing.T, ending string) {
				boughtOnceIf(e, k.customer, "applied")(t, ending)
				events := fmt.Sprint(e.EventNames(k.id))
				paid := strings.HasPrefix(ending, "applied")
				ft.Equal(t, events, [2]bool{strings.Contains(events, "completed"), strings.Contains(events, "expired")}, [2]bool{paid, !paid})
			}
		})
	})
}

func TestRaceOfADepositAndRefresh(t *testing.T) {
	t.Parallel()
	race(t, []string{"applied | invalid_transition", "unapplied code_revoked | done"}, func(e *ft.Env) (a, b call, check verdict) {
		k := cashInTicket(e)
		refresh := func(e *ft.Env) string { return done(e.CashIns.Refresh(e.T.Context(), k.id, cashin.RefreshParams{})) }
		return sending(retail.ActionDeposit, k.payment(e), ""), refresh, boughtOnceIf(e, k.customer, "applied")
	})
}

func TestRaceOfATillAndEviction(t *testing.T) {
	t.Parallel()
	for action, endings := range map[retail.Action]map[string]ordertemplate.Status{
		retail.ActionDeposit: {"applied | done": "COMPLETED", "unapplied code_revoked | done": "DELETED"},
		"authorize":          {"authorized | payment_in_progress": "CREATED", "declined code_revoked | done": "DELETED"},
	} {
		t.Run(string(action), func(t *testing.T) {
			race(t, slices.Collect(maps.Keys(endings)), func(e *ft.Env) (a, b call, check verdict) {
				old := e.Template(e.Customer(), greenDot, "200")
				evict := func(e *ft.Env) string {
					return done(e.Templates.Create(e.T.Context(), ft.TemplateParams(old.CustomerID, greenDot, "50")))
				}
				return sending(action, e.Payment(greenDot, old.Barcode, "200"), ""), evict, func(t *testing.T, ending string) {
					boughtOnceIf(e, old.CustomerID, "applied")(t, ending)
					ft.Equal(t, "template", ft.Must(e.Templates.Get(t.Context(), old.ID))(t).Status, endings[ending])
				}
			})
		})
	}
}

func TestRaceOfTwoDeposits(t *testing.T) {
	forBothFlows(t, func(t *testing.T, open func(*ft.Env) ticket) {
		race(t, []string{"applied | unapplied already_paid", "unapplied already_paid | applied"}, func(e *ft.Env) (a, b call, check verdict) {
			k := open(e)
			return sending(retail.ActionDeposit, k.payment(e), ""), sending(retail.ActionDeposit, k.payment(e), ""), boughtOnceIf(e, k.customer, "")
		})
	})
}

func TestRaceOfTheSameDepositTwice(t *testing.T) {
	forBothFlows(t, func(t *testing.T, open func(*ft.Env) ticket) {
		race(t, []string{"applied | applied"}, func(e *ft.Env) (a, b call, check verdict) {
			k := open(e)
			pay := sending(retail.ActionDeposit, k.payment(e), "")
			return pay, pay, func(t *testing.T, ending string) {
				boughtOnceIf(e, k.customer, "")(t, ending)
				ft.Equal(t, "deposits", len(ft.Must(e.Till.List(t.Context(), retail.ListParams{}))(t).Data), 1)
			}
		})
	})
}

func TestRaceOfAuthorizeAndVoid(t *testing.T) {
	t.Parallel()
	race(t, []string{"authorized | voided", "voided | voided"}, func(e *ft.Env) (a, b call, check verdict) {
		k := cashInTicket(e)
		p := k.payment(e)
		return sending("authorize", p, ""), sending(retail.ActionVoid, p, ""), func(t *testing.T, _ string) {
			expect(t, e.Authorize(p), "voided")
			expect(t, e.Authorize(k.payment(e)), "authorized") // so no hold was left behind
		}
	})
}

func TestRaceOfDepositAndVoid(t *testing.T) {
	t.Parallel()
	raceOnEachStore(t, []string{"applied | invalid_transition", "unapplied voided | voided"}, func(e *ft.Env) (a, b call, check verdict) {
		k := cashInTicket(e)
		p := k.payment(e)
		e.Authorize(p)
		return sending(retail.ActionDeposit, p, ""), sending(retail.ActionVoid, p, ""), boughtOnceIf(e, k.customer, "applied")
	})
}

func TestRaceOfTwoApprovalsAtALimit(t *testing.T) {
	t.Parallel()
	raceOnEachStore(t, []string{"authorized | unapplied limit_exceeded", "declined limit_exceeded | applied"}, func(e *ft.Env) (a, b call, check verdict) {
		customer := e.Customer()
		barcode := e.Template(customer, shop, "800").Barcode
		return sending("authorize", e.Payment(shop, barcode, "800"), ""), sending(retail.ActionDeposit, spend(e, customer, "800"), ""),
			func(t *testing.T, _ string) { expectRoom(t, e, customer, "700") }
	})
}

func TestRaceOfApplyAndReturn(t *testing.T) {
	t.Parallel()
	race(t, []string{"applied | invalid_transition", "invalid_transition | returned wrong_location"}, func(e *ft.Env) (a, b call, check verdict) {
		p, d := reach(e, retail.StatusUnapplied)
		return sending(retail.ActionApply, p, d.ID), sending(retail.ActionReturn, p, d.ID), boughtOnceIf(e, d.CustomerID, "applied")
	})
}

type onlyCode struct{}

func (onlyCode) IssueCode(context.Context, retail.CodeRequest) (string, error) { return "111", nil }

func TestRaceOfTwoClaimsOnOneCode(t *testing.T) {
	t.Parallel()
	raceOnEachStore(t, []string{"done | code_space_full", "code_space_full | done"}, func(e *ft.Env) (a, b call, check verdict) {
		params := ft.CashInParams(e.Customer(), shop)
		create := func(e *ft.Env) string { return done(e.CashIns.Create(e.T.Context(), params)) }
		return create, create, func(t *testing.T, _ string) {
			ft.Equal(t, "cash-ins", len(ft.Must(e.CashIns.List(t.Context(), cashin.ListParams{}))(t).Data), 1)
		}
	}, shopWith(drawingFrom(onlyCode{})))
}
