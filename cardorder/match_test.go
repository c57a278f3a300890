package cardorder_test

import (
	"context"
	"math/big"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/sandbox"
)

type chainFunc func(chainID uint64, hash string) (cardorder.Receipt, error)

func (f chainFunc) Receipt(_ context.Context, chainID uint64, hash string) (cardorder.Receipt, error) {
	return f(chainID, hash)
}

func (s shop) onChain(f chainFunc) shop { return s.with(func(w *wiring) { w.CardOrders.Chain = f }) }

func TestPaymentRules(t *testing.T) {
	const sixPlaces = "0x0000000000000000000000000000000000000006"
	const v2 = eureV2
	transfer := func(token, from, to, amount string) []sandbox.Transfer {
		return []sandbox.Transfer{{Token: token, From: from, To: to, Amount: flowtest.Dec(amount)}}
	}
	each(t, func(s shop) {
		for name, c := range map[string]struct {
			transfers []sandbox.Transfer
			paid      string
			refusal   onramp.ErrorCode
		}{
			"exact":           {transfers: euros(wallet, "30.23"), paid: "30.23"},
			"over":            {transfers: euros(wallet, "30.230000000000000001"), paid: "30.230000000000000001"},
			"in lower case":   {transfers: transfer(strings.ToLower(eure), wallet, strings.ToLower(recipient), "30.23"), paid: "30.23"},
			"logged twice":    {transfers: append(transfer(v2, wallet, recipient, "30.23"), euros(wallet, "30.23")...), paid: "30.23"},
			"second token":    {transfers: transfer(v2, wallet, recipient, "30.23"), paid: "30.23"},
			"other decimals":  {transfers: transfer(sixPlaces, wallet, recipient, "30.23"), paid: "30.23"},
			"largest counts":  {transfers: slices.Concat(euros(wallet, "31"), euros(wallet, "40"), euros(wallet, "1"), euros(stranger, "99")), paid: "40.00"},
			"a unit short":    {transfers: euros(wallet, "30.229999999999999999"), refusal: onramp.ErrPaymentInsufficient},
			"two halves":      {transfers: append(euros(wallet, "15.12"), euros(wallet, "15.11")...), refusal: onramp.ErrPaymentInsufficient},
			"half, twice":     {transfers: append(transfer(v2, wallet, recipient, "15.12"), euros(wallet, "15.12")...), refusal: onramp.ErrPaymentInsufficient},
			"beside a payer":  {transfers: append(euros(wallet, "0"), euros(stranger, "30.23")...), refusal: onramp.ErrPaymentInsufficient},
			"no transfer":     {refusal: onramp.ErrPaymentMismatch},
			"wrong token":     {transfers: transfer(stranger, wallet, recipient, "30.23"), refusal: onramp.ErrPaymentMismatch},
			"wrong recipient": {transfers: transfer(eure, wallet, stranger, "30.23"), refusal: onramp.ErrPaymentMismatch},
			"wrong sender":    {transfers: euros(stranger, "30.23"), refusal: onramp.ErrPaymentMismatch},
			"wrong way":       {transfers: transfer(eure, recipient, wallet, "30.23"), refusal: onramp.ErrPaymentMismatch},
		} {
			s.run(name, func(s shop) {
				o := s.open(func(c *person) { c.Wallets = []string{sandbox.Payer, strings.ToUpper(wallet)} })
				s.do(s.attach(o, s.mine(sandbox.ChainTransaction{Transfers: c.transfers})))
				if c.refusal != "" {
					s.answers(c.refusal, s.confirm(o)) // records what arrived; a repeat writes nothing
					flowtest.Equal(s.T, "retryable", s.refuses(c.refusal, "transactionHash", s.confirm(o)).err.Retryable(), false)
					return
				}
				flowtest.Equal(s.T, "paid", s.do(s.confirm(o)).AmountPaid.String(), c.paid)
				s.history(o, "created updated ready")
			})
		}
	}, func(w *wiring) {
		w.CardOrders.Terms.Tokens = append(w.CardOrders.Terms.Tokens, w.CardOrders.Terms.Tokens[1], cardorder.Token{Address: sixPlaces, Decimals: 6})
	})
}

func TestUnknownSender(t *testing.T) {
	each(t, func(s shop) {
		for _, c := range []struct {
			allowed bool
			wallets []string
			age     time.Duration
			want    onramp.ErrorCode
		}{
			{true, nil, 5 * time.Minute, ""},
			{true, nil, 5*time.Minute + time.Millisecond, onramp.ErrPaymentMismatch},
			{true, []string{" "}, 0, onramp.ErrPaymentMismatch},
			{false, nil, 0, onramp.ErrPaymentMismatch},
			{false, []string{wallet}, time.Hour, ""},
		} {
			s := s.with(func(w *wiring) { w.CardOrders.Terms.AllowUnknownSender = c.allowed })
			hash := s.mine(sandbox.ChainTransaction{Transfers: euros(wallet, "30.23")})
			s.Clock.Advance(c.age)
			o := s.do(s.attach(s.open(), hash))
			s.Edit(o.CustomerID, func(p *person) { p.Wallets = c.wallets })
			s.Clock.Advance(time.Hour) // age counts from the order, not from now
			s.answers(c.want, s.confirm(o))
		}
	})
}

