package browser

import (
	"strings"
	"testing"

	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/chromedp"
)

// TestThePagesTellTheTruth has a case for each way in which a page could mislead
// about money. The console's own tests have their variations.
func TestThePagesTellTheTruth(t *testing.T) {
	browser := open(t)
	for _, c := range []struct {
		name, role string
		do         func(*tab)
	}{
		{"a deep queue", "operator", workADeepQueue},
		{"an outage", "operator", seeAnOutage},
		{"changed terms", "operator", applyOnChangedTerms},
		{"an owner that was not previewed", "operator", applyToAnotherOwner},
		{"a freeze that cancels", "compliance", freezeAHeldDelivery},
		{"a refund after a void", "operator", refundAfterAVoid},
		{"a pause", "operator", retryDuringAPause},
		{"short card payments", "operator", payTooLittle},
		{"an unpaid order", "operator", cancelAShortPaidOrder},
		{"search and forms", "operator", searchAndMistype},
		{"a slip's late cash", "operator", payLate},
		{"a second barcode", "compliance", evictAndErase},
		{"signing in", "operator", returnAfterSigningIn},
	} {
		t.Run(c.name, func(t *testing.T) {
			b := browser.in(t)
			b.signInAs(c.role)
			c.do(b)
		})
	}
}

func workADeepQueue(b *tab) {
	var ids []string
	for i := range 160 {
		ids = append(ids, b.call("POST /retail/cornershop/deposit", `{"reference": "deep-%d", "code": "0", "amount": "50.00"}`, i).ID)
	}
	for _, id := range ids[:105] {
		b.call("POST /deposits/"+id+"/freeze", "")
	}
	b.wait("0s")
	b.visit("/console/")
	b.sees("In the queues 160 ", "Unapplied cash 55 waiting", "Frozen money 105 waiting")
	b.click("Unapplied cash")
	b.click("Newer")
	b.openRow("50.00")
	b.click("Record the return")
	b.sees("Record this first, and only then have the shop pay.")
	b.click("Record the return")
	b.click("Next in unapplied cash")
	b.sees(ids[105])
	b.visit("/console/deposit?id=" + ids[0])
	b.lacks("Apply the cash", "Record the return")
	b.signInAs("support")
	b.sees("Unapplied cash 159 waiting")
}

func seeAnOutage(b *tab) {
	b.call("PUT /sandbox/providers/Deliverer", `{"down": true}`)
	for range 8 {
		b.cash(b.template("").Barcode, "120.00")
	}
	b.wait("2m")
	b.wait("2m")
	b.visit("/console/")
	b.sees("Failing providers 8 waiting")
	b.call("PUT /sandbox/providers/Deliverer", `{"down": false}`)
	b.click("Failing providers")
	b.confirm("Retry all")
	b.sees("Due now: 8.")
	b.wait("0s")
	b.visit("/console/queue?name=failing_providers")
	b.sees("Nothing is waiting in this queue.")
}

func applyOnChangedTerms(b *tab) {
	template := b.template("")
	b.visit("/console/deposit?id=" + b.cash(template.Barcode, "100.00").ID)
	b.click("Apply the cash")
	b.sees("Sends 97.00 USDC")
	b.call("PATCH /order-templates/"+template.OrderTemplateID, `{"destination": {"asset": "eth", "network": "ethereum", "wallet": {"wallet": "wlt_main"}}}`)
	b.click("Apply the cash")
	b.sees("Nothing was changed.", "ETH to wlt_main")
	b.click("Apply the cash")
	b.visit("/console/template?id=" + template.OrderTemplateID)
	b.sees("a till reported 100.00 USD, and an operator applied that cash on these terms")
}

func applyToAnotherOwner(b *tab) {
	first, second := b.template(""), b.template("")
	b.visit("/console/deposit?id=" + b.cash(first.Barcode, "100.00").ID)
	b.click("Apply the cash")
	b.fill("Whose cash is it?", second.Barcode)
	b.click("Apply the cash")
	b.sees("Nothing was changed.", "Buyer "+second.CustomerID, "Code "+first.Barcode+" "+second.Barcode)
	b.click("Apply the cash")
	b.sees("Done.", second.CustomerID[len(second.CustomerID)-6:])
}

func freezeAHeldDelivery(b *tab) {
	b.visit("/console/transaction?id=" + b.cash(b.template(`{"delivery": "pending"}`).Barcode, "120.00").Transaction)
	b.confirm("Hold for review")
	b.click("Freeze")
	b.sees("This also cancels the purchase for good")
}

func refundAfterAVoid(b *tab) {
	deposit := b.cash(b.template(`{"delivery": "pending"}`).Barcode, "120.00")
	b.call("POST /retail/cornershop/void", `{"reference": %q}`, deposit.Reference)
	b.call("POST /v0.9/transactions/"+deposit.Transaction+"/reject", "")
	b.visit("/console/queue?name=refunds_owed")
	b.openRow("Voided")
	b.click("Confirm the refund")
	b.sees("The shop may have handed the cash back already.", "Record this first", "I override this safety check")
}

