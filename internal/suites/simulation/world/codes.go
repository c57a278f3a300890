package world

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/retail"
)

func (p providers) IssueCode(ctx context.Context, request retail.CodeRequest) (string, error) {
	return serve(ctx, p, "IssueCode", request.CustomerID, func(Trip) (string, error) {
		if p.Rules.CheckedCodes {
			return p.checkedCode(ctx, fmt.Sprintf("%03d", p.rand.IntN(12)))
		}
		return p.someCode(), nil
	})
}

func (w *World) someCode() string { return fmt.Sprintf("%06d", w.rand.IntN(w.Rules.Codes)) }

// checkedCode draws the library's own codes until one has the prefix. That keeps
// the codes close together, and the run repeatable.
func (w *World) checkedCode(ctx context.Context, prefix string) (string, error) {
	for w.checked[prefix] == "" {
		code, err := retail.RandomCodes{CashInDigits: 4}.IssueCode(ctx, retail.CodeRequest{Resource: onramp.ResourceCashIn})
		if err != nil {
			return "", err
		}
		w.checked[code[:3]] = strings.ReplaceAll(code, " ", "")
	}
	return w.checked[prefix], nil
}

// mistype has the clerk enter another code than the customer's. It is often a
// stranger's, whose cash-in is for another store.
func (w *World) mistype(p *Payment) {
	if p.Store = pick(w.rand, p.Store, "elsewhere"); !w.Rules.CheckedCodes {
		p.Code = pick(w.rand, w.someCode(), recent(w, w.Books.Tickets).Code)
		return
	}
	// Of all the slips of one finger, the clerk makes one that hits a code if any does.
	slips := slipsOf(strings.ReplaceAll(p.Code, " ", ""))
	p.Code = pick(w.rand, slips...)
	for _, ticket := range w.Books.Tickets {
		if slices.Contains(slips, ticket.Code) {
			p.Code = ticket.Code
		}
	}
}

// slipsOf returns the code with each wrong digit, and with each swap of neighbours.
func slipsOf(code string) (slips []string) {
	for i := range code {
		for digit := range 10 {
			slips = append(slips, fmt.Sprint(code[:i], digit, code[i+1:]))
		}
		if i > 0 {
			slips = append(slips, code[:i-1]+code[i:i+1]+code[i-1:i]+code[i+1:])
		}
	}
	return slices.DeleteFunc(slips, func(slip string) bool { return slip == code })
}
