package retail_test

import (
	"context"
	"errors"
	"regexp"
	"strings"
	"testing"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cashin"
	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/ordertemplate"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/store"
)

// scriptedCodes issues its codes in turn, and then the last for ever.
type scriptedCodes struct {
	codes    []string
	err      error
	requests []retail.CodeRequest
}

func (s *scriptedCodes) IssueCode(_ context.Context, request retail.CodeRequest) (string, error) {
	s.requests = append(s.requests, request)
	return s.codes[min(len(s.requests), len(s.codes))-1], s.err
}

// issuing returns an instance on which both networks get these codes.
func issuing(e *ft.Env, codes ...string) (*ft.Env, *scriptedCodes) {
	issuer := &scriptedCodes{codes: codes}
	return e.Instance(func(w *sandbox.Wiring) {
		drawingFrom(issuer)(&w.Retail.Networks[0])
		drawingFrom(issuer)(&w.Retail.Networks[1])
	}), issuer
}

// drawingFrom gives a network an issuer, and 72 hours of quarantine.
func drawingFrom(issuer retail.CodeIssuer) func(*retail.Network) {
	return func(n *retail.Network) { n.Codes, n.Quarantine = issuer, 72*time.Hour }
}

func expectFull(t *testing.T, e *ft.Env) {
	t.Helper()
	_, err := e.CashIns.Create(t.Context(), ft.CashInParams(e.Customer(), shop))
	ft.Equal(t, "retryable", ft.Refused(t, err, onramp.ErrCodeSpaceFull).Retryable(), true)
}

func TestRandomCodes(t *testing.T) {
	for _, test := range []struct {
		digits   int
		resource onramp.ResourceType
		pattern  string
	}{
		{0, onramp.ResourceCashIn, `^\d{3} \d{3} \d{3}$`},
		{4, onramp.ResourceCashIn, `^\d{3} \d$`},
		{30, onramp.ResourceCashIn, `^(\d{3} ){9}\d{3}$`},
		{4, onramp.ResourceOrderTemplate, `^\d{30}$`},
	} {
		pattern, firsts := regexp.MustCompile(test.pattern), map[byte]bool{}
		for range 500 { // the chance of missing a digit is 1e-22
			code := ft.Must(retail.RandomCodes{CashInDigits: test.digits}.IssueCode(t.Context(), retail.CodeRequest{Resource: test.resource}))(t)
			if firsts[code[0]] = true; !pattern.MatchString(code) {
				t.Fatalf("%q does not match %s", code, pattern)
			}
		}
		ft.Equal(t, "first digits", len(firsts), 10)
	}
	_, err := retail.RandomCodes{CashInDigits: -1}.IssueCode(t.Context(), retail.CodeRequest{})
	ft.Refused(t, err, onramp.ErrInvalidArgument)
}

func TestACodeBelongsToOneResourceOfANetwork(t *testing.T) {
	stores.InSandbox(t, func(t *testing.T, e *ft.Env) {
		e, issuer := issuing(e, "11-1", "1 11", "222", "111")
		customer := e.Customer()
		first, second, elsewhere := e.CashIn(customer, shop), e.Template(customer, shop, "30"), e.CashIn(customer, greenDot)
		ft.Equal(t, "codes", []string{first.Instructions.Code, second.Barcode, elsewhere.Instructions.Code}, []string{"11-1", "222", "111"})
		ft.Equal(t, "request", issuer.requests[2], retail.CodeRequest{
			Network: shop, Resource: onramp.ResourceOrderTemplate, CustomerID: customer, Amount: ft.Dec("30"), ExpiresAt: second.ExpiresAt,
		})
		d := e.Deposit(e.Payment(shop, "111", "50"))
		ft.Equal(t, "paid", []string{d.ResourceID, d.Code}, []string{first.ID, "11-1"})
		ft.Equal(t, "paid elsewhere", e.Deposit(e.Payment(greenDot, "111", "50")).ResourceID, elsewhere.ID)
	})
}

func TestADeadCodeIsQuarantined(t *testing.T) {
	stores.InSandbox(t, func(t *testing.T, e *ft.Env) {
		e, _ = issuing(e, "111")
		first := cashInTicket(e)
		e.Wait(73*time.Hour - instant)
		expectFull(t, e)
		ft.Equal(t, "late cash", e.Deposit(first.payment(e)).CustomerID, first.customer)

		e.Clock.Advance(instant)
		second := cashInTicket(e) // before the old claim is pruned
		e.Wait(0)
		ft.Equal(t, "new owner", e.Authorize(second.payment(e)).CustomerID, second.customer)

		e.Wait(holdLifetime + 72*time.Hour - instant) // the hold kept the code alive
		expectFull(t, e)
		e.Wait(instant)
		claims := ft.Must(e.Store.List(t.Context(), store.Query{Kind: "code", Limit: 1}))(t)
		ft.Equal(t, "claims left", len(claims), 0)
		expect(t, e.Deposit(second.payment(e)), "unapplied unknown_code")
	})
}

func TestADefaultCodeStaysItsOwnersForNinetyDays(t *testing.T) {
	e := ft.New(t, ft.Memory(t))
	k := cashInTicket(e)
	e.Wait(time.Hour + 90*24*time.Hour - instant)
	ft.Equal(t, "customer", expect(t, e.Deposit(k.payment(e)), "unapplied code_expired").CustomerID, k.customer)
	e.Wait(instant)
	expect(t, e.Deposit(k.payment(e)), "unapplied unknown_code")
}

