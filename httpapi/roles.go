package httpapi

import "slices"

// Role says what a caller may do. [Role.May] has the details.
type Role string

// The roles.
const (
	// RoleBackend is the host's own servers, which may do anything.
	RoleBackend Role = "backend"
	// RoleCustomer reads their own resources, searches locations, and works
	// their own card orders.
	RoleCustomer Role = "customer"
	// RoleNetwork is a retail network, which sends its own tills' messages.
	RoleNetwork Role = "network"
	// RoleSupport is a person who answers customers. Support changes nothing,
	// and sees no code that could be paid and no trace of a review or a freeze.
	RoleSupport Role = "support"
	// RoleOperator is a person who settles stray money, retries, pauses,
	// redelivers events and keeps the books.
	RoleOperator Role = "operator"
	// RoleCompliance is a person who holds, approves, rejects, freezes and erases.
	RoleCompliance Role = "compliance"
)

// Staff reports whether the role is support, operator or compliance.
func (r Role) Staff() bool { return r == RoleSupport || r == RoleOperator || r == RoleCompliance }

// Permission is a kind of thing that a role may do. More may be added.
type Permission string

// The permissions.
const (
	// PermissionRead reads customers' resources and searches locations. A
	// customer reads only their own resources.
	PermissionRead Permission = "read"
	// PermissionReadCodes sees the codes and barcodes that a till takes cash for.
	PermissionReadCodes Permission = "read_codes"
	// PermissionReadOperations reads events, search results, the backlog,
	// customers' remaining limits, pauses, the hot wallet, settlements and breaks.
	PermissionReadOperations Permission = "read_operations"
	// PermissionReadReviews sees reviews, freezes and a transaction's attempts.
	PermissionReadReviews Permission = "read_reviews"
	// PermissionReadLedger reads the ledger, whose accounts show frozen money.
	PermissionReadLedger Permission = "read_ledger"

	// PermissionSell creates and changes cash-ins and order templates.
	PermissionSell Permission = "sell"
	// PermissionOrderCards creates, pays and cancels card orders.
	PermissionOrderCards Permission = "order_cards"
	// PermissionUseTill sends a till's messages.
	PermissionUseTill Permission = "use_till"

	// PermissionSettle returns or applies stray money, and records refunds.
	PermissionSettle Permission = "settle"
	// PermissionRetry retries a transaction at once.
	PermissionRetry Permission = "retry"
	// PermissionPause pauses and resumes, and restarts a halted hot wallet.
	PermissionPause Permission = "pause"
	// PermissionRedeliver sends an event to its subscribers again.
	PermissionRedeliver Permission = "redeliver"
	// PermissionKeepBooks adds ledger entries, imports settlement files and
	// resolves breaks.
	PermissionKeepBooks Permission = "keep_books"

	// PermissionReview holds, approves and rejects transactions.
	PermissionReview Permission = "review"
	// PermissionFreeze freezes and unfreezes money.
	PermissionFreeze Permission = "freeze"
	// PermissionErase erases a customer's personal data.
	PermissionErase Permission = "erase"
)

// May reports whether the role has a permission. The routes, the OpenAPI file
// and the console all take their rules from here.
func (r Role) May(p Permission) bool { return slices.Contains(p.roles(), r) }

// roles is the one table of who may do what.
func (p Permission) roles() []Role {
	switch p {
	case PermissionRead:
		return []Role{RoleBackend, RoleCustomer, RoleSupport, RoleOperator, RoleCompliance}
	case PermissionReadCodes:
		return []Role{RoleBackend, RoleCustomer, RoleOperator, RoleCompliance}
	case PermissionReadOperations:
		return []Role{RoleBackend, RoleSupport, RoleOperator, RoleCompliance}
	case PermissionReadReviews, PermissionReadLedger:
		return []Role{RoleBackend, RoleOperator, RoleCompliance}
	case PermissionSell:
		return []Role{RoleBackend}
	case PermissionOrderCards:
		return []Role{RoleBackend, RoleCustomer}
	case PermissionUseTill:
		return []Role{RoleBackend, RoleNetwork}
	case PermissionSettle, PermissionRetry, PermissionPause, PermissionRedeliver, PermissionKeepBooks:
		return []Role{RoleBackend, RoleOperator}
	case PermissionReview, PermissionFreeze, PermissionErase:
		return []Role{RoleBackend, RoleCompliance}
	}
	return nil
}
