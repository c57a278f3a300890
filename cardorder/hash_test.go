package cardorder_test

import (
	"strings"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/sandbox"
)

func (s shop) find(hash string) call {
	return func() (order, error) { return s.CardOrders.FindByHash(s.ctx(), hash) }
}

func (s shop) used(o order, hash string) {
	s.T.Helper()
	s.refuses(onramp.ErrTransactionHashUsed, "transactionHash", s.attach(o, hash))
}

func TestHashIsSpentForGood(t *testing.T) {
	each(t, func(s shop) {
		first := s.open()
		hash := s.pay(first)
		shouted := " " + strings.ToUpper(hash) + " "
		flowtest.Equal(s.T, "hash", s.do(s.attach(first, shouted), s.attach(first, hash)).TransactionHash, hash)
		s.history(first, "created updated")

		own, other := s.do(s.create(params{CustomerID: first.CustomerID})), s.open(otherWallet)
		for _, step := range []call{s.attach(first, hash), s.confirm(first), s.refund(first)} {
			s.do(step)
			s.used(own, hash)
			s.used(other, shouted)
			flowtest.Equal(s.T, "found", s.do(s.find(shouted)), s.get(first))
		}
		s.used(s.open(), hash)
	})
}

func TestUnspentHashIsFreed(t *testing.T) {
	each(t, func(s shop) {
		s.offer("FREE", share("1"))
		for name, free := range map[string]func(shop, order){
			"replaced":  func(s shop, o order) { s.do(s.attach(o, unknownHash)) },
			"cancelled": func(s shop, o order) { s.do(s.cancel(o)) },
			"not needed": func(s shop, o order) {
				flowtest.Equal(s.T, "hash", s.do(s.coupon(o, "FREE"), s.confirm(o)).TransactionHash, "")
				s.refuses(onramp.ErrNotFound, "transactionHash", s.find(o.TransactionHash))
			},
		} {
			s.run(name, func(s shop) {
				first, second := s.open(), s.open()
				hash := s.pay(first)
				free(s, s.do(s.attach(first, hash)))
				s.do(s.attach(second, hash), s.confirm(second))
				flowtest.Equal(s.T, "found", s.do(s.find(hash)).ID, second.ID)
			})
		}
	})
}

func TestSenderTakesTheHashFromASquatter(t *testing.T) {
	each(t, func(s shop) {
		squatter, sender := s.open(otherWallet), s.open()
		hash := s.mine(sandbox.ChainTransaction{Transfers: euros(wallet, "30.23"), Pending: true})
		s.do(s.attach(squatter, hash))
		s.answers(onramp.ErrPaymentPending, s.confirm(squatter))

		s.used(s.open(func(c *person) { c.Wallets = []string{stranger} }), hash)
		s.down(sandbox.ProviderChain, true)
		s.refuses(onramp.ErrUnavailable, "", s.attach(sender, hash))
		s.down(sandbox.ProviderChain, false)

		s.do(s.attach(sender, hash))
		s.used(squatter, hash)
		s.ok(s.World.SetFinal(s.ctx(), hash, true))
		s.Wait(time.Hour)
		s.refuses(onramp.ErrPaymentMissing, "transactionHash", s.confirm(squatter))
		s.history(squatter, "created updated updated")
		flowtest.Equal(s.T, "the sender's order", s.do(s.confirm(sender)).Status, ready)
	})
}

func TestOnlyAPaymentShowsWhoTheSenderIs(t *testing.T) {
	each(t, func(s shop) {
		elsewhere, counterfeit := euros(wallet, "30.23"), euros(wallet, "30.23")
		elsewhere[0].To, counterfeit[0].Token = stranger, stranger
		claimant := s.open()
		for _, transfers := range [][]sandbox.Transfer{euros(wallet, "0"), elsewhere, counterfeit} {
			hash := s.mine(sandbox.ChainTransaction{Transfers: append(transfers, euros(stranger, "30.23")...)})
			s.do(s.attach(s.open(otherWallet), hash))
			s.used(claimant, hash)
		}
		s.do(s.attach(s.open(), unknownHash))
		s.used(claimant, unknownHash)
	})
}
