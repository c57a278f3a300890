package deliverertest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/big"
	"sync"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/transaction"
)

// rule is one part of the contract. Its check returns how many transfers it should have made.
type rule struct {
	name  string
	check func(*suite, context.Context, transaction.Delivery) (transfers int64, err error)
}

func (c Config) rules() []rule {
	rules := []rule{
		{"each key is sent, and states what it sent", (*suite).separateKeys},
		{"a repeated call sends nothing more", (*suite).repeated},
		{"concurrent calls send once", (*suite).concurrent},
		{"a known key is answered before the delivery is validated", (*suite).knownKeyFirst},
		{"a call that is cut short is no failure", (*suite).cutShort},
	}
	if !c.NoFind {
		rules = append(rules, rule{"a look-up tells what Deliver would, and changes nothing", (*suite).lookUp})
	}
	if !c.NoCancel {
		rules = append(rules,
			rule{"a cancel of an unknown key is kept, with its failure code", (*suite).cancelFirst},
			rule{"a cancel that is too late says so", (*suite).cancelLate},
			rule{"a cancel and a delivery that race agree", (*suite).cancelRace})
	}
	return rules
}

// delivered checks an answer for a key that was sent as Config.Delivery says.
func (s *suite) delivered(call string, answer result, err error) error {
	sent, to := answer.Sent, s.Delivery.Destination
	switch {
	case err != nil:
		return fmt.Errorf("%s: %w", call, err)
	case answer.Outcome != transaction.Delivered:
		return fmt.Errorf("%s answered %q, want %q", call, answer.Outcome, transaction.Delivered)
	case !sent.Amount.Equal(s.Delivery.Amount) || cmp.Or(sent.Asset, to.Asset) != to.Asset || cmp.Or(sent.Network, to.Network) != to.Network:
		return fmt.Errorf("%s has Sent %+v, want the first instruction's %s %s", call, sent, s.Delivery.Amount, to.Asset)
	}
	return nil
}

func cancelled(call string, answer result, err error) error {
	if err == nil && (answer.Outcome != transaction.Failed || answer.Failure.Code != transaction.FailureCancelled) {
		err = fmt.Errorf("answered %q with the code %q, want %q with %q", answer.Outcome, answer.Failure.Code, transaction.Failed, transaction.FailureCancelled)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", call, err)
	}
	return nil
}

func (s *suite) send(ctx context.Context, d transaction.Delivery) error {
	answer, err := s.deliver(ctx, d)
	return s.delivered("Deliver", answer, err)
}

// separateKeys sends the same instruction under two keys, the second as a payout.
func (s *suite) separateKeys(ctx context.Context, d transaction.Delivery) (int64, error) {
	payout := s.newDelivery()
	payout.Key = "out_" + payout.Key[len("pay_"):]
	payout.TransactionID, payout.CustomerID, payout.PayoutID = "", "", payout.Key
	return 2, cmp.Or(s.send(ctx, d), s.send(ctx, payout))
}

// repeated comes again as it would after a restore: from a new process, with a new id.
func (s *suite) repeated(ctx context.Context, d transaction.Delivery) (int64, error) {
	first, err := s.deliver(ctx, d)
	if err := cmp.Or(s.delivered("Deliver", first, err), s.restart(ctx)); err != nil {
		return 0, err
	}
	d.TransactionID = s.newDelivery().TransactionID
	again, err := s.deliver(ctx, d)
	if err == nil && again.TxHash != first.TxHash {
		err = fmt.Errorf("the hash was %q, and is now %q", first.TxHash, again.TxHash)
	}
	return 1, s.delivered("the repeated Deliver", again, err)
}

func (s *suite) concurrent(ctx context.Context, d transaction.Delivery) (int64, error) {
	const rounds, callers = 4, 8
	for range rounds {
		var answers [callers]result
		together(callers, func(i int) {
			if answer, err := s.Deliverer.Deliver(ctx, d); err == nil { // the losers may not know
				answers[i] = answer
			}
		})
		for _, answer := range answers {
			if answer.Outcome == transaction.Failed {
				return 0, errors.New("one of several concurrent calls answered Failed, which refunds the customer")
			}
		}
		if err := s.send(ctx, d); err != nil {
			return 0, err
		}
		d = s.newDelivery()
	}
	return rounds, nil
}

// together starts the calls at the same moment.
func together(calls int, call func(i int)) {
	var running sync.WaitGroup
	start := make(chan struct{})
	for i := range calls {
		running.Go(func() {
			<-start
			call(i)
		})
	}
	close(start)
	running.Wait()
}

