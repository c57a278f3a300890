package playground

import (
	"time"

	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/webui"
	"github.com/onramp/onramp/sandbox"
)

func (v *visit) providersPage() (webui.Page, error) {
	page := webui.Page{
		Title: "Make providers fail", Section: "providers", Layout: webui.Halves,
		Lead: "Take a provider down, buy something, and see what the console shows. Then bring it back, and move the clock so that the library asks again.",
	}
	var outages []webui.Field
	for _, provider := range sandbox.Providers() {
		down, err := v.World.Down(v.ctx, provider)
		if err != nil {
			return page, err
		}
		field := webui.Field{Kind: webui.Checkbox, Name: string(provider), Label: string(provider) + " is down", Hint: roleOf(provider)}
		if down {
			field.Value = "yes"
		}
		outages = append(outages, field)
	}
	page.Main = []webui.Panel{{Title: "For everyone", Forms: []webui.Form{v.form("outages", outages, webui.Button{Label: "Save", Tone: webui.Primary})}}}

	customer, err := v.customerField()
	one := webui.Panel{Title: "For one customer", Empty: "There are no customers yet. Get a slip or order a card first."}
	if len(customer.Options) > 0 {
		script := webui.Field{Name: "script", Label: "From now on", Options: scriptOptions("")}
		one.Empty, one.Forms = "", []webui.Form{v.form("script", []webui.Field{customer, script}, webui.Button{Label: "Change the customer"})}
	}
	page.Side = []webui.Panel{one, v.clockPanel()}
	return page, err
}

func roleOf(provider sandbox.Provider) string {
	return map[sandbox.Provider]string{
		sandbox.ProviderCustomers:      "Says who a customer is, and whether they have passed KYC.",
		sandbox.ProviderRateSource:     "Quotes rates and gas.",
		sandbox.ProviderLocationFinder: "Finds the shops.",
		sandbox.ProviderWallets:        "Checks wallet ids.",
		sandbox.ProviderScreener:       "Decides whether a purchase needs a review.",
		sandbox.ProviderDeliverer:      "Sends the crypto.",
		sandbox.ProviderInitiator:      "Starts the purchase of a paid order template.",
		sandbox.ProviderChain:          "Shows the payments for cards.",
		sandbox.ProviderScanner:        "Finds the payments for cards that nobody has claimed.",
		sandbox.ProviderCoupons:        "Says what a coupon is worth.",
		sandbox.ProviderIssuer:         "Makes cards.",
		sandbox.ProviderActivator:      "Activates cards.",
	}[provider]
}

func (v *visit) setOutages() (string, webui.Notice, error) {
	for _, provider := range sandbox.Providers() {
		if err := v.World.SetDown(v.ctx, provider, v.param(string(provider)) != ""); err != nil {
			return "", webui.Notice{}, err
		}
	}
	return v.here(), webui.Notice{Title: "Saved."}, nil
}

func (v *visit) setScript() (string, webui.Notice, error) {
	edit, found := follow(v.param("script"))
	err := check.That(found, "script", "must be one that the page offers")
	if err == nil {
		_, err = v.World.UpdateCustomer(v.ctx, v.param("customer"), edit)
	}
	return v.here(), webui.Notice{Title: "Saved.", Text: "Move the clock to have the providers asked again."}, err
}

func (v *visit) clockPanel() webui.Panel {
	form := v.form("clock", nil)
	for _, by := range []time.Duration{15 * time.Minute, time.Hour, 24 * time.Hour} {
		form.Buttons = append(form.Buttons, webui.Button{Label: "Forward " + webui.Duration(by), Name: "by", Value: by.String()})
	}
	form.Inline = true
	return webui.Panel{
		Title: "The clock says " + webui.Time(v.Clock.Now()).Text, Forms: []webui.Form{form},
		Hint: "Moving it expires codes and runs retries. It never goes back.",
	}
}

func (v *visit) moveClock() (string, webui.Notice, error) {
	by, err := time.ParseDuration(v.param("by"))
	if err = check.That(err == nil && by > 0, "by", `must be a length of time, such as "15m"`); err == nil {
		err = v.config.Control.Advance(v.ctx, by)
	}
	return v.here(), webui.Notice{Title: "The clock moved forward " + webui.Duration(by) + "."}, err
}
