package write_test

import (
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/internal/write"
)

// bank raises a counter, which takes two people.
type bank struct{ *flowtest.Env }

// pay returns the error's code, or "paid" with the two people that the event names.
func (b bank) pay(audit onramp.Audit, address string) string {
	core := flowtest.Must(write.Core(b.Core))(b.T)
	outcome, err := write.UpdateOrRefuse(b.T.Context(), core, "pay", func(u *write.Unit) (string, error) {
		c, err := write.Find[counter](u, "paid")
		if err != nil {
			return "", err
		} else if c == nil {
			c = &counter{ID: "paid"}
		}
		c.Value++
		u.Put(c) // before the check, which must undo it
		proposal := write.Proposal{Action: "pay", Amount: onramp.USD.Amount(flowtest.Dec("20000")), Asset: "usd", Terms: map[string]string{"address": address}}
		if _, err := write.SecondPerson(u, audit, proposal); err != nil {
			return "", err
		}
		return "paid:" + u.Events()[0].RequestedBy + "+" + u.Events()[0].Actor, nil
	})
	if refusal, ok := errors.AsType[*onramp.Error](err); ok {
		return string(refusal.Code)
	}
	return outcome
}

func (b bank) paid() int {
	core := flowtest.Must(write.Core(b.Core))(b.T)
	return flowtest.Must(add(b.T.Context(), core, "paid"))(b.T) - 1
}

func (b bank) waiting() []onramp.QueueItem {
	return flowtest.Must(b.Core.Waiting(b.T.Context(), onramp.QueueApprovals, 10))(b.T)
}

func TestAnActionThatTakesTwoPeople(t *testing.T) {
	const asks = "approval_required "
	for _, tt := range []struct {
		name, steps, want string
		waiting           int
	}{
		{"two people", "ann bob", asks + "paid:ann+bob", 0},
		{"one person twice", "ann ann ANN", asks + asks + asks, 1},
		{"the override", "ann! ann!", asks + asks, 1},
		{"another address", "ann bob@elsewhere", asks + asks, 2},
		{"an approval is used once", "ann bob eve", asks + "paid:ann+bob " + asks, 1},
		{"within a day", "ann +23h59m bob", asks + "paid:ann+bob", 0},
		{"lapsed", "ann +24h", asks, 0},
		{"asked again after it lapsed", "ann +24h bob ann", asks + asks + "paid:bob+ann", 0},
		{"asked by a clock far ahead", "+48h ann -48h bob", asks + asks, 1},
		{"asked by a clock a little ahead", "+5m ann -5m bob", asks + "paid:ann+bob", 0},
		{"asked by a clock almost a day ahead", "+23h ann -23h bob", asks + asks, 1},
		{"declined", "ann decline bob", asks + asks, 1},
	} {
		t.Run(tt.name, func(t *testing.T) {
			b := bank{flowtest.New(t, flowtest.Memory(t))}
			var got []string
			for step := range strings.FieldsSeq(tt.steps) {
				if wait, err := time.ParseDuration(step); err == nil {
					b.Clock.Advance(wait)
					b.Wait(0)
				} else if step == "decline" {
					id, audit := b.waiting()[0].ID, onramp.Audit{Actor: "eve"}
					flowtest.Equal(t, "status", flowtest.Must(b.Core.DeclineApproval(t.Context(), id, audit))(t).Status, onramp.ApprovalDeclined)
					_, err := b.Core.DeclineApproval(t.Context(), id, audit)
					flowtest.Refused(t, err, onramp.ErrInvalidTransition)
				} else {
					actor, address, _ := strings.Cut(step, "@")
					actor, override := strings.CutSuffix(actor, "!")
					got = append(got, b.pay(onramp.Audit{Actor: actor, Override: override}, address))
				}
			}
			flowtest.Equal(t, "answers", got, strings.Fields(tt.want))
			flowtest.Equal(t, "payments and requests", []int{b.paid(), len(b.waiting())}, []int{strings.Count(tt.want, "paid"), tt.waiting})
		})
	}
}

func TestTwoSecondPeopleAtOnceCarryTheActionOutOnce(t *testing.T) {
	flowtest.Interleave(t, flowtest.Memory, func(env *flowtest.Env) flowtest.Race {
		as := func(actor string) func(*flowtest.Env) {
			return func(env *flowtest.Env) { bank{env}.pay(onramp.Audit{Actor: actor}, "") }
		}
		as("ann")(env)
		return flowtest.Race{A: as("bob"), B: as("eve"), Check: func(t *testing.T) { flowtest.Equal(t, "payments", bank{env}.paid(), 1) }}
	})
}
