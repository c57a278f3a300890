package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
)

const customerID = "me"

// sell asks for a payment, reads its hash, and waits until it is final.
func sell(ctx context.Context, orders *cardorder.Service, in io.Reader, out io.Writer) error {
	order, err := unpaidOrder(ctx, orders)
	if err != nil {
		return err
	}
	due := order.Payment
	fmt.Fprintf(out, "Send %s of token %s on chain %d to %s, unless you have.\n", due.AmountDue, due.Token, due.ChainID, due.Recipient)
	fmt.Fprintln(out, "Then enter the transaction's hash:")
	var hash string
	if _, err := fmt.Fscan(in, &hash); err != nil {
		return fmt.Errorf("reading the hash: %w", err)
	}
	if _, err := orders.AttachTransaction(ctx, order.ID, cardorder.AttachTransactionParams{Hash: hash}); err != nil {
		return err
	}
	if order, err = awaitPayment(ctx, orders, order.ID, out); err != nil {
		return err
	}
	fmt.Fprintf(out, "%s EURe has arrived, and the order is %s.\n", order.AmountPaid, order.Status)
	return nil
}

func unpaidOrder(ctx context.Context, orders *cardorder.Service) (cardorder.Order, error) {
	for order, err := range orders.All(ctx, cardorder.ListParams{CustomerID: customerID, Status: cardorder.StatusPendingTransaction}) {
		return order, err
	}
	return orders.Create(ctx, cardorder.CreateParams{CustomerID: customerID, Virtual: true})
}

// awaitPayment polls. A server would run core.Run instead, and wait for the event.
func awaitPayment(ctx context.Context, orders *cardorder.Service, id string, out io.Writer) (cardorder.Order, error) {
	for {
		order, err := orders.ConfirmPayment(ctx, id)
		var refusal *onramp.Error
		if !errors.As(err, &refusal) || !refusal.Retryable() {
			return order, err
		}
		fmt.Fprintln(out, "Waiting:", err)
		select {
		case <-time.After(15 * time.Second):
		case <-ctx.Done():
			return cardorder.Order{}, ctx.Err()
		}
	}
}