// knownKeyFirst repeats a key with another price, and then with what no deliverer accepts.
func (s *suite) knownKeyFirst(ctx context.Context, d transaction.Delivery) (int64, error) {
	if err := s.send(ctx, d); err != nil {
		return 0, err
	}
	for _, times := range []int64{2, 0} {
		other := d
		other.Amount, other.BaseUnits = d.Amount.Mul(decimal.NewFromInt(times)), new(big.Int).Mul(d.BaseUnits, big.NewInt(times))
		answer, err := s.deliver(ctx, other)
		if err := s.delivered("Deliver for a known key, with the amount "+other.Amount.String(), answer, err); err != nil {
			return 0, err
		}
	}
	d.Destination.Wallet = onramp.Wallet{BlockchainAddress: "no address"}
	answer, err := s.deliver(ctx, d)
	if err == nil && answer.Outcome == transaction.NeedsReview { // a person may have to see that another address was paid
		return 1, nil
	}
	return 1, s.delivered("Deliver for a known key, with a bad address", answer, err)
}

func (s *suite) cutShort(ctx context.Context, d transaction.Delivery) (int64, error) {
	ended, end := context.WithCancel(ctx)
	end()
	if answer, err := s.Deliverer.Deliver(ended, d); err == nil && answer.Outcome == transaction.Failed {
		return 0, errors.New("a call whose context had ended answered Failed, want an error")
	}
	return 1, s.send(ctx, d)
}

func (s *suite) lookUp(ctx context.Context, d transaction.Delivery) (int64, error) {
	if answer, err := s.find(ctx, d.Key); !errors.Is(err, onramp.ErrNotFound) {
		return 0, errors.Join(fmt.Errorf("FindDelivery answered %q for an unknown key, want onramp.ErrNotFound", answer.Outcome), err)
	}
	if err := cmp.Or(s.send(ctx, d), s.restart(ctx)); err != nil {
		return 0, err
	}
	answer, err := s.find(ctx, d.Key)
	return 1, s.delivered("FindDelivery", answer, err)
}

func (s *suite) cancelFirst(ctx context.Context, d transaction.Delivery) (int64, error) {
	answer, err := s.cancel(ctx, d.Key)
	if err := cmp.Or(cancelled("CancelDelivery", answer, err), s.restart(ctx)); err != nil {
		return 0, err
	}
	answer, err = s.deliver(ctx, d)
	if err := cancelled("Deliver after a cancel", answer, err); err != nil {
		return 0, err
	}
	answer, err = s.cancel(ctx, d.Key)
	if err := cancelled("the repeated CancelDelivery", answer, err); err != nil || s.NoFind {
		return 0, err
	}
	answer, err = s.find(ctx, d.Key)
	return 0, cancelled("FindDelivery after a cancel", answer, err)
}

func (s *suite) cancelLate(ctx context.Context, d transaction.Delivery) (int64, error) {
	if err := s.send(ctx, d); err != nil {
		return 0, err
	}
	answer, err := s.cancel(ctx, d.Key)
	return 1, cmp.Or(s.delivered("CancelDelivery after a delivery", answer, err), s.send(ctx, d))
}

func (s *suite) cancelRace(ctx context.Context, d transaction.Delivery) (transfers int64, err error) {
	canceller, _ := s.Deliverer.(transaction.Canceller)
	for range 4 {
		var racing [2]result
		together(2, func(i int) {
			call := func() (result, error) { return canceller.CancelDelivery(ctx, d.Key) }
			if i == 1 {
				call = func() (result, error) { return s.Deliverer.Deliver(ctx, d) }
			}
			if answer, err := call(); err == nil {
				racing[i] = answer
			}
		})
		cancel, cancelErr := s.cancel(ctx, d.Key)
		delivery, err := s.deliver(ctx, d)
		if err := cmp.Or(cancelErr, err); err != nil {
			return 0, err
		}
		for _, answer := range []result{racing[0], racing[1], cancel} {
			if final := answer.Outcome == transaction.Delivered || answer.Outcome == transaction.Failed; final && answer.Outcome != delivery.Outcome {
				return 0, fmt.Errorf("one key was answered both %q and %q", answer.Outcome, delivery.Outcome)
			}
		}
		if delivery.Outcome == transaction.Delivered {
			transfers++
		}
		d = s.newDelivery()
	}
	return transfers, nil
}
