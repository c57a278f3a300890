package main

import (
	"context"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp/cashin"
	"github.com/onramp/onramp/fees"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
)

func (s *story) cashIn(ctx context.Context) error {
	s.title("1. Cash at a till becomes crypto")
	cash, shop := decimal.NewFromInt(200), sandbox.Locations(sandbox.GreenDot)[0]

	cashIn, err := s.CashIns.Create(ctx, cashin.CreateParams{
		CustomerID:      s.customerID,
		IndicatedAmount: &cash,
		Destination:     usdcWallet(),
		Location:        cashin.Location{ID: shop.ID, Reference: shop.Reference},
		DeveloperFees:   []fees.Rule{fees.Percentage(decimal.New(1, -2)), fees.Fixed(decimal.NewFromInt(1))},
	})
	if err != nil {
		return err
	}
	show := cashIn.Instructions
	s.say("The customer gets the code %s, good for %.0f minutes at %s.", show.Code, show.ExpiresAt.Sub(cashIn.CreatedAt).Minutes(), show.LocationName)

	deposit, err := s.Till.Deposit(ctx, retail.DepositParams{Network: cashIn.RetailNetwork, Reference: "receipt-1", Code: show.Code, Amount: cash})
	if err != nil {
		return err
	}
	s.say("The till takes %s in cash, and the deposit is %s.", deposit.Amount, deposit.Status)

	if err := s.Core.RunDue(ctx); err != nil { // a service keeps Core.Run going instead
		return err
	}
	if err := s.events(ctx); err != nil {
		return err
	}
	txn, err := s.Transactions.Get(ctx, deposit.TransactionID)
	if err != nil {
		return err
	}
	s.say("The transaction is %s:", txn.Status)
	s.say("    cash           %8s USD", txn.Source.AmountGross)
	s.say("    developer fee  %8s USD", "-"+txn.Source.FeesDeducted.Developer.String())
	s.say("    OMS fee        %8s USD", "-"+txn.Source.FeesDeducted.OMS.String())
	s.say("    delivered      %8s %s on %s", txn.Destination.AmountNet, strings.ToUpper(txn.Destination.Asset), txn.Destination.Network)
	return nil
}
