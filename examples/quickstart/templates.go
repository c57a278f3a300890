package main

import (
	"context"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp/ordertemplate"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
)

func (s *story) templates(ctx context.Context) error {
	s.title("2. Green Dot allows one barcode at a time")
	params := ordertemplate.CreateParams{
		CustomerID: s.customerID, RetailNetwork: sandbox.GreenDot, Amount: decimal.NewFromInt(50), Destination: usdcWallet(),
	}

	first, err := s.Templates.Create(ctx, params)
	if err != nil {
		return err
	}
	s.say("A first template for %s is %s, with the barcode %s.", first.Source.Amount, first.Status, first.Barcode)

	params.Amount = decimal.NewFromInt(75)
	second, err := s.Templates.Create(ctx, params)
	if err != nil {
		return err
	}
	if first, err = s.Templates.Get(ctx, first.ID); err != nil {
		return err
	}
	s.say("A second for %s evicts the first, which is now %s (reason: %s).", second.Source.Amount, first.Status, first.DeletedReason)

	payment := retail.DepositParams{Network: second.RetailNetwork, Reference: "receipt-2", Code: second.Barcode, Amount: params.Amount}
	if _, err := s.Till.Deposit(ctx, payment); err != nil {
		return err
	}
	if err := s.Core.RunDue(ctx); err != nil {
		return err
	}
	if second, err = s.Templates.Get(ctx, second.ID); err != nil {
		return err
	}
	s.say("Paying the second makes it %s, and buys %s USDC.", second.Status, second.Destination.Amount)
	return s.events(ctx)
}
