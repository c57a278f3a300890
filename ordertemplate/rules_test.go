package ordertemplate_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/looplab/fsm"

	"github.com/onramp/onramp"
	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/ordertemplate"
)

func TestTheStateMachine(t *testing.T) {
	const no = ""
	machine, actions := ordertemplate.StateMachine(), []ordertemplate.Action{"create", "update", "pay", "complete", "reject", "expire", "delete"}
	for status, row := range map[ordertemplate.Status][7]ordertemplate.Status{
		//           create, update, pay, complete, reject, expire, delete
		"":          {"CREATED", no, no, no, no, no, no},
		"CREATED":   {no, "UPDATED", "CONSUMED", no, no, "EXPIRED", "DELETED"},
		"UPDATED":   {no, "UPDATED", "CONSUMED", no, no, "EXPIRED", "DELETED"},
		"CONSUMED":  {no, no, no, "COMPLETED", "REJECTED", no, no},
		"COMPLETED": {},
		"REJECTED":  {},
		"EXPIRED":   {},
		"DELETED":   {},
	} {
		var allowed []ordertemplate.Action
		for i, action := range actions {
			want, legal := status, row[i] != no
			if legal {
				want, allowed = row[i], append(allowed, action)
			}
			next, err := machine.Next(status, action)
			called := false
			running := machine.FSM(status, fsm.Callbacks{"after_event": func(context.Context, *fsm.Event) { called = true }})
			_ = running.Event(t.Context(), string(action))
			ft.Equal(t, fmt.Sprint(action, " from ", status),
				[]any{next, errors.Is(err, onramp.ErrInvalidTransition), running.Current(), called}, []any{want, !legal, string(want), legal})
		}
		ft.Equal(t, string(status), machine.Actions(status), allowed)
	}
}

func TestEvict(t *testing.T) {
	now := time.Date(2026, 1, 1, 12, 0, 0, 0, time.UTC)
	for _, row := range []struct {
		limit int
		// oldestFirst are named a, b, c and so on.
		oldestFirst, goes string
	}{
		// Green Dot allows one, so a refresh deletes its source only if that is active.
		{1, "", ""},
		{1, "CREATED", "a"},
		{1, "UPDATED", "a"},
		{1, "CONSUMED", ""},
		{1, "COMPLETED", ""},
		{1, "REJECTED", ""},
		{1, "EXPIRED", ""},
		{1, "DELETED", ""},

		{3, "CREATED CREATED", ""},
		{3, "UPDATED CREATED CREATED", "a"},
		{3, "COMPLETED CREATED CREATED CREATED", "b"},
		{1, "CREATED CREATED CREATED", "a b c"},
		{1, "lapsed", ""},
		{2, "held CREATED", "b"},
		{1, "held", "payment_in_progress"},
		{1, "held+lapsed", "payment_in_progress"},
		{0, "CREATED", "invalid_argument limit"},
		{1, "CREATED stranger", "invalid_argument templates"},
	} {
		var templates []template
		for i, state := range strings.Fields(row.oldestFirst) {
			o := template{ID: string(rune('a' + i)), Status: "CREATED", CreatedAt: now.Add(time.Duration(i-9) * time.Minute), ExpiresAt: now.Add(1), HeldUntil: now}
			for word := range strings.SplitSeq(state, "+") {
				switch word {
				case "held":
					o.HeldUntil = now.Add(1)
				case "lapsed":
					o.ExpiresAt = now
				case "stranger":
					o.CustomerID = word
				default:
					o.Status = ordertemplate.Status(word)
				}
			}
			templates = slices.Insert(templates, 0, o) // newest first, as List gives them
		}
		evicted, err := ordertemplate.Evict(templates, row.limit, now)
		var got []string
		for _, o := range evicted {
			got = append(got, o.ID)
		}
		if err != nil {
			got = append(got, ft.Fault(0, err))
		}
		ft.Equal(t, fmt.Sprint(row.oldestFirst, " under ", row.limit), strings.Join(got, " "), row.goes)
	}
}
