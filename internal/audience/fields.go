package audience

import (
	"reflect"
	"slices"
)

// ForCustomers returns a resource, which is a struct, with only the fields that
// customers and support may see. A new field is hidden until it is listed below.
func ForCustomers[T any, R ~string](resourceType R, resource T) T {
	for field, value := range reflect.ValueOf(&resource).Elem().Fields() {
		if !Lists(resourceType, field.Name) {
			value.SetZero()
		}
	}
	return resource
}

// Lists reports whether customers and support may see a field of a resource.
func Lists[R ~string](resourceType R, field string) bool {
	return slices.Contains(customerFields[string(resourceType)], field)
}

var customerFields = map[string][]string{
	"cash_in": {
		"ID", "Status", "CustomerID", "RetailNetwork", "Source", "Destination", "SponsorGas", "SponsorGasCost", "Rates",
		"Location", "Instructions", "StoreFee", "TotalToBring", "DeveloperFees", "OMSFeeSchedule", "TransactionID", "CreatedAt",
		"CompletedAt", "Metadata", "CancelledAt",
	},
	"order_template": {
		"ID", "Status", "Sealed", "CustomerID", "RetailNetwork", "Barcode", "StoreFee", "TotalToBring", "Source", "Destination",
		"SponsorGas", "SponsorGasCost", "Rates", "DeveloperFees", "OMSFeeSchedule", "RefreshedFromID", "DeletedReason",
		"RejectedReason", "TransactionID", "Metadata", "CreatedAt", "ExpiresAt", "HeldUntil",
	},
	"deposit": {
		"ID", "Status", "Reason", "Network", "Reference", "Code", "Amount", "Currency", "LocationID", "TakenAt", "ReceivedAt",
		"CustomerID", "ResourceID", "TransactionID", "VoidRefused", "Reversed", "VoidedPurchase", "Returning", "Redacted",
		"CreatedAt", "UpdatedAt",
	},
	"transaction": {
		"ID", "Status", "SubStatus", "CustomerID", "CashInID", "OrderTemplateID", "DepositID", "Source", "Destination",
		"SponsorGas", "SponsorGasCost", "Rates", "EstimatedArrival", "Sent", "Failure", "Metadata", "CreatedAt", "UpdatedAt",
	},
	"card_order": {
		"ID", "Status", "CustomerID", "Virtual", "Currency", "TotalAmount", "TotalDiscount", "AmountPaid", "RefundDue",
		"Payment", "CouponCode", "TransactionHash", "EmbossedName", "ShippingAddress", "Card", "CreatedAt",
	},
	"card_payment": {
		"ID", "Status", "Reason", "TransactionHash", "ChainID", "Token", "Sender", "Recipient", "OrderID", "CustomerID",
		"Currency", "Asset", "Amount", "Applied", "Owed", "Returned", "Returns", "RefundTransactionHash", "CreatedAt",
	},
}
