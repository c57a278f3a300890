package playground

import (
	"strings"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/webui"
	"github.com/onramp/onramp/sandbox"
)

// recentCustomers is how many existing customers a form offers.
const recentCustomers = 10

const customerCookie = "onramp_sandbox_customer"

// script is a way for the providers to treat a customer.
type script struct {
	name, label string
	edit        func(*sandbox.Customer)
}

func scripts() []script {
	return []script{
		{"ok", "everything succeeds", func(*sandbox.Customer) {}},
		{"review", "the screener holds their purchases", func(c *sandbox.Customer) { c.Review = true }},
		{"pending", "their deliveries stay pending", func(c *sandbox.Customer) { c.Delivery = sandbox.StayPending }},
		{"timeout", "providers lose their first reply", func(c *sandbox.Customer) { c.Delivery, c.Issuing = sandbox.TimeOut, sandbox.TimeOut }},
		{"refuse", "deliveries and cards are refused", func(c *sandbox.Customer) { c.Delivery, c.Issuing = sandbox.Refuse, sandbox.Refuse }},
		{"phone", "their phone is not verified", func(c *sandbox.Customer) { c.PhoneVerified = false }},
		{"kyc", "their KYC is pending", func(c *sandbox.Customer) { c.KYC = onramp.KYCPending }},
		{"unanswered", "the directory gives no answer about them", func(c *sandbox.Customer) { c.KYC = sandbox.KYCUnanswered }},
	}
}

// follow replaces a customer's script with the one of this name, if there is one.
func follow(name string) (edit func(*sandbox.Customer), found bool) {
	for _, s := range scripts() {
		if s.name == name {
			return func(c *sandbox.Customer) {
				c.KYC, c.PhoneVerified, c.Review, c.Delivery, c.Issuing = onramp.KYCApproved, true, false, sandbox.Succeed, sandbox.Succeed
				s.edit(c)
			}, true
		}
	}
	return nil, false
}

func scriptOptions(prefix string) (options []webui.Option) {
	for _, s := range scripts() {
		options = append(options, webui.Option{Value: s.name, Label: webui.Capital(strings.TrimSpace(prefix + " " + s.label))})
	}
	return options
}

// customerField offers these options, and then the latest customers. It starts at
// the customer whom this browser played last, since some rules show only on a second slip.
func (v *visit) customerField(options ...webui.Option) (webui.Field, error) {
	field := webui.Field{Name: "customer", Label: "Customer", Options: options}
	customers, err := v.World.Customers(v.ctx, recentCustomers)
	last, _ := v.r.Cookie(customerCookie) // nil if there is none
	for _, c := range customers {
		option := webui.Option{Value: c.ID, Label: webui.Shorten(c.ID)}
		if last != nil && last.Value == c.ID {
			field.Value, option.Label = c.ID, "The same customer again: "+option.Label
		}
		if c.Name != "" { // an erased customer has none
			field.Options = append(field.Options, option)
		}
	}
	return field, err
}

// chosenCustomer returns the customer that a form named, or a new one if it named a script.
func (v *visit) chosenCustomer() (customer sandbox.Customer, err error) {
	if edit, found := follow(v.param("customer")); found {
		customer, err = v.World.AddCustomer(v.ctx, edit)
	} else {
		customer, err = v.World.Customer(v.ctx, v.param("customer"))
	}
	if err == nil {
		setCookie(v.w, v.r, customerCookie, customer.ID)
	}
	return customer, err
}
