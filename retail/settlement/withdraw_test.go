package settlement_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/onramp/onramp"
	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/retail/settlement"
)

func (o office) withdraw(id string) settlement.Settlement {
	o.T.Helper()
	return ft.Must(o.Withdraw(o.T.Context(), id, onramp.Audit{Actor: "ops", Note: "wrong file", Override: true}))(o.T)
}

// purchase reports 200.00 that buys crypto.
func (o office) purchase(reference string) retail.Deposit {
	o.T.Helper()
	params := o.Payment(greenDot, o.CashIn(o.Customer(), greenDot).Instructions.Code, "200.00")
	params.Reference = reference
	deposit := o.Deposit(params)
	o.Wait(0)
	return deposit
}

func (o office) open() []string {
	return describe(o.all(settlement.BreakListParams{Status: settlement.BreakOpen}))
}

func TestWithdrawingAFileUndoesAllThatItDid(t *testing.T) {
	onEachStore(t, func(t *testing.T, o office) {
		for _, reference := range []string{"late", "taken", "hidden", "corrected"} {
			o.cash(reference, "5")
		}
		o.load(fileOf(1, "taken,5", "hidden,5", "corrected,6"))
		o.cash("second", "5")
		o.cash("lost", "5")
		wrong := o.load(fileOf(5, "late,5", "corrected,5", "second,5", "lost,5", "unknown,1"))
		right := o.load(fileOf(2, "second,5"))
		ft.Equal(t, "before", o.open(), []string{"corrected duplicate", "second duplicate", "unknown not_in_books"})

		ft.Equal(t, "status", o.withdraw(wrong.ID).Status, settlement.StatusWithdrawn)
		o.expect("afterwards",
			"corrected amount_differs", "corrected duplicate withdrawn", "late not_in_file", "lost not_in_file", "second duplicate withdrawn", "unknown not_in_books withdrawn")
		again := ft.Must(o.Get(t.Context(), right.ID))(t)
		ft.Equal(t, "the right file's counts", fmt.Sprint(again.Matched, again.Breaks), "1 map[not_in_file:1]")
		ft.Equal(t, "events", o.Happenings(wrong.ID), "imported withdrawn")
		_, err := o.Withdraw(t.Context(), wrong.ID, ft.Operator())
		ft.RefusedTransition(t, err, onramp.ResourceSettlement, wrong.ID, "withdrawn", "withdraw")
		ft.Equal(t, "paying it", ft.Fault(o.RecordPayment(t.Context(), wrong.ID, payment("1"))), "invalid_transition")
	})
}

func TestReversedCashIsVoidedUntilTheLastSuchFileIsWithdrawn(t *testing.T) {
	o := withSettlements(ft.New(t, ft.Memory(t)))
	early := o.load(fileOf(0, "a,-600"))
	id := o.cash("a", "600").ID
	reversed := func() bool { return ft.Must(o.Till.Get(t.Context(), id))(t).Reversed }
	o.Wait(time.Minute)
	ft.Equal(t, "once the late cash is found", reversed(), true)
	second := o.load(fileOf(1, "a,600", "a,-600"))
	o.withdraw(early.ID)
	ft.Equal(t, "while one file stands", []any{reversed(), o.open()}, []any{true, []string{"a reversal"}})
	o.withdraw(second.ID)
	ft.Equal(t, "after both", reversed(), false)
}

func TestAWithdrawalThatDiesAtAnyCommitIsFinishedByTheWorker(t *testing.T) {
	t.Parallel()
	lines := []string{"listed,5"}
	for i := range 300 {
		lines = append(lines, fmt.Sprintf("r%03d,5", i))
	}
	for n := 2; n < 6; n++ {
		o := withSettlements(ft.New(t, ft.Memory(t)))
		o.cash("listed", "5")
		o.cash("left-out", "5")
		id := o.load(fileOf(1, lines...)).ID
		withSettlements(o.Instance((&crashing{Store: o.Store, n: n}).wire)).withdraw(id)
		o.Wait(time.Minute)
		ft.Equal(t, "open breaks", o.open(), nil)
		ft.Equal(t, "the same file again", o.load(fileOf(1, lines...)).Matched, 1)
	}
}

func TestAWithdrawalRacesTheRightFile(t *testing.T) {
	t.Parallel()
	ft.Interleave(t, ft.Memory, func(env *ft.Env) ft.Race {
		o := withSettlements(env)
		o.cash("a", "5")
		o.cash("lost", "5")
		wrong := o.load(fileOf(1, "a,5", "lost,5"))
		return ft.Race{
			A:     func(e *ft.Env) { withSettlements(e).withdraw(wrong.ID) },
			B:     func(e *ft.Env) { withSettlements(e).load(fileOf(1, "a,5")) },
			Check: func(t *testing.T) { ft.Equal(t, "open breaks", o.open(), []string{"lost not_in_file"}) },
		}
	})
}

func TestWithdrawnFilesLeaveTheBreaksOfTheOthersAlone(t *testing.T) {
	t.Parallel()
	for seed := range uint64(150) {
		random := rand.New(rand.NewPCG(seed, 1))
		line := func() string { return fmt.Sprintf("r%d,%d", random.IntN(4), []int{5, 5, 5, 7, -5}[random.IntN(5)]) }
		with, without := withSettlements(ft.New(t, ft.Memory(t))), withSettlements(ft.New(t, ft.Memory(t)))
		for range 4 {
			reference, amount := fmt.Sprint("r", random.IntN(3)), fmt.Sprint(5+2*random.IntN(2))
			with.cash(reference, amount)
			without.cash(reference, amount)
		}
		var wrong []string
		for i := range 5 {
			dayOfMonth, lines := 1+random.IntN(2), []string{fmt.Sprintf("own%d,1", i), line(), line()}
			if id := with.load(fileOf(dayOfMonth, lines...)).ID; random.IntN(2) == 0 {
				wrong = append(wrong, id)
			} else {
				without.load(fileOf(dayOfMonth, lines...))
			}
		}
		random.Shuffle(len(wrong), func(i, j int) { wrong[i], wrong[j] = wrong[j], wrong[i] })
		for _, id := range wrong {
			with.withdraw(id)
		}
		if got, want := with.open(), without.open(); !slices.Equal(got, want) {
			t.Fatalf("seed %d: got %q, want %q", seed, got, want)
		}
	}
}
