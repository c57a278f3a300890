package cardorder_test

import (
	"context"
	"sync/atomic"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/store"
)

func scanning(w *wiring) { w.CardOrders.NoScan = false }

// scanner answers in place of the sandbox's chain.
type scanner struct {
	cardorder.Chain
	scan func(cardorder.ScanRequest) (cardorder.ScanResult, error)
}

func (s scanner) Scan(_ context.Context, request cardorder.ScanRequest) (cardorder.ScanResult, error) {
	return s.scan(request)
}

func TestScanFindsWhatNobodyClaimed(t *testing.T) {
	each(t, func(s shop) {
		o, elsewhere := s.open(), euros(wallet, "30.23")
		elsewhere[0].To = stranger
		unclaimed, late := s.send(wallet, "30.23"), s.mine(sandbox.ChainTransaction{Transfers: euros(wallet, "0.01"), Pending: true})
		s.send(wallet, "0.009999")
		s.send(recipient, "5")
		s.mine(sandbox.ChainTransaction{Transfers: elsewhere})
		s.mine(sandbox.ChainTransaction{Transfers: euros(wallet, "30.23"), Reverted: true})

		s.Wait(grace - time.Minute)
		s.books(unclaimed) // its customer may be about to confirm it
		s.Wait(time.Minute)
		s.books(unclaimed, owed(cardorder.PaymentReasonUnclaimed, "30.23"))
		flowtest.Equal(s.T, "payments", len(s.payments(cardorder.PaymentListParams{})), 1)

		s.ok(s.World.SetFinal(s.ctx(), late, true))
		s.Wait(time.Minute)
		s.books(late, owed(cardorder.PaymentReasonUnclaimed, "0.01"))

		s.do(s.attach(o, unclaimed), s.confirm(o))
		s.paymentHistory(s.payment(unclaimed), "unapplied applied")
	}, scanning)
}

func TestScanWakesAWatchThatGaveUp(t *testing.T) {
	inMemory(t, func(s shop) {
		o := s.watched(payment())
		s.Wait(day)
		s.finalize(o)
		s.Wait(time.Minute)
		s.history(o, "created updated watchEnded ready")
		s.paymentHistory(s.payment(o.TransactionHash), "applied")
	}, scanning)
}

// A node that has pruned its index of transactions still serves their logs.
func TestScanRecordsWhatTheWatchCannotFind(t *testing.T) {
	inMemory(t, func(s shop) {
		o := s.do(s.attach(s.open(), s.mine(payment())))
		s.Wait(grace)
		s.books(o.TransactionHash, owed(cardorder.PaymentReasonUnclaimed, "30.23"))
		s.do(s.apply(s.payment(o.TransactionHash), o))
	}, scanning, func(w *wiring) {
		whole := w.CardOrders.Chain.(cardorder.Scanner)
		w.CardOrders.Chain = scanner{
			chainFunc(func(uint64, string) (cardorder.Receipt, error) { return cardorder.Receipt{}, onramp.ErrNotFound }),
			func(r cardorder.ScanRequest) (cardorder.ScanResult, error) {
				if !r.Minimum.Equal(flowtest.Dec("0.01")) {
					t.Errorf("the scanner is told a minimum of %s", r.Minimum)
				}
				return whole.Scan(context.Background(), r)
			},
		}
	})
}

func TestScanThatABadRecordStopsIsInTheBacklog(t *testing.T) {
	inMemory(t, func(s shop) {
		bad, sound := s.send(wallet, "1"), s.send(wallet, "2")
		s.ok(s.Store.Commit(s.ctx(), []store.Write{{Record: store.Record{Key: store.Key{Kind: kernel.KindHash, ID: bad}, Version: 1, Data: []byte("{")}}}))
		s.Wait(grace)
		s.Wait(time.Hour)
		flowtest.Equal(s.T, "stalled", len(s.waiting(onramp.QueueStalledScans)), 1)
		s.books(sound, owed(cardorder.PaymentReasonUnclaimed, "2.00"))
	}, scanning)
}

func TestScanAsksOnlyForBlocksThatAreOldEnough(t *testing.T) {
	inMemory(t, func(s shop) {
		var until time.Time
		s.with(scanning, func(w *wiring) {
			w.CardOrders.Chain = scanner{w.CardOrders.Chain, func(r cardorder.ScanRequest) (cardorder.ScanResult, error) {
				until = r.Until
				return cardorder.ScanResult{Next: 1}, nil
			}}
		}).Wait(0)
		flowtest.Equal(s.T, "the youngest block's age", s.Clock.Now().Sub(until), grace)
	})
}

func TestScanCatchesUpAfterAnOutage(t *testing.T) {
	inMemory(t, func(s shop) {
		for range 120 { // more than one scan reads
			s.send(wallet, "1")
		}
		s.down(sandbox.ProviderChain, true)
		s.Wait(0)
		s.Wait(time.Hour)
		flowtest.Equal(s.T, "stalled", len(s.waiting(onramp.QueueStalledScans)), 1)
		s.down(sandbox.ProviderChain, false)
		s.Wait(time.Minute)
		flowtest.Equal(s.T, "payments", len(s.payments(cardorder.PaymentListParams{})), 120)
		flowtest.Equal(s.T, "stalled", len(s.waiting(onramp.QueueStalledScans)), 0)
	}, scanning)
}

