package migrate

import (
	"fmt"
	"testing"
)

func TestTransactions(t *testing.T) {
	const (
		pulled, review, owed, refunded = "processing.fundsPulled", "processing.underReview", "failed.refundPending", "failed.refundCompleted"
		at                             = "2026-05-01T10:00:00Z"
	)
	txn := func(status, state, due, fields string) row {
		body := fmt.Sprintf(`{"state":%q,"depositId":"dep_1","createdAt":%q%s}`, state, at, fields)
		return row{Kind: "transaction", ID: "txn_1", Status: status, Due: due, Body: body, Derived: true}
	}
	deposit := func(fields string) []row {
		return []row{{Kind: "deposit", ID: "dep_1", Status: "applied", Body: `{"voidRefused":true` + fields + `}`, Derived: true}}
	}
	waited := func(events ...string) []row {
		rows := deposit(`,"waited":true`)
		for i, name := range events {
			rows = append(rows, depositEvent(i, "dep_1", name, "{}"))
		}
		return rows
	}
	const cleared, asked = `,"cleared":true,"clearedAt":"` + at + `"`, `,"key":"txn_1","asked":true,"clearedAt":"` + at + `"`
	for name, test := range map[string]struct {
		old, want row
		beside    []row
	}{
		"a delivery keeps its id as its key": {
			old:  txn(pulled, pulled, at, `,"cleared":true,"lastError":"key=secret","screenAgainAfter":1`),
			want: txn(pulled, pulled, at, asked),
		},
		"a delivery keeps its payment's key": {
			old:  txn(pulled, pulled, at, `,"key":"pay_1"`),
			want: txn(pulled, pulled, at, `,"key":"pay_1"`),
		},
		"a screening becomes a status": {
			old:    txn(pulled, pulled, at, `,"needsScreener":true`),
			beside: []row{{Kind: "screening", ID: "txn_1", Status: "screener", Due: at, Body: `{"id":"txn_1"}`}},
			want:   txn("screening", pulled, at, `,"key":"txn_1","needsScreener":true,"screening":true`),
		},
		"a review gets its reason from its event": {
			old:    txn(review, review, "", ``),
			beside: []row{{Kind: "event", ID: "whk_evt_1", Owner: "txn_1", Body: `{"name":"transaction.fiatToCrypto.underReview","note":"SDN 7"}`}},
			want:   txn(review, review, "", `,"key":"txn_1","review":{"cause":"screener","reason":"SDN 7"}`),
		},
		"completed": {
			old:  txn("completed", "completed", "", cleared),
			want: txn("completed", "completed", "", asked+`,"delivered":true`),
		},
		"rejected without a cancel": {
			old:  txn(owed, owed, "", `,"failureCode":"review_rejected"`),
			want: txn(owed, owed, "", `,"key":"txn_1","failureCode":"review_rejected"`),
		},
		"rejected after a cancel": {
			old:  txn(owed, owed, "", cleared+`,"cancelled":true,"failureCode":"review_rejected"`),
			want: txn(owed, owed, "", asked+`,"refused":true,"cancelAsked":true,"failureCode":"review_rejected"`),
		},
		"failed by a cancel that it knows nothing of": {
			old:  txn(owed, owed, "", cleared+`,"failureCode":"cancelled"`),
			want: txn(owed, owed, "", asked+`,"refused":true,"cancelledElsewhere":true,"failureCode":"cancelled"`),
		},
		"refunded, and then delivered": {
			old: txn(refunded, refunded, "", `,"contradiction":{"provider":"deliverer","outcome":"delivered","txHash":"0xa","at":"`+at+`"}`),
			want: txn(refunded, refunded, "", `,"key":"txn_1","delivered":true,"unresolved":true,"txHash":"0xa",
				"contradiction":{"provider":"deliverer","outcome":"delivered","reference":"0xa","at":"`+at+`"}`),
		},
		"a void that came after the clearing is screened, and so held": {
			old: txn(pulled, pulled, at, cleared), beside: deposit(""),
			want: txn("screening.kyc", pulled, at, asked+`,"voidRefused":true,"screening":true`),
		},
		"a void that was approved does not": {
			old: txn(pulled, pulled, at, cleared+`,"voidRefused":true`), beside: deposit(""),
			want: txn(pulled, pulled, at, asked+`,"voidRefused":true,"voidApproved":true`),
		},
		"nor does a void that an operator overrode": {
			old: txn(pulled, pulled, at, cleared), beside: waited("deposit.unapplied", "deposit.voidRefused", "deposit.applied"),
			want: txn(pulled, pulled, at, asked+`,"voidOverridden":true`),
		},
		"a void counts after an operator, the worker or an initiator has started the purchase": {
			old: txn(pulled, pulled, at, cleared), beside: waited("deposit.received", "deposit.applied", "deposit.voidRefused"),
			want: txn("screening.kyc", pulled, at, asked+`,"voidRefused":true,"screening":true`),
		},
		"a void marks a refund": {
			old: txn(owed, owed, "", cleared+`,"failureCode":"revert"`), beside: deposit(""),
			want: txn(owed, owed, "", asked+`,"refused":true,"voidRefused":true,"failureCode":"revert"`),
		},
	} {
		t.Run(name, func(t *testing.T) {
			sameRows(t, only(migrated(t, append(test.beside, test.old)...), "transaction", "screening"), []row{test.want})
		})
	}
}
