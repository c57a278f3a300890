package httpapi

import (
	"encoding/json"
	"strings"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cashin"
	"github.com/onramp/onramp/ordertemplate"
	"github.com/onramp/onramp/retail"
)

// View returns the view to ask a service for on the role's behalf, so that a
// filter cannot find what the role may not see.
func (r Role) View() onramp.View {
	switch {
	case r.May(PermissionReadReviews):
		return onramp.DeveloperView
	case r.Staff():
		return onramp.SupportView
	}
	return onramp.CustomerView
}

// Redact returns a resource as a role may see it. Without
// [PermissionReadReviews] it has no trace of a review or a freeze, and without
// [PermissionReadCodes] a code such as "483 291 057" reads "*** *** ***".
//
// It also masks the codes in an [onramp.Event], which must have been read in the
// role's [Role.View]. A value of any other type is returned as it is.
func Redact[T any](role Role, value T) T {
	if private, ok := any(value).(interface{ CustomerView() T }); ok && !role.May(PermissionReadReviews) {
		value = private.CustomerView()
	}
	if role.May(PermissionReadCodes) || role.May(PermissionUseTill) { // a till is told the code that it sent
		return value
	}
	// A dead code is masked too: it may since have been issued to someone else.
	switch v := any(&value).(type) {
	case *cashin.CashIn:
		v.Instructions.Code = mask(v.Instructions.Code)
	case *ordertemplate.Template:
		v.Barcode = mask(v.Barcode)
	case *retail.Deposit:
		v.Code = mask(v.Code)
	case *onramp.Event:
		v.Data = redactData(role, *v)
	}
	return value
}

func mask(code string) string {
	return strings.Map(func(r rune) rune {
		if r == ' ' {
			return r
		}
		return '*'
	}, code)
}

func redactData(role Role, event onramp.Event) json.RawMessage {
	switch event.Name.ResourceType() {
	case onramp.ResourceCashIn:
		return redactAs[cashin.CashIn](role, event)
	case onramp.ResourceOrderTemplate:
		return redactAs[ordertemplate.Template](role, event)
	case onramp.ResourceDeposit:
		return redactAs[retail.Deposit](role, event)
	}
	return event.Data
}

// redactAs gives no data, rather than data that it could not mask.
func redactAs[T onramp.Resource](role Role, event onramp.Event) json.RawMessage {
	resource, err := onramp.EventData[T](event)
	if err != nil {
		return nil
	}
	data, _ := json.Marshal(Redact(role, resource))
	return data
}
