package playground

import (
	"cmp"
	"context"
	"encoding/base64"
	"errors"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/webui"
	"github.com/onramp/onramp/sandbox"
)

func (v *visit) cardPage() (webui.Page, error) {
	page := webui.Page{
		Title: "Order a card", Section: "card", Layout: webui.Halves, Side: []webui.Panel{v.clockPanel()},
		Lead: "Order a payment card, pay for it on the simulated chain, and have the issuer make it.",
	}
	id := v.r.URL.Query().Get("id")
	if id == "" {
		customer, err := v.customerField(scriptOptions("a new customer:")...)
		kind := webui.Field{Name: "kind", Label: "Card", Options: []webui.Option{{Value: "virtual", Label: "Virtual"}, {Value: "physical", Label: "Physical"}}}
		form := v.form("order", []webui.Field{customer, kind}, webui.Button{Label: "Order the card", Tone: webui.Primary})
		page.Main = []webui.Panel{{Title: "The customer orders", Forms: []webui.Form{form}}}
		return page, err
	}
	order, err := v.CardOrders.Get(v.ctx, id)
	if err != nil {
		return page, err
	}
	panel := webui.Panel{Title: "The customer's order", More: v.inConsole(order.ID), Facts: []webui.Fact{
		fact("Status", webui.CardOrderBadge(order.Status)), fact("Due", webui.Money(order.Payment.AmountDue.Decimal, order.Payment.Asset)),
		fact("Payment hash", webui.Code(order.TransactionHash)), fact("Customer", webui.ID(order.CustomerID).To(v.inConsole(order.CustomerID).Href)),
	}}
	if order.Card != nil {
		panel.Statement = "The issuer has made the card " + order.Card.ID + "."
	}
	if panel.Forms, err = v.nextSteps(order); err != nil {
		return page, err
	}
	timeline, err := v.timeline(order.ID)
	page.Actions, page.Main = []webui.Link{{Label: "Order another card", Href: "card"}}, []webui.Panel{panel}
	page.Side = slices.Insert(page.Side, 0, webui.Panel{Title: "Events", Timeline: timeline})
	return page, err
}

// nextSteps has a form for what the order allows the customer to do now.
func (v *visit) nextSteps(order cardorder.Order) (forms []webui.Form, err error) {
	allowed, err := v.CardOrders.Allowed(v.ctx, order.ID)
	step := func(action cardorder.Action, label string) {
		if slices.Contains(allowed, action) {
			forms = append(forms, v.form("step", nil, webui.Button{Label: label, Name: "step", Value: string(action), Tone: webui.Primary}))
		}
	}
	if slices.Contains(allowed, cardorder.ActionAttachTransaction) {
		form := v.form("pay", []webui.Field{{
			Kind: webui.Decimal, Name: "amount", Label: "Amount to send, in " + webui.Ticker(order.Payment.Asset), Value: order.Payment.AmountDue.String(), Required: true,
			Hint: "Try too little: payments do not add up, so all of it is owed back. Or too much: the excess is owed back. Both wait in the console.",
		}}, webui.Button{Label: "Pay from the wallet", Tone: webui.Primary})
		form.Hidden.Set("seen", order.TransactionHash)
		forms = append(forms, form)
	}
	step(cardorder.ActionConfirmRequirements, "Verify the phone")
	step(cardorder.ActionCreateCard, "Create the card")
	step(cardorder.ActionActivateCard, "Activate the card")
	return forms, err
}

func (v *visit) orderCard() (string, webui.Notice, error) {
	customer, err := v.chosenCustomer()
	if err != nil {
		return "", webui.Notice{}, err
	}
	order, err := v.CardOrders.Create(v.ctx, cardorder.CreateParams{CustomerID: customer.ID, Virtual: v.param("kind") == "virtual"})
	return webui.Href("card", "id", order.ID), webui.Notice{Title: "The card is ordered.", Text: "Now pay for it."}, err
}

// payForCard sends nothing unless the order is as the form saw it, because a
// transfer cannot be taken back. Once it has sent one, it always redirects.
func (v *visit) payForCard() (string, webui.Notice, error) {
	v.paying.Lock()
	defer v.paying.Unlock()
	order, err := v.CardOrders.Get(v.ctx, v.param("id"))
	if err != nil {
		return "", webui.Notice{}, err
	}
	if order.Status != cardorder.StatusPendingTransaction || order.TransactionHash != v.param("seen") {
		return v.here(), webui.Notice{Tone: webui.Warning, Title: "Nothing more was sent.", Text: "The order was paid or changed after this form was opened."}, nil
	}
	amount, err := webui.ParseMoney(v.param("amount"), order.Payment.Asset)
	if err = cmp.Or(err, check.That(amount.IsPositive(), "amount", "must be more than zero")); err != nil {
		return "", webui.Notice{}, err
	}
	err = payOnChain(v.ctx, v.System, order, amount)
	switch sent := webui.Money(amount, order.Payment.Asset).String(); {
	case errors.Is(err, onramp.ErrInvalidArgument): // the chain took no transfer
		return "", webui.Notice{}, err
	case errors.Is(err, onramp.ErrPaymentInsufficient):
		return v.here(), webui.Notice{
			Tone: webui.Warning, Title: sent + " was sent, which is too little.", Text: "All of it is owed back, and the order still needs its full price.",
		}, nil
	case err != nil:
		return v.here(), webui.Notice{Tone: webui.Warning, Title: sent + " was sent, and is not confirmed.", Text: v.site.Explain(v.r, err).Title + "."}, nil
	}
	return v.here(), webui.Notice{Title: "The payment is confirmed."}, nil
}

// payOnChain sends an amount from the customer's wallet, and confirms the order with it.
func payOnChain(ctx context.Context, system *sandbox.System, order cardorder.Order, amount decimal.Decimal) error {
	order.Payment.AmountDue.Decimal = amount
	hash, err := system.World.Pay(ctx, order)
	if err == nil {
		_, err = system.CardOrders.AttachTransaction(ctx, order.ID, cardorder.AttachTransactionParams{Hash: hash})
	}
	if err == nil {
		_, err = system.CardOrders.ConfirmPayment(ctx, order.ID)
	}
	return err
}

func (v *visit) stepCard() (string, webui.Notice, error) {
	order, err := v.CardOrders.Get(v.ctx, v.param("id"))
	if err != nil {
		return "", webui.Notice{}, err
	}
	switch cardorder.Action(v.param("step")) {
	case cardorder.ActionConfirmRequirements:
		if _, err = v.World.UpdateCustomer(v.ctx, order.CustomerID, func(c *sandbox.Customer) { c.PhoneVerified = true }); err == nil {
			_, err = v.CardOrders.ConfirmRequirements(v.ctx, order.ID)
		}
	case cardorder.ActionCreateCard:
		err = createCard(v.ctx, v.System, order)
	case cardorder.ActionActivateCard:
		_, err = v.CardOrders.ActivateCard(v.ctx, order.ID, onramp.Audit{Actor: order.CustomerID})
	default:
		err = check.Invalid("step", "must be one that the page offers")
	}
	return v.here(), webui.Notice{Title: "Done."}, err
}

func createCard(ctx context.Context, system *sandbox.System, order cardorder.Order) error {
	var params cardorder.CreateCardParams
	if !order.Virtual {
		cipher := base64.StdEncoding.EncodeToString([]byte("the simulated issuer reads none of this"))
		params.PIN = cardorder.EncryptedPIN{Key: cipher, PIN: cipher, IV: cipher}
	}
	_, err := system.CardOrders.CreateCard(ctx, order.ID, params)
	return err
}
