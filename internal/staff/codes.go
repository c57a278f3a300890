package staff

import "github.com/onramp/onramp"

// CancelCashIn kills a pending cash-in's code.
func CancelCashIn() Action {
	return Action{Name: "cancel", Label: "Cancel the code", Route: "POST /v0.9/cash-ins/{id}/cancel", Needs: CancelCodes, Override: true, Event: onramp.EventCashInExpired}
}

// DeleteTemplate kills an active template's barcode.
func DeleteTemplate() Action {
	return Action{Name: "delete", Label: "Delete the template", Route: "DELETE /order-templates/{id}", Needs: CancelCodes, Event: onramp.EventOrderTemplateDeleted}
}
