// Package integration holds only tests: of the flows and the SQL stores together,
// through the views, a host's transaction, restarts and outages.
package integration
