package cardorder_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/sandbox"
)

func TestAllMoneyThatArrivesIsRecorded(t *testing.T) {
	v2 := func(from, amount string) []sandbox.Transfer {
		return []sandbox.Transfer{{Token: cardorder.EUReV2().Address, From: from, To: recipient, Amount: flowtest.Dec(amount)}}
	}
	both := func(from, amount string) []sandbox.Transfer { return append(v2(from, amount), euros(from, amount)...) }
	const short, unclaimed = cardorder.ReasonInsufficient, cardorder.ReasonUnclaimed
	each(t, func(s shop) {
		for name, c := range map[string]struct {
			transfers []sandbox.Transfer
			answer    onramp.ErrorCode
			want      []string
		}{
			"exact":                 {euros(wallet, "30.23"), "", []string{appliedInFull}},
			"the newer contract":    {v2(wallet, "30.23"), "", []string{appliedInFull}},
			"logged twice":          {both(wallet, "30.23"), "", []string{appliedInFull}},
			"too much":              {euros(wallet, "3023"), "", []string{"applied: 30.23 applied, 2992.77 owed, 0.00 returned"}},
			"sent twice":            {slices.Concat(both(wallet, "30.23"), both(wallet, "30.23")), "", []string{"applied: 30.23 applied, 30.23 owed, 0.00 returned"}},
			"through each contract": {slices.Concat(both(wallet, "30.23"), v2(wallet, "30.23")), "", []string{"applied: 30.23 applied, 30.23 owed, 0.00 returned"}},
			"too little":            {euros(wallet, "25"), onramp.ErrPaymentInsufficient, []string{owed(short, "25.00")}},
			"one base unit":         {euros(wallet, "0.000000000000000001"), onramp.ErrPaymentInsufficient, []string{owed(short, "0.000000000000000001")}},
			"in parts":              {slices.Concat(euros(wallet, "15.23"), euros(wallet, "15")), onramp.ErrPaymentInsufficient, []string{owed(short, "30.23")}},
			"nothing":               {euros(wallet, "0"), onramp.ErrPaymentInsufficient, nil},
			"from a stranger":       {euros(stranger, "30.23"), onramp.ErrPaymentMismatch, []string{owed(cardorder.ReasonSenderMismatch, "30.23")}},
			"in a bundle":           {slices.Concat(euros(stranger, "99"), euros(wallet, "30.23")), "", []string{appliedInFull, owed(unclaimed, "99.00")}},
			"beside dust":           {slices.Concat(euros(stranger, "0.009"), euros(wallet, "30.23")), "", []string{appliedInFull}},
		} {
			s.run(name, func(s shop) {
				o := s.do(s.attach(s.open(hasWallet), s.mine(sandbox.ChainTransaction{Transfers: c.transfers})))
				s.answers(c.answer, s.confirm(o))
				s.books(o.TransactionHash, c.want...)
				s.Wait(time.Hour)
				s.books(o.TransactionHash, c.want...)
			})
		}
	})
}

// An independent count: each transfer is made once, and logged by one contract or by both.
func TestAmountIsWhatWasSent(t *testing.T) {
	inMemory(t, func(s shop) {
		random := rand.New(rand.NewPCG(14, 1))
		for range 50 {
			var logs []sandbox.Transfer
			sent := map[string]int64{}
			for range 1 + random.IntN(6) {
				from, amount := []string{wallet, stranger}[random.IntN(2)], []int64{10, 31}[random.IntN(2)]
				sent[from] += amount
				for _, token := range []string{cardorder.EUReV2().Address, eure}[:1+random.IntN(2)] {
					logs = append(logs, sandbox.Transfer{Token: token, From: from, To: recipient, Amount: decimal.NewFromInt(amount)})
				}
			}
			random.Shuffle(len(logs), func(i, j int) { logs[i], logs[j] = logs[j], logs[i] })
			o := s.do(s.attach(s.open(hasWallet), s.mine(sandbox.ChainTransaction{Transfers: logs})))
			s.Wait(grace)
			got := map[string]int64{}
			for _, p := range s.payments(cardorder.PaymentListParams{TransactionHash: o.TransactionHash}) {
				got[p.Sender] += p.Amount.IntPart()
			}
			flowtest.Equal(s.T, "euros by sender", got, sent)
		}
	})
}

