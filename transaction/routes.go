package transaction

import (
	"cmp"
	"context"
	"fmt"
	"strconv"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/delivery"
	"github.com/onramp/onramp/internal/number"
)

// defaultName is the name of a [Config.Deliverer] that has no other.
const defaultName = "default"

// Route gives the deliveries of some assets to a deliverer of their own.
type Route struct {
	// Deliverer is required.
	Deliverer Deliverer
	// Name is required unless the deliverer is a [Namer]. No two deliverers share one.
	Name string
	// Network is the chain, such as "gnosis", and Assets are the codes, such as
	// "eure". Each stands for all when it is empty.
	Network string
	Assets  []string
	// Retired is for a deliverer that is being replaced. It finishes what it was asked
	// for, and is asked in look-ups and cancels, but it gets no new delivery.
	Retired bool
}

// deliverers returns the routes and then the default, with every fault in them.
func (c Config) deliverers() (all delivery.Deliverers, faults []error) {
	add := func(prefix, nameParam string, route Route) {
		if err := check.Provider(prefix+"Deliverer", route.Deliverer); err != nil {
			faults = append(faults, err)
			return
		}
		if namer, ok := route.Deliverer.(Namer); ok {
			faults = append(faults, check.That(route.Name == "", nameParam, "must be empty, as this deliverer names itself"))
			route.Name = namer.DelivererName()
		} else if prefix == "" {
			route.Name = cmp.Or(route.Name, defaultName)
		}
		faults = append(faults, cmp.Or(
			check.Required(nameParam, route.Name),
			check.That(all.Named(route.Name) == nil, nameParam, "is the name of another deliverer: list each deliverer once")))
		all = append(all, route.adapt())
	}
	for i, route := range c.Routes {
		prefix := "Routes[" + strconv.Itoa(i) + "]."
		add(prefix, prefix+"Name", route)
	}
	if c.Deliverer != nil || len(c.Routes) == 0 {
		add("", "DelivererName", Route{Deliverer: c.Deliverer, Name: c.DelivererName})
	}
	return all, faults
}

func (r Route) adapt() *delivery.Deliverer {
	d := &delivery.Deliverer{Name: r.Name, Network: check.Fold(r.Network), Retired: r.Retired, Provider: r.Deliverer}
	for _, asset := range r.Assets {
		d.Assets = append(d.Assets, check.Fold(asset))
	}
	canceller, cancels := r.Deliverer.(Canceller)
	read := func(result DeliveryResult, err error) (delivery.Answer, error) {
		if err != nil {
			return delivery.Answer{}, err
		}
		return result.answer(cancels)
	}
	d.Deliver = func(ctx context.Context, instruction delivery.Instruction) (delivery.Answer, error) {
		return read(r.Deliverer.Deliver(ctx, Delivery(instruction)))
	}
	if finder, ok := r.Deliverer.(Finder); ok {
		d.Find = func(ctx context.Context, key string) (delivery.Answer, error) {
			return read(finder.FindDelivery(ctx, key))
		}
	}
	if cancels {
		d.Cancel = func(ctx context.Context, key string) (delivery.Answer, error) {
			return read(canceller.CancelDelivery(ctx, key))
		}
	}
	return d
}

// answer keeps of a result what is fit to be stored. A deliverer that can cancel
// and gives no failure code may be reporting a cancel.
func (r DeliveryResult) answer(cancels bool) (delivery.Answer, error) {
	a := delivery.Answer{Outcome: delivery.Outcome(r.Outcome), Reference: check.Tidy(r.Reference), Message: check.Tidy(r.Failure.Message)}
	switch r.Outcome {
	case Delivered:
		if a.TxHash = check.Tidy(r.TxHash); r.Sent.Amount.IsPositive() && number.Fits(r.Sent.Amount) {
			asset, network := check.Fold(check.Tidy(r.Sent.Asset)), check.Fold(check.Tidy(r.Sent.Network))
			a.Sent = &delivery.Sent{Asset: asset, Network: network, Amount: onramp.Amount{Decimal: r.Sent.Amount}}
		}
	case Failed:
		code := FailureCode(check.Tidy(string(r.Failure.Code)))
		a.Code, a.Cancelled = string(cmp.Or(code, FailureNotDelivered)), code == FailureCancelled || code == "" && cancels
	case Pending:
		if !r.EstimatedArrival.IsZero() && check.Time("", r.EstimatedArrival) == nil {
			a.Arrival = r.EstimatedArrival.UTC()
		}
	case NeedsReview:
	default:
		return delivery.Answer{}, fmt.Errorf("unknown outcome %q", r.Outcome)
	}
	return a, nil
}
