package httpapi

import (
	"slices"

	"github.com/onramp/onramp/internal/staff"
)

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
	// PermissionOrderCards creates and pays card orders, and has their cards made.
	PermissionOrderCards = Permission(staff.OrderCards)
	// PermissionCancelCodes cancels cash-ins and deletes order templates.
	PermissionCancelCodes = Permission(staff.CancelCodes)
	// PermissionCancelOrders cancels unpaid card orders.
	PermissionCancelOrders = Permission(staff.CancelOrders)
	// PermissionUseTill sends a till's messages.
	PermissionUseTill Permission = "use_till"

	// PermissionSettle returns or applies stray money, and records refunds.
	PermissionSettle = Permission(staff.Settle)
	// PermissionRetry retries a transaction at once.
	PermissionRetry = Permission(staff.Retry)
	// PermissionPause pauses and resumes, and restarts a halted hot wallet.
	PermissionPause = Permission(staff.Pause)
	// PermissionRedeliver sends an event to its subscribers again.
	PermissionRedeliver = Permission(staff.Redeliver)
	// PermissionKeepBooks adds ledger entries, imports settlement files and
	// resolves breaks.
	PermissionKeepBooks = Permission(staff.KeepBooks)

	// PermissionReview holds, approves and rejects transactions.
	PermissionReview = Permission(staff.Review)
	// PermissionFreeze freezes and unfreezes money.
	PermissionFreeze = Permission(staff.Freeze)
	// PermissionErase erases a customer's personal data.
	PermissionErase = Permission(staff.Erase)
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
	case PermissionCancelOrders:
		return []Role{RoleBackend, RoleCustomer, RoleOperator}
	case PermissionUseTill:
		return []Role{RoleBackend, RoleNetwork}
	case PermissionCancelCodes, PermissionSettle, PermissionRetry, PermissionPause, PermissionRedeliver, PermissionKeepBooks:
		return []Role{RoleBackend, RoleOperator}
	case PermissionReview, PermissionFreeze, PermissionErase:
		return []Role{RoleBackend, RoleCompliance}
	}
	return nil
}
