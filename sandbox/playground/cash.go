package playground

import (
	"cmp"
	"net/http"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/webui"
	"github.com/onramp/onramp/ordertemplate"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/retail/barcode"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/transaction"
)

const cashHref = "./"

func (s slip) money(amount onramp.Amount) webui.Value { return webui.Money(amount.Decimal, s.currency) }

func fact(label string, value webui.Value) webui.Fact { return webui.Fact{Label: label, Value: value} }

func (v *visit) cashPage() (page webui.Page, err error) {
	page = webui.Page{
		Title: "Buy crypto with cash", Section: cashHref, Layout: webui.Halves,
		Lead: "Play both sides. As the customer, get a slip. As the cashier, take cash for it. Then watch the crypto arrive.",
	}
	var (
		s        slip
		customer webui.Panel
	)
	if id := v.r.URL.Query().Get("id"); id == "" {
		customer, err = v.slipForm()
	} else if s, err = findSlip(v.ctx, v.System, id); err == nil {
		customer, err = v.slipPanel(s)
		page.Actions = []webui.Link{{Label: "Get another slip", Href: webui.Href(cashHref, "kind", s.kind, "network", s.network)}}
	}
	if err != nil {
		return page, err
	}
	arrival, err := v.arrival(s)
	page.Main, page.Side = []webui.Panel{customer}, []webui.Panel{v.tillPanel(s), arrival, v.clockPanel()}
	return page, err
}

func (v *visit) slipForm() (webui.Panel, error) {
	customer, err := v.customerField(scriptOptions("a new customer:")...)
	asset := webui.Field{Name: "asset", Label: "Crypto to buy"}
	for _, a := range v.Pricer.Assets() {
		asset.Options = append(asset.Options, webui.Option{Value: a.Code, Label: strings.ToUpper(a.Code) + " on " + a.Network})
	}
	form := v.form("slip", []webui.Field{
		customer,
		{Name: "kind", Label: "Kind of slip", Options: []webui.Option{
			{Value: "cash-in", Label: "Cash-in: a short code, for one shop"}, {Value: "template", Label: "Order template: a barcode, for a fixed amount"},
		}},
		v.networkField(""), {Kind: webui.Decimal, Name: "amount", Label: "Cash, in the network's currency", Value: "200.00", Required: true}, asset,
	}, webui.Button{Label: "Get a slip", Tone: webui.Primary})
	if v.r.Method != http.MethodPost { // the link to another slip keeps its kind and network
		form.Fill(v.r.URL.Query())
	}
	return webui.Panel{Title: "1. The customer gets a slip", Forms: []webui.Form{form}}, err
}

func (v *visit) networkField(chosen string) webui.Field {
	field := webui.Field{Name: "network", Label: "Retail network", Value: cmp.Or(chosen, sandbox.GreenDot)}
	for _, name := range v.Till.Networks() {
		currency, _ := v.Till.Currency(name) // of a network that it has just named
		field.Options = append(field.Options, webui.Option{Value: name, Label: name + ", in " + webui.Ticker(currency.String())})
	}
	return field
}

// cash reads a form's amount, in the currency of its network.
func (v *visit) cash() (decimal.Decimal, error) {
	currency, err := v.Till.Currency(v.param("network"))
	if err != nil {
		return decimal.Decimal{}, err
	}
	return webui.ParseMoney(v.param("amount"), currency.String())
}

func (v *visit) getSlip() (string, webui.Notice, error) {
	amount, err := v.cash()
	if err != nil {
		return "", webui.Notice{}, err
	}
	customer, err := v.chosenCustomer()
	if err != nil {
		return "", webui.Notice{}, err
	}
	before, err := v.Templates.List(v.ctx, ordertemplate.ListParams{CustomerID: customer.ID, Status: ordertemplate.StatusCreated})
	if err != nil {
		return "", webui.Notice{}, err
	}
	s, err := issueSlip(v.ctx, v.System, wish{customer.ID, v.param("network"), v.param("asset"), amount, v.param("kind") == "template"})
	outcome := webui.Notice{Title: "The customer has a slip.", Text: "Now be the cashier, and take the cash."}
	for _, earlier := range before.Data {
		if now, err := v.Templates.Get(v.ctx, earlier.ID); err == nil && now.DeletedReason == ordertemplate.DeletedByLimit {
			outcome.Text = "To make room for it, their barcode " + now.Barcode + " was deleted: " + now.RetailNetwork + " limits how many are active."
			outcome.Link = webui.Link{Label: "See the deleted slip", Href: webui.Href("", "id", now.ID)}
		}
	}
	return webui.Href(cashHref, "id", s.id), outcome, err
}

