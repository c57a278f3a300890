package release

import (
	"context"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/ordertemplate"
	"github.com/onramp/onramp/payout"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/store"
)

// handles3 name the parts of the scenario that came with format 3.
type handles3 struct {
	// PendingSweep waits for the deliverer, and a second sweep for a second person.
	PendingSweep string
	// YenTemplate is for 2,000 yen, and unpaid.
	YenTemplate string
}

func (s *scenario) sweep(key, actor string) (payout.Payout, error) {
	return s.Payouts.SendToTreasury(s.ctx, payout.TreasuryParams{IdempotencyKey: key, Amount: flowtest.Dec("100"), Audit: onramp.Audit{Actor: actor}})
}

func (s *scenario) payOut() {
	s.Customer(func(c *sandbox.Customer) { c.ID, c.Delivery = sandbox.Treasury, sandbox.StayPending })
	_, err := s.sweep("first", "ann")
	flowtest.Refused(s.T, err, onramp.ErrApprovalRequired)
	s.PendingSweep = flowtest.Must(s.sweep("first", "bob"))(s.T).ID
	_, err = s.sweep("second", "ann")
	flowtest.Refused(s.T, err, onramp.ErrApprovalRequired)

	s.YenTemplate = flowtest.Must(s.Templates.Create(s.ctx, ordertemplate.CreateParams{
		CustomerID: s.Customer(), RetailNetwork: sandbox.Konbini, Amount: flowtest.Dec("2000"), Destination: flowtest.USDC(),
	}))(s.T).ID
}

// leaveEarning delivers a purchase, and stops before its fee is in its wallet's account.
func (s *scenario) leaveEarning() {
	s.Deposit(s.payment(s.Customer()))
	s.crashOnce(store.Query{Kind: "earning"}, func(ctx context.Context, e *flowtest.Env) error { return e.Core.RunDue(ctx) })
}

func (s *scenario) payoutsGoOn() {
	s.Edit(sandbox.Treasury, func(c *sandbox.Customer) { c.Delivery = sandbox.Succeed })
	second := flowtest.Must(s.sweep("second", "bob"))(s.T)
	yen := flowtest.Must(s.Templates.Get(s.ctx, s.YenTemplate))(s.T)
	flowtest.Equal(s.T, "cash in yen", s.Deposit(s.Payment(sandbox.Konbini, yen.Barcode, "2000")).ResourceID, yen.ID)
	s.Wait(10 * time.Minute)
	for _, id := range []string{s.PendingSweep, second.ID} {
		flowtest.Equal(s.T, "a sweep", flowtest.Must(s.Payouts.Get(s.ctx, id))(s.T).Status, payout.StatusCompleted)
	}
}
