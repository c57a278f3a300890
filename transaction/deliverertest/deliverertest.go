// Package deliverertest checks a host's [transaction.Deliverer] against its contract,
// in one call. A deliverer that breaks the contract can pay twice for one purchase, or
// send the crypto for cash that was handed back.
//
//	func TestDeliverer(t *testing.T) {
//		deliverertest.Run(t, deliverertest.Config{Deliverer: custodian, Delivery: delivery, Received: balance})
//	}
//
// Run it against your custodian's test environment or a local chain, never a live one.
package deliverertest

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"testing"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/transaction"
)

// maxSettles bounds the wait for one final answer.
const maxSettles = 50

// Config describes the deliverer under test.
type Config struct {
	// Deliverer is required. It must be a [transaction.Finder] and a
	// [transaction.Canceller] too, unless the next two fields excuse it.
	Deliverer        transaction.Deliverer
	NoFind, NoCancel bool
	// Delivery is required, and is one that the deliverer carries out. The suite sets
	// its key and ids, and sends its amount up to twenty times.
	Delivery transaction.Delivery
	// Received is required. It returns all that the delivery's destination has really got,
	// by the chain or the custodian's own books. Nobody else may pay it meanwhile.
	Received func(ctx context.Context) (decimal.Decimal, error)
	// Settle is for a deliverer that answers Pending. It lets time pass, as by mining
	// blocks and running a worker, and is called up to 50 times for one answer.
	Settle func(ctx context.Context) error
	// Restart is optional. It returns the same deliverer as a new process has it, so
	// that the suite can tell a key that is only kept in memory.
	Restart func(ctx context.Context) (transaction.Deliverer, error)
}

// Run checks each rule of the contract in a subtest of its own.
func Run(t *testing.T, config Config) {
	t.Helper()
	if err := config.check(); err != nil {
		t.Fatal("deliverertest: ", err)
	}
	s := &suite{config}
	for _, r := range config.rules() {
		t.Run(r.name, func(t *testing.T) {
			if err := s.verify(t.Context(), r); err != nil {
				t.Error(err)
			}
		})
	}
}

func (c Config) check() error {
	_, finds := c.Deliverer.(transaction.Finder)
	switch _, cancels := c.Deliverer.(transaction.Canceller); {
	case c.Deliverer == nil, c.Received == nil, !c.Delivery.Amount.IsPositive(), c.Delivery.BaseUnits == nil:
		return errors.New("the Config needs a Deliverer, Received, and a Delivery with its Amount and BaseUnits")
	case finds == c.NoFind:
		return errors.New("NoFind must be set exactly if the deliverer is no Finder: does a wrapper hide FindDelivery?")
	case cancels == c.NoCancel:
		return errors.New("NoCancel must be set exactly if the deliverer is no Canceller: does a wrapper hide CancelDelivery?")
	}
	return nil
}

type (
	suite  struct{ Config }
	result = transaction.DeliveryResult
)

// verify runs a rule on a new key, and holds its claim to what really arrived.
func (s *suite) verify(ctx context.Context, r rule) error {
	before, err := s.Received(ctx)
	if err != nil {
		return fmt.Errorf("calling Received: %w", err)
	}
	transfers, err := r.check(s, ctx, s.newDelivery())
	if err == nil && s.Settle != nil { // so that a second transfer has its chance to arrive
		err = s.Settle(ctx)
	}
	if err != nil {
		return err
	}
	after, err := s.Received(ctx)
	if err != nil {
		return fmt.Errorf("calling Received: %w", err)
	}
	if got, want := after.Sub(before), s.Delivery.Amount.Mul(decimal.NewFromInt(transfers)); !got.Equal(want) {
		return fmt.Errorf("the destination received %s, want %s", got, want)
	}
	return nil
}

// newDelivery has a key and an id of the library's form and length.
func (s *suite) newDelivery() transaction.Delivery {
	d := s.Delivery
	d.Key, d.TransactionID, d.PayoutID = "pay_"+rand.Text(), "txn_"+rand.Text(), ""
	return d
}

func (s *suite) restart(ctx context.Context) (err error) {
	if s.Restart != nil {
		s.Deliverer, err = s.Restart(ctx)
	}
	return err
}

// await repeats a call until it gives an answer other than Pending, as the worker does.
func (s *suite) await(ctx context.Context, call func() (result, error)) (result, error) {
	for settles := 0; ; settles++ {
		answer, err := call()
		switch {
		case err == nil && answer.Outcome != transaction.Pending, errors.Is(err, onramp.ErrNotFound):
			return answer, err
		case s.Settle == nil, settles == maxSettles:
			return answer, errors.Join(errors.New("no final answer came: set Config.Settle if that takes time"), err)
		}
		if err := s.Settle(ctx); err != nil {
			return answer, fmt.Errorf("calling Settle: %w", err)
		}
	}
}

func (s *suite) deliver(ctx context.Context, d transaction.Delivery) (result, error) {
	return s.await(ctx, func() (result, error) { return s.Deliverer.Deliver(ctx, d) })
}

func (s *suite) find(ctx context.Context, key string) (result, error) {
	finder, _ := s.Deliverer.(transaction.Finder)
	return s.await(ctx, func() (result, error) { return finder.FindDelivery(ctx, key) })
}

func (s *suite) cancel(ctx context.Context, key string) (result, error) {
	canceller, _ := s.Deliverer.(transaction.Canceller)
	return s.await(ctx, func() (result, error) { return canceller.CancelDelivery(ctx, key) })
}