func (v *visit) slipPanel(s slip) (webui.Panel, error) {
	image, err := barcode.PNG(s.code, barcode.Options{ModuleWidth: 2})
	table := &webui.Table{Columns: []webui.Column{{Label: "Item"}, {Label: "Amount", Figure: true}}}
	table.Add(webui.Text("Cash for the purchase"), s.money(s.cash.AmountGross))
	if s.storeFee != nil {
		table.Add(webui.Text("The shop's own fee"), s.money(*s.storeFee))
	}
	table.AddTotal(webui.Text("Total to bring"), s.money(*cmp.Or(s.total, &s.cash.AmountGross)))
	table.Add(webui.Text("Fees, taken from the cash"), s.money(s.cash.FeesDeducted.Total))
	table.Add(webui.Text("Crypto for the customer"), webui.Money(s.destination.AmountNet.Decimal, s.destination.Asset))
	return webui.Panel{
		Title: "1. The customer's slip", More: v.inConsole(s.id), Table: table,
		Image: &webui.Image{PNG: image, Alt: "The barcode of the code below", Caption: s.code},
		Facts: []webui.Fact{
			fact("Status", webui.Text(webui.Words(s.status))), fact("Pay at", webui.Text(s.store).With(s.network)), fact("Good until", webui.Time(s.expiresAt)),
			fact("Customer", webui.ID(s.customerID).To(v.inConsole(s.customerID).Href)), fact("Wallet", webui.ID(s.destination.Wallet.BlockchainAddress)),
		},
	}, err
}

// arrival follows the purchase that a slip has started.
func (v *visit) arrival(s slip) (webui.Panel, error) {
	panel := webui.Panel{Title: "3. The crypto arrives"}
	transactionID, err := v.otherCash(&panel, s)
	if transactionID == "" || err != nil {
		panel.Empty = "Nothing has been bought yet. The purchase appears here once a till has taken the cash, and the library has accepted it."
		return panel, err
	}
	t, err := v.Transactions.Get(v.ctx, transactionID)
	if err != nil {
		return panel, err
	}
	crypto := webui.Money(t.Destination.AmountNet.Decimal, t.Destination.Asset).String()
	switch panel.More = v.inConsole(t.ID); {
	case t.Status == transaction.StatusCompleted:
		panel.Statement, panel.Facts = crypto+" arrived in the customer's wallet.", append(panel.Facts, fact("Hash", webui.Code(t.Destination.TxHash)))
	case t.Status == transaction.StatusFailed:
		panel.Statement = "The purchase failed, so the shop refunds the cash. An operator confirms that in the console."
	case t.SubStatus == transaction.SubStatusUnderReview:
		panel.Statement = crypto + " is held for review. Sign in to the console as compliance to approve it."
	default:
		panel.Statement = crypto + " is on its way. Move the clock to have the providers asked again."
	}
	panel.Timeline, err = v.timeline(t.ID)
	return panel, err
}

// otherCash lists the cash that tills took for a slip and that has bought nothing.
// It returns the slip's latest purchase, which an operator may have made with such cash.
func (v *visit) otherCash(panel *webui.Panel, s slip) (transactionID string, err error) {
	if s.id == "" {
		return "", nil
	}
	deposits, err := v.Till.List(v.ctx, retail.ListParams{ResourceID: s.id})
	for _, d := range deposits.Data {
		switch {
		case d.Status == retail.StatusApplied && d.ResourceID == s.id:
			transactionID = cmp.Or(transactionID, d.TransactionID)
		case d.Status != retail.StatusApplied && !d.ReceivedAt.IsZero():
			panel.Facts = append(panel.Facts, fact("A till took", s.money(*d.Amount).To(v.inConsole(d.ID).Href).With(fate(d))))
		}
	}
	return cmp.Or(transactionID, s.transactionID), err
}

// timeline lists a resource's events.
func (v *visit) timeline(id string) (moments []webui.Moment, err error) {
	events, err := v.Core.Events(v.ctx, onramp.EventListParams{ResourceID: id})
	for _, e := range slices.Backward(events.Data) {
		words, tone := webui.Happening(e.Name)
		moments = append(moments, webui.Moment{What: webui.Text(words), When: webui.Time(e.CreatedAt), Actor: e.Actor, Tone: tone})
	}
	return moments, err
}