func retryDuringAPause(b *tab) {
	b.call("PUT /sandbox/providers/Deliverer", `{"down": true}`)
	purchase := "/console/transaction?id=" + b.cash(b.template("").Barcode, "120.00").Transaction
	for range 6 { // its next attempt moves minutes ahead
		b.wait("5m")
	}
	b.visit("/console/pause?target=deliveries")
	b.click("Pause")
	secondClick := b.another()
	b.click("Pause")
	secondClick.click("Pause")
	secondClick.sees("Already done.")

	b.call("PUT /sandbox/providers/Deliverer", `{"down": false}`)
	b.visit("/console/pause?target=deliveries")
	b.confirm("Resume")
	b.wait("0s")
	b.visit(purchase)
	b.sees("The deliverer sent 116.60 USDC")

	b.call("POST /pauses", `{"target": "deliveries"}`)
	defer b.call("POST /pauses/resume", `{"target": "deliveries"}`)
	b.visit("/console/transaction?id=" + b.cash(b.template("").Barcode, "120.00").Transaction)
	b.confirm("Retry now")
	b.sees("The pause holds it.", "The pause of all deliveries holds back")
	b.lacks("Done.", "under way")
}

// shortPay orders a card for a new customer, and opens the order's page in the playground after paying too little.
func shortPay(b *tab, amount string) {
	b.visit("/playground/card")
	b.fill("Customer", "ok")
	b.click("Order the card")
	b.sees("all of it is owed back")
	b.fill("Amount to send", amount)
	b.click("Pay from the wallet")
}

func payTooLittle(b *tab) {
	shortPay(b, "10.00 EURe")
	b.load(chromedp.Reload())
	b.fill("Amount to send", "15.00")
	b.click("Pay from the wallet")
	secondTab := b.another()
	b.click("Pay from the wallet")
	secondTab.click("Pay from the wallet")
	secondTab.sees("Nothing more was sent.")
	b.click("Create the card")
	b.wait("10m") // the scan would find any other transfer
	b.click("Open in the console")
	b.sees("25.00 EURe is owed back")
	b.lacks("nothing more to do")
}

func cancelAShortPaidOrder(b *tab) {
	shortPay(b, "5.00")
	b.click("Open in the console")
	b.confirm("Cancel the order")
	b.sees("The order is cancelled.", "5.00 EURe is owed back")
}

func searchAndMistype(b *tab) {
	deposit := b.cash(b.template("").Barcode, "100.00")
	b.visit("/console/search?q=" + strings.ToLower(deposit.CustomerID))
	b.sees("Purchases and orders", deposit.CustomerID)
	b.visit("/console/search?q=" + strings.ToUpper(deposit.Reference))
	b.click("Apply the cash")
	b.sees("at most 255 characters")
	b.fill("Note", "The shop kept it.")
	b.fill("Whose cash is it?", "nonsense")
	b.click("Apply the cash")
	b.sees("Check what you entered.")
	if note := run(b, chromedp.Value(b.field("Note"))); note != "The shop kept it." {
		b.t.Errorf("the note became %q", note)
	}
}

func payLate(b *tab) {
	b.visit("/playground/")
	b.fill("Customer", "ok")
	b.click("Get a slip")
	b.click("Forward 1 d")
	b.click("Take it without asking")
	b.load(chromedp.Reload())
	b.sees("It bought nothing, because the code had expired.")
	b.lacks("code_expired")
	slip := run(b, chromedp.Location())
	b.follow("//dl//a[contains(., '200.00')]")
	b.confirm("Apply the cash")
	b.wait("0s")
	b.load(chromedp.Navigate(slip))
	b.sees("192.00 USDC arrived")
}

func evictAndErase(b *tab) {
	b.visit("/playground/")
	b.fill("Customer", "ok")
	b.fill("Kind of slip", "template")
	b.click("Get a slip")
	b.click("Get another slip")
	b.click("Get a slip")
	b.sees("To make room for it, their barcode")
	b.click("Take the cash")

	customer := b.call("GET /order-templates?limit=1", "").Data[0].CustomerID
	b.visit("/console/customer?id=" + customer)
	b.confirm("Erase personal data")
	if name := b.call("GET /sandbox/customers/"+customer, "").Name; name != nil && *name != "" {
		b.t.Errorf("the directory still has the name %q", *name)
	}
}

func returnAfterSigningIn(b *tab) {
	_, err := chromedp.Call(b.ctx, network.DeleteCookies, network.DeleteCookiesParams{Name: "onramp_sandbox_staff", URL: b.address})
	check(b.t, err)
	b.visit("/console/queue?name=refunds_owed")
	b.click("Choose a role")
	b.click("Sign in as support")
	b.sees("These purchases failed")
}
