package main

import (
	"context"

	"github.com/onramp/onramp/cardorder"
)

func (s *story) cardOrder(ctx context.Context) error {
	s.title("3. A card is paid for on-chain")

	order, err := s.CardOrders.Create(ctx, cardorder.CreateParams{CustomerID: s.customerID, Virtual: true})
	if err != nil {
		return err
	}
	s.say("The order is %s, with %s EURe due on chain %d.", order.Status, order.Payment.AmountDue, order.Payment.ChainID)

	hash, err := s.World.Pay(ctx, order) // the customer's wallet does this
	if err != nil {
		return err
	}
	if _, err = s.CardOrders.AttachTransaction(ctx, order.ID, cardorder.AttachTransactionParams{Hash: hash}); err != nil {
		return err
	}
	if order, err = s.CardOrders.ConfirmPayment(ctx, order.ID); err != nil {
		return err
	}
	s.say("Transaction %.10s… pays %s EURe, and the order is %s.", order.TransactionHash, order.AmountPaid, order.Status)

	if order, err = s.CardOrders.CreateCard(ctx, order.ID, cardorder.CreateCardParams{}); err != nil {
		return err
	}
	s.say("The issuer makes a virtual card for %s, and the order is %s.", order.EmbossedName, order.Status)
	return s.events(ctx)
}
