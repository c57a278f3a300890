// Package mixed tests a rolling deploy and its rollback. It builds the previous
// release from git history, and runs it beside today's build as two processes on
// one database.
package mixed