func TestScarceCodesNeedAStatedQuarantine(t *testing.T) {
	const refused = "invalid_argument Networks[1].Quarantine"
	for name, test := range map[string]struct {
		codes retail.CodeIssuer
		want  string
	}{
		"nine digits":           {retail.RandomCodes{CashInDigits: 9}, "<nil>"},
		"a pointer":             {&retail.RandomCodes{}, "<nil>"},
		"eight digits":          {retail.RandomCodes{CashInDigits: 8}, refused},
		"a pointer to six":      {&retail.RandomCodes{CashInDigits: 6}, refused},
		"the host's own issuer": {&scriptedCodes{}, refused},
	} {
		unstated := shopWith(func(n *retail.Network) { n.Codes = test.codes })
		ft.Equal(t, name, ft.Fault(sandbox.New(sandbox.Config{Customize: unstated})), test.want)
		ft.Must(sandbox.New(sandbox.Config{Customize: shopWith(drawingFrom(test.codes))}))(t)
	}
}

func TestADepositNeverMovesToTheNextOwnerOfItsCode(t *testing.T) {
	stores.InSandbox(t, func(t *testing.T, e *ft.Env) {
		e, _ = issuing(e, "111")
		early, late := e.Payment(shop, "111", "200"), e.Payment(shop, "111", "200")
		expect(t, e.Authorize(early), "declined unknown_code")
		first := cashInTicket(e)
		e.Authorize(late)
		e.Wait(100 * time.Hour)
		stranger := cashInTicket(e)

		expect(t, e.Deposit(early), "unapplied unknown_code")
		ft.Equal(t, "customer", expect(t, e.Deposit(late), "unapplied code_expired").CustomerID, first.customer)
		ft.Equal(t, "the stranger's cash-in", stranger.status(), "pending")
	})
}

func TestAHostsIssuerIsNotAskedInVain(t *testing.T) {
	stores.InSandbox(t, func(t *testing.T, e *ft.Env) {
		e, issuer := issuing(e, "1", "2", "3", "4", "5")
		ctx, customer := t.Context(), e.Customer()
		cashIn, template := ft.CashInParams(customer, shop), ft.TemplateParams(customer, shop, "50")
		cashIn.IdempotencyKey, template.IdempotencyKey = "k", "k"
		for range 2 {
			c, o := ft.Must(e.CashIns.Create(ctx, cashIn))(t), ft.Must(e.Templates.Create(ctx, template))(t)
			ft.Must(e.CashIns.Refresh(ctx, c.ID, cashin.RefreshParams{IdempotencyKey: "k"}))(t)
			ft.Must(e.Templates.Refresh(ctx, o.ID, ordertemplate.RefreshParams{IdempotencyKey: "k"}))(t)
		}
		_, err := e.Templates.Create(ctx, ft.TemplateParams(customer, shop, "5000"))
		ft.Refused(t, err, onramp.ErrInvalidArgument)
		ft.Equal(t, "requests", len(issuer.requests), 4)
	})
}

func TestAHostsIssuerThatFails(t *testing.T) {
	e := ft.New(t, ft.Memory(t))
	for _, issuer := range []*scriptedCodes{
		{codes: []string{"111"}, err: onramp.ErrNotFound},
		{codes: []string{" - "}},
		{codes: []string{strings.Repeat("1", 256)}},
		{codes: []string{"1\x00"}},
		{}, // panics
	} {
		broken := readOnly(e, shopWith(drawingFrom(issuer)))
		_, err := broken.CashIns.Create(t.Context(), ft.CashInParams(e.Customer(), shop))
		ft.Equal(t, "passes for not found", errors.Is(ft.Refused(t, err, onramp.ErrUnavailable), onramp.ErrNotFound), false)
	}
}

// Whatever a till presents is refused by name, or else recorded. It pays the
// cash-in only if it is that code with spaces, dashes, invisible characters or a
// scanner's prefix put in.
func FuzzPresentedCode(f *testing.F) {
	for _, code := range []string{
		"]C0483291", "483\u200b291", "]483291", "]C0", "483291", " 4-8-3\t2 9 1\n", "483\u00a0291", "483\u2011291", "483.291", "48329", "0483291",
		"４８３２９１", "", " ", "---", "483291\x00", "\xff", "'; --", "<&>\u2028", "483291" + strings.Repeat(" ", 250),
	} {
		f.Add(code)
	}
	filler := `[\s\v\x{85}\p{Z}\p{Pd}\p{Cc}\p{Cf}\x{2053}\x{207B}\x{208B}\x{2212}]*`
	same := regexp.MustCompile("^" + filler + `(\]` + filler + `[A-Za-z]` + filler + `[!-,.-~]` + filler + `)?` + strings.Join(strings.Split("483291", ""), filler) + filler + "$")
	f.Fuzz(func(t *testing.T, code string) {
		e := ft.New(t, ft.Memory(t), shopWith(drawingFrom(&scriptedCodes{codes: []string{"483 291"}})))
		cashInTicket(e)
		p := e.Payment(shop, code, "200")
		d, err := e.Till.Deposit(t.Context(), p)
		switch {
		case len(code) > 255 || !utf8.ValidString(code) || strings.Contains(code, "\x00") || strings.TrimSpace(code) == "":
			ft.Equal(t, "param", ft.Refused(t, err, onramp.ErrInvalidArgument).Param, "code")
			return
		case strings.ContainsFunc(code, func(r rune) bool {
			return unicode.In(r, unicode.Variation_Selector, unicode.Other_Default_Ignorable_Code_Point)
		}):
			// These are invisible too, but a regular expression has no class for them.
		case same.MatchString(code):
			ft.Equal(t, "code", expect(t, d, "applied").Code, "483 291")
		default:
			ft.Equal(t, "code", expect(t, d, "unapplied unknown_code").Code, code)
		}
		ft.Equal(t, "repeat", e.Deposit(p), d)
	})
}
