// Package production runs examples/production as a process, against a real
// local node, from a cash-in to the tokens in the customer's balance.
package production