func TestTransactionWithManySenders(t *testing.T) {
	inMemory(t, func(s shop) {
		var crowd []sandbox.Transfer
		for i := range 300 {
			crowd = append(crowd, euros(fmt.Sprintf("0x%040x", 1000+i), "40")...)
		}
		o := s.do(s.attach(s.open(hasWallet), s.mine(sandbox.ChainTransaction{Transfers: append(crowd, euros(wallet, "30.23")...)})))
		s.do(s.confirm(o))
		s.Wait(0)
		flowtest.Equal(s.T, "payments", len(s.summaries(o.TransactionHash)), 301)
	})
}

func TestAStrangersOfferDoesNotTakeAPayment(t *testing.T) {
	inMemory(t, func(s shop) {
		squatter, hash := s.open(func(c *person) { c.Wallets = []string{stranger} }), s.send(wallet, "25")
		whose := func() []string { p := s.payment(hash); return []string{string(p.Reason), p.OrderID, p.CustomerID} }
		s.answers(onramp.ErrPaymentMismatch, s.confirm(s.do(s.attach(squatter, hash))))
		flowtest.Equal(s.T, "offered by a stranger", whose(), []string{"sender_mismatch", squatter.ID, ""})

		sender := s.do(s.attach(s.open(hasWallet), hash))
		s.answers(onramp.ErrPaymentInsufficient, s.confirm(sender))
		s.do(s.cancel(sender), s.attach(squatter, hash))
		s.Wait(grace)
		flowtest.Equal(s.T, "offered by its sender", whose(), []string{"insufficient", sender.ID, sender.CustomerID})
		s.paymentHistory(s.payment(hash), "unapplied updated")
	})
}

func TestTokenThatWasAcceptedLater(t *testing.T) {
	inMemory(t, func(s shop) {
		before := s.with(func(w *wiring) { w.CardOrders.Terms.Tokens = w.CardOrders.Terms.Tokens[:1] })
		newer := sandbox.Transfer{Token: cardorder.EUReV2().Address, From: wallet, To: recipient, Amount: flowtest.Dec("40")}
		o := s.do(s.attach(before.open(hasWallet), s.mine(sandbox.ChainTransaction{Transfers: append(euros(wallet, "5"), newer)})))
		s.answers(onramp.ErrPaymentInsufficient, before.confirm(o))
		s.books(o.TransactionHash, owed(cardorder.ReasonInsufficient, "5.00"))

		s.answers(onramp.ErrPaymentInsufficient, s.confirm(o)) // the order's terms are frozen
		s.books(o.TransactionHash, owed(cardorder.ReasonUnclaimed, "45.00"))
		s.do(s.apply(s.payment(o.TransactionHash), o))
		s.is(o, ready)
	})
}

func TestFindingPayments(t *testing.T) {
	each(t, func(s shop) {
		o, over := s.overpaid()
		unused := s.unused()
		type filter = cardorder.PaymentListParams
		for name, c := range map[string]struct {
			filter filter
			want   []cardPayment
		}{
			"all":         {filter{Paging: onramp.Paging{Limit: 1}}, []cardPayment{unused, over}},
			"by customer": {filter{CustomerID: o.CustomerID}, []cardPayment{over}},
			"by order":    {filter{OrderID: unused.OrderID}, []cardPayment{unused}},
			"by status":   {filter{Status: cardorder.PaymentApplied}, []cardPayment{over}},
			"by hash":     {filter{TransactionHash: strings.ToUpper(over.TransactionHash)}, []cardPayment{over}},
			"by two":      {filter{TransactionHash: over.TransactionHash, OrderID: unused.OrderID}, nil},
		} {
			flowtest.Equal(s.T, name, s.payments(c.filter), c.want)
		}
		for param, bad := range map[string]filter{"status": {Status: "READY"}, "transactionHash": {TransactionHash: "0x1"}, "order": {OrderID: "\x00"}} {
			flowtest.Equal(s.T, "fault", flowtest.Fault(s.CardOrders.ListPayments(s.ctx(), bad)), "invalid_argument "+param)
		}
		flowtest.Equal(s.T, "by id", flowtest.Must(s.CardOrders.GetPayment(s.ctx(), over.ID))(s.T), over)
		flowtest.Equal(s.T, "owed", s.waiting(onramp.QueueCardMoneyOwed), []string{over.ID, unused.ID})

		var found []string
		for _, match := range flowtest.Must(s.Core.Search(s.ctx(), " "+strings.ToUpper(over.TransactionHash)+"\u200b"))(s.T) {
			found = append(found, match.ID)
		}
		flowtest.Equal(s.T, "search", slices.Sorted(slices.Values(found)), []string{o.ID, over.ID})
	})
}