func TestScanKeepsItsPosition(t *testing.T) {
	inMemory(t, func(s shop) {
		asksFrom := func(scanFrom uint64, answer cardorder.ScanResult, want uint64) {
			s.T.Helper()
			var asked []uint64
			s.with(scanning, func(w *wiring) { // each is a restart
				w.CardOrders.ScanFrom = scanFrom
				w.CardOrders.Chain = scanner{w.CardOrders.Chain, func(r cardorder.ScanRequest) (cardorder.ScanResult, error) {
					asked = append(asked, r.From)
					return answer, nil
				}}
			}).Wait(10 * time.Minute)
			flowtest.Equal(s.T, "the blocks asked from", asked, []uint64{want})
		}
		type result = cardorder.ScanResult
		asksFrom(0, result{Next: 500}, 0)
		asksFrom(0, result{Next: 499}, 500) // these three make no sense, and move nothing
		asksFrom(0, result{Next: 600, Transactions: []cardorder.ScannedTransaction{{Hash: "0x1", Block: 550}}}, 500)
		asksFrom(0, result{Next: 600, Transactions: []cardorder.ScannedTransaction{{Hash: unknownHash, Block: 600}}}, 500)
		asksFrom(900, result{Next: 600}, 500) // a setting never skips blocks
		asksFrom(100, result{Next: 700}, 100) // but a lower one goes back, once
		asksFrom(100, result{Next: 800}, 700)

		s.Wait(day) // with scanning off
		flowtest.Equal(s.T, "overdue", flowtest.Must(s.Core.Overdue(s.ctx()))(s.T), nil)
	})
}

func TestFirstScanSaysHowLongItWasDelayed(t *testing.T) {
	inMemory(t, func(s shop) {
		var delays []time.Duration
		s = s.with(scanning, func(w *wiring) {
			w.CardOrders.Chain = scanner{w.CardOrders.Chain, func(r cardorder.ScanRequest) (cardorder.ScanResult, error) {
				delays = append(delays, r.Delay)
				return cardorder.ScanResult{}, context.DeadlineExceeded
			}}
		})
		for range 3 {
			s.Wait(time.Hour)
		}
		flowtest.Equal(s.T, "delays", delays, []time.Duration{0, time.Hour, 2 * time.Hour})
	})
}

// dying is a store whose process dies, and so commits nothing more.
type dying struct {
	store.Store
	dead *atomic.Bool
}

func (d dying) Commit(ctx context.Context, writes []store.Write) error {
	if d.dead.Load() {
		return context.Canceled
	}
	return d.Store.Commit(ctx, writes)
}

func TestFirstScanMakesUpForATryThatDiedWithItsProcess(t *testing.T) {
	inMemory(t, func(s shop) {
		var delays []time.Duration
		var dead atomic.Bool
		s = s.with(scanning, func(w *wiring) {
			w.Core.Store = dying{w.Core.Store, &dead}
			w.CardOrders.Chain = scanner{w.CardOrders.Chain, func(r cardorder.ScanRequest) (cardorder.ScanResult, error) {
				delays = append(delays, r.Delay)
				dead.Store(len(delays) == 1)
				return cardorder.ScanResult{Next: 500}, nil
			}}
		})
		_ = s.Core.RunDue(s.ctx())
		dead.Store(false)
		s.Wait(time.Hour)
		flowtest.Equal(s.T, "delays", delays, []time.Duration{0, time.Hour})
	})
}

func TestScanningIsOnByDefault(t *testing.T) {
	t.Parallel()
	s := shop{Env: flowtest.New(t, flowtest.Memory(t))}
	hash := s.send(wallet, "30.23")
	s.Wait(grace)
	s.books(hash, owed(cardorder.PaymentReasonUnclaimed, "30.23"))
}

// forgetful has the node answer "no logs" while wrong is set, and counts its readings of block 1.
func forgetful(wrong *bool, readings *int) func(*wiring) {
	return func(w *wiring) {
		whole := w.CardOrders.Chain.(cardorder.Scanner)
		w.CardOrders.Chain = scanner{w.CardOrders.Chain, func(r cardorder.ScanRequest) (cardorder.ScanResult, error) {
			result, err := whole.Scan(context.Background(), r)
			if r.From == 1 {
				*readings++
			}
			if *wrong {
				result.Transactions = nil
			}
			return result, err
		}}
	}
}

func TestEachRangeIsReadASecondTimeHoursLater(t *testing.T) {
	wrong, readings := true, 0
	inMemory(t, func(s shop) {
		for range 150 { // more than one scan reads
			s.send(wallet, "1")
		}
		s.Wait(day) // the blocks are old, but the hours count from the first reading
		wrong = false
		s.Wait(3*time.Hour - time.Minute)
		flowtest.Equal(s.T, "payments", len(s.payments(cardorder.PaymentListParams{})), 0)
		s.Wait(time.Minute)
		flowtest.Equal(s.T, "payments", len(s.payments(cardorder.PaymentListParams{})), 150)
		s.Wait(day)
		flowtest.Equal(s.T, "readings", readings, 2)
	}, scanning, forgetful(&wrong, &readings))
}

func TestAFormerRecipientIsScannedWhileItsOrdersLast(t *testing.T) {
	inMemory(t, func(s shop) {
		s.Wait(0)
		s = s.with(scanning, func(w *wiring) { w.CardOrders.Terms.Recipient = stranger })
		inTime := s.send(wallet, "1")
		s.Wait(30 * day)
		s.books(inTime, owed(cardorder.PaymentReasonUnclaimed, "1.00"))
		s.Wait(day)
		late := s.send(wallet, "1")
		s.Wait(time.Hour)
		s.books(late)
	}, scanning)
}

func TestMoneyFromBeforeTheFirstScanNeedsTheOverride(t *testing.T) {
	inMemory(t, func(s shop) {
		old := s.send(wallet, "5")
		s.Clock.Advance(2 * day)
		s = s.with(scanning, func(w *wiring) { w.CardOrders.ScanFrom = 1 })
		recent := s.send(wallet, "6")
		s.Wait(grace)
		s.returnsOnlyOverridden(s.payment(old))
		s.do(s.giveBack(s.payment(recent), false))
	})
}