func TestDiscountLowersWhatIsDue(t *testing.T) {
	each(t, func(s shop) {
		s.offer("TEN", off("10"))
		o := s.do(s.attach(s.open(), s.mine(sandbox.ChainTransaction{Transfers: euros(wallet, "20.23")})))
		s.answers(onramp.ErrPaymentInsufficient, s.confirm(o))
		flowtest.Equal(s.T, "paid", s.do(s.coupon(o, "TEN"), s.confirm(o)).AmountPaid.String(), "20.23")
		s.books(o.TransactionHash, "applied: 20.23 applied, 0.00 owed, 0.00 returned")
	})
}

func TestFreeOrderAsksNoChain(t *testing.T) {
	each(t, func(s shop) {
		s.offer("FREE", share("1"))
		s.down(sandbox.ProviderChain, true)
		s.refuses(onramp.ErrPaymentMissing, "transactionHash", s.confirm(s.open()))
		o := s.open(referred("FREE"))
		s.is(o, pending)
		o = s.do(s.attach(o, unknownHash), s.confirm(o))
		flowtest.Equal(s.T, "status, paid and hash", []string{string(o.Status), o.AmountPaid.String(), o.TransactionHash}, []string{"READY", "0.00", ""})
	})
}

func TestOnlyAFinalRevertFailsAnOrder(t *testing.T) {
	each(t, func(s shop) {
		hash := s.mine(sandbox.ChainTransaction{Reverted: true, Pending: true})
		o := s.do(s.attach(s.open(), hash))
		_, err := s.confirm(o)()
		flowtest.Equal(s.T, "retryable", flowtest.Refused(s.T, err, onramp.ErrPaymentPending).Retryable(), true)
		flowtest.Equal(s.T, "the order", s.get(o), o)

		s.ok(s.World.SetFinal(s.ctx(), hash, true))
		s.answers(onramp.ErrPaymentFailed, s.confirm(o))
		s.is(o, failed)
		s.history(o, "created updated failed")
	})
}

func TestFaultyChainDecidesNothing(t *testing.T) {
	each(t, func(s shop) {
		o := s.do(s.attach(s.open(), unknownHash))
		s.answers(onramp.ErrUnavailable, s.onChain(func(uint64, string) (cardorder.Receipt, error) { panic("bug") }).confirm(o))
		s.refuses(onramp.ErrUnavailable, "", s.onChain(func(chainID uint64, hash string) (cardorder.Receipt, error) {
			flowtest.Equal(s.T, "question", []any{chainID, hash}, []any{uint64(100), unknownHash})
			return cardorder.Receipt{Final: true, Reverted: true}, onramp.ErrPaymentFailed
		}).confirm(o))
		for _, amount := range []*big.Int{nil, big.NewInt(-1), new(big.Int).Lsh(big.NewInt(1), 256)} {
			s.answers(onramp.ErrPaymentMismatch, s.onChain(func(uint64, string) (cardorder.Receipt, error) {
				return cardorder.Receipt{Final: true, Transfers: []cardorder.Transfer{{Token: eure, From: wallet, To: recipient, Amount: amount}}}, nil
			}).confirm(o))
		}
		flowtest.Equal(s.T, "the order", s.get(o), o)
		s.books(unknownHash)
	})
}

func TestLargestPossiblePaymentSurvivesTheStore(t *testing.T) {
	each(t, func(s shop) {
		most := new(big.Int).Sub(new(big.Int).Lsh(big.NewInt(1), 256), big.NewInt(1))
		o := s.do(s.attach(s.open(), unknownHash))
		s.do(s.onChain(func(uint64, string) (cardorder.Receipt, error) {
			return cardorder.Receipt{Final: true, Transfers: []cardorder.Transfer{{Token: eure, From: wallet, To: recipient, Amount: most}}}, nil
		}).confirm(o))
		flowtest.Equal(s.T, "base units", s.get(o).AmountPaid.Shift(18).String(), most.String())
		flowtest.Equal(s.T, "the payment", s.payment(unknownHash).Amount.Shift(18).String(), most.String())
	})
}

func TestTurningUnknownSendersOffProtectsOpenOrdersToo(t *testing.T) {
	inMemory(t, func(s shop) {
		o, hash := s.with(anySender).open(noWallet), s.send(stranger, "30.23")
		s.answers(onramp.ErrPaymentMismatch, s.confirm(s.do(s.attach(o, hash))))
		s.books(hash, owed(cardorder.PaymentReasonSenderMismatch, "30.23"))
		s.do(s.apply(s.payment(hash), o))
		s.is(o, ready)
	})
}
