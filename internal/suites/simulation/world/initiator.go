package world

import (
	"context"

	"github.com/onramp/onramp/ordertemplate"
)

// HostPurchase is the id that the initiator gives to a purchase of its own.
func HostPurchase(key string) string { return "host-" + key }

func (p providers) Initiate(ctx context.Context, request ordertemplate.Initiation) (ordertemplate.InitiationResult, error) {
	return serve(ctx, p, "Initiate", request.Key, func(Trip) (ordertemplate.InitiationResult, error) {
		initiation, known := p.Books.Initiations[request.Key]
		if !known {
			outcomes := []ordertemplate.Outcome{ordertemplate.Approved, ordertemplate.Refused, ordertemplate.Started}
			if p.Rules.Restore { // no delivery key protects a purchase of the host's own
				outcomes = outcomes[:2]
			}
			initiation = Initiation{
				Key: request.Key, DepositID: request.DepositID, Gross: request.Template.Source.AmountGross.Decimal,
				Outcome: pick(p.rand, outcomes...),
			}
			initiation.Lies = initiation.Outcome != ordertemplate.Started && p.chance(70)
			p.Books.Enter(Entry{Initiation: &initiation})
		}
		if request.DepositID != initiation.DepositID && !p.restored {
			p.breach("asked to initiate %s under the key of %+v", request.DepositID, initiation)
		}
		result := ordertemplate.InitiationResult{Outcome: initiation.Outcome}
		switch {
		case result.Outcome == ordertemplate.Started:
			result.TransactionID = HostPurchase(request.Key)
		case !known || !initiation.Lies || p.restored:
		case result.Outcome == ordertemplate.Approved:
			result.Outcome = ordertemplate.Refused
		default:
			result.Outcome = ordertemplate.Approved
		}
		return result, nil
	})
}
