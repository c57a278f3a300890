package retail_test

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cashin"
	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/ordertemplate"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/transaction"
)

// scriptedPolicy gives one answer, and notes what it is asked.
type scriptedPolicy struct {
	decision retail.Decision
	err      error
	asked    []retail.Proposal
}

func (p *scriptedPolicy) Decide(_ context.Context, proposal retail.Proposal) (retail.Decision, error) {
	p.asked = append(p.asked, proposal)
	return p.decision, p.err
}

func policies(policies ...retail.Policy) func(*sandbox.Wiring) {
	return func(w *sandbox.Wiring) { w.Retail.Policies = policies }
}

func TestWhatAPolicyIsAsked(t *testing.T) {
	policy := &scriptedPolicy{}
	e := ft.New(t, ft.Memory(t), policies(policy))
	const own, other = "loc_cornershop_1", "loc_cornershop_2"
	params := ft.CashInParams(e.Customer(), shop)
	params.Metadata = map[string]string{"state": "NY"}
	code := ft.Must(e.CashIns.Create(t.Context(), params))(t).Instructions.Code
	asked, unasked, stray := e.Payment(shop, code, "100"), at("cornershop-1", e.Payment(shop, code, "300")), at(other, e.Payment(shop, code, "300"))
	e.Authorize(asked)
	ft.Must(void(e, asked))(t)
	e.Deposit(unasked)
	ft.Must(e.Till.Apply(t.Context(), e.Deposit(stray).ID, overriding()))(t)

	proposal := func(stage retail.Stage, location, reference, amount, crypto string) retail.Proposal {
		return retail.Proposal{
			Stage: stage, CustomerID: params.CustomerID, Network: shop, Amount: ft.Dec(amount), Currency: onramp.USD,
			LocationID: location, Reference: reference, Destination: ft.USDC(), Crypto: ft.Dec(crypto), Metadata: params.Metadata,
		}
	}
	ft.Equal(t, "proposals", policy.asked, []retail.Proposal{
		proposal(retail.StageCode, own, "", "200", "192"),
		proposal(retail.StageAuthorize, own, asked.Reference, "100", "95"),
		proposal(retail.StageDeposit, own, unasked.Reference, "300", "289"),
		proposal(retail.StageApply, other, stray.Reference, "300", "289"),
	})
}

// policyProvider is a deliverer and a screener that is a policy too.
type policyProvider struct {
	transaction.Deliverer
	transaction.Screener
	scriptedPolicy
}

func TestAProviderThatIsAPolicyIsAskedOnce(t *testing.T) {
	for _, roles := range []string{"deliverer", "screener", "deliverer screener", "deliverer listed"} {
		provider := &policyProvider{}
		e := ft.New(t, ft.Memory(t), func(w *sandbox.Wiring) {
			provider.Deliverer, provider.Screener = w.Transactions.Deliverer, w.Transactions.Screener
			for role := range strings.FieldsSeq(roles) {
				switch role {
				case "deliverer":
					w.Transactions.Deliverer = provider
				case "screener":
					w.Transactions.Screener = provider
				default:
					w.Retail.Policies = []retail.Policy{retail.PolicyFunc((&scriptedPolicy{}).Decide), provider}
				}
			}
		})
		k := cashInTicket(e)
		ft.Equal(t, roles, len(provider.asked), 1)
		provider.decision.Decline = true
		expect(t, e.Authorize(k.payment(e)), "declined declined")
	}
}

func TestAnyPolicyCanDecline(t *testing.T) {
	e, ctx := ft.New(t, ft.Memory(t)), t.Context()
	standing, cashIn, template := cashInTicket(e).payment(e), cashInTicket(e), templateTicket(e)
	e.Authorize(standing)
	const reason = "on a watch list"
	last := &scriptedPolicy{}
	strict := e.Instance(policies(&scriptedPolicy{}, &scriptedPolicy{decision: retail.Decision{Decline: true, Reason: reason}}, last))

	_, err := strict.CashIns.Create(ctx, ft.CashInParams(cashIn.customer, shop))
	refusal := ft.Refused(t, err, onramp.ErrDeclined)
	ft.Equal(t, "who is told the reason",
		[]bool{strings.Contains(refusal.Error(), reason), strings.Contains(refusal.CustomerView().Error(), reason)}, []bool{true, false})
	ft.Equal(t, "codes", []string{
		done(strict.CashIns.Refresh(ctx, cashIn.id, cashin.RefreshParams{})),
		done(strict.Templates.Create(ctx, ft.TemplateParams(template.customer, shop, "50"))),
		done(strict.Templates.Refresh(ctx, template.id, ordertemplate.RefreshParams{})),
		done(strict.Templates.Update(ctx, template.id, ordertemplate.UpdateParams{Destination: new(ft.USDC())})),
	}, slices.Repeat([]string{"declined"}, 4))

	p := cashIn.payment(e)
	expect(t, strict.Authorize(p), "declined declined")
	d := expect(t, strict.Deposit(p), "unapplied declined")
	for _, event := range e.History(d.ID) {
		ft.Equal(t, "note", event.Note, reason)
	}
	expect(t, strict.Deposit(standing), "applied")
	ft.Equal(t, "questions after a decline", len(last.asked), 0)
}

func TestAPolicyThatIsDownDeclinesNothing(t *testing.T) {
	e := ft.New(t, ft.Memory(t))
	k := cashInTicket(e)
	p, down := k.payment(e), e.Instance(policies(&scriptedPolicy{decision: retail.Decision{Decline: true}, err: errors.New("no list")}))
	ft.Equal(t, "errors", []string{
		done(down.CashIns.Create(t.Context(), ft.CashInParams(k.customer, shop))),
		done(act(down, "authorize", p, "")), done(act(down, retail.ActionDeposit, p, "")),
	}, slices.Repeat([]string{"unavailable"}, 3))
	expect(t, byReference(e, p), "received")
}
